import { afterEach, describe, expect, it, vi } from "vitest";
import { createRuntime } from "../../src/runtime/runtime.js";
import { barrierJob, fakeWorkers, nig, UNSTARTABLE_WORKERS, vanillaJob } from "./workers.js";

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
// The expiries are far enough apart to have Wiener-Hopf kernels of their own.
const book = times(60, (at) => barrierJob(nig(), 90 + at / 3, 0.25 * 2 ** (at % 4)));
const alone = () => Promise.all(book.map(async (job) => (await createRuntime().run([job]))[0]));
const wanted = await alone();

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

describe("batching", () => {
  it("coalesces separate calls, and gives each the price it would have alone", async () => {
    const workers = fakeWorkers(2);
    const runtime = createRuntime(workers);
    const answers = await Promise.all(book.map((job) => runtime.run([job])));
    expect(answers.flat()).toEqual(wanted);
    expect(workers.started).toBe(2);
    expect(workers.chunks.length).toBeLessThanOrEqual(4);
  });

  it("builds what a model and expiry share once", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const runtime = createRuntime(fakeWorkers(2));
    await runtime.run(book);
    const { entries, hits, misses } = await runtime.cacheReport();
    // A Fourier contour serves several expiries, which may be on different workers.
    const work = entries.filter(({ kind }) => kind !== "answers" && kind !== "Fourier contour");
    expect(work.map((entry) => entry.misses)).toEqual(work.map(() => 1));
    expect(hits).toBeGreaterThan(misses);
  });

  it("keeps a few Europeans on this thread, and shares out many", async () => {
    const workers = fakeWorkers(2);
    const [runtime, model] = [createRuntime(workers), nig()];
    const few = await runtime.run(times(100, (at) => vanillaJob(model, 50 + at)));
    expect(workers.started).toBe(0);
    await runtime.clearCache();
    const many = await runtime.run(times(2000, (at) => vanillaJob(model, 50 + (at % 100))));
    expect(workers.started).toBe(2);
    expect(many).toEqual(times(20, () => few).flat());
  });

  it("tries a lone trade on this thread, but not an American", async () => {
    vi.spyOn(performance, "now").mockReturnValue(0);
    const workers = fakeWorkers(2);
    const [runtime, job] = [createRuntime(workers), vanillaJob(nig(), 100, 0.02)];
    expect(await runtime.run([book[0]])).toEqual([wanted[0]]);
    expect(workers.started).toBe(0);
    await runtime.run([{ ...job, contract: { ...job.contract, type: "put", exercise: "american" } }]);
    expect(workers.started).toBe(1);
  });

  it("hands a lone trade that passes the time limit to a worker, which then gets that group's trades at once", async () => {
    let now = 0;
    const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 4));
    const workers = fakeWorkers(2);
    const runtime = createRuntime(workers);
    expect(await runtime.run([book[0]])).toEqual([wanted[0]]);
    clock.mockReturnValue(now);
    expect(await runtime.run([book[4]])).toEqual([wanted[4]]);
    expect(workers.chunks).toEqual([[book[0]], [book[4]]]);
    expect(workers.started).toBe(1);
  });

  it("lets an idle worker steal part of another's group once it has waited", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const workers = fakeWorkers(2, () => vi.runAllTimers());
    const runtime = createRuntime(workers);
    const group = book.filter(({ contract }) => contract.expiry === 0.25);
    await runtime.run([...group, ...group, ...group]);
    expect((await runtime.cacheReport()).entries.some(({ misses }) => misses === 2)).toBe(true);
  });
});

it("sends a trade at a new spot to the worker that priced it, and a model's expiries in order", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const workers = fakeWorkers(2);
  const runtime = createRuntime(workers);
  const models = times(4, (at) => nig(0.06 + at / 100));
  const trades = times(40, (at) => barrierJob(models[at % 4], 100, 0.5 + ((7 * at) % 40) / 100));
  await runtime.run(trades);
  const [first] = workers.chunks;
  expect(new Set(first.map(({ model }) => model.text)).size).toBe(1);
  expect(first.map(({ contract }) => contract.expiry)).toEqual(first.map(({ contract }) => contract.expiry).sort());
  const { misses } = await runtime.cacheReport();
  await runtime.run(trades.map((job) => ({ ...job, spot: 100.01 })).reverse());
  expect((await runtime.cacheReport()).misses).toBe(misses);
});

describe("a worker", () => {
  it("keeps to one engine while that has work", async () => {
    const workers = fakeWorkers(2);
    const models = times(3, (at) => nig(0.06 + at / 100));
    const trades = times(48, (at) => {
      const job = barrierJob(models[at % 3], 100, 0.5 + at / 100);
      return at % 2 ? job : { ...job, contract: { ...job.contract, monitoring: 4 } };
    });
    await createRuntime(workers).run(trades);
    const datesOf = (worker) =>
      workers.chunks.flatMap((jobs, at) =>
        workers.takers[at] === worker ? jobs.map((job) => job.contract.monitoring) : [],
      );
    const [first, second] = [datesOf(0), datesOf(1)];
    expect(first[0]).not.toBe(second[0]);
    for (const dates of [first, second])
      expect(dates.filter((own, at) => at > 0 && own !== dates[at - 1]).length).toBeLessThan(2);
  });

  it("that dies is replaced, and its work redone", async () => {
    let seen = 0;
    const workers = fakeWorkers(1, (_, die) => ++seen === 2 && die());
    expect(await createRuntime(workers).run(book)).toEqual(wanted);
    expect(workers.started).toBe(2);
  });

  it("that always dies of one job spoils only that job, and only that time", async () => {
    let strikes = [77];
    const workers = fakeWorkers(
      2,
      (jobs, die) => jobs.some(({ contract }) => strikes.includes(contract.strike)) && die(),
    );
    const runtime = createRuntime(workers);
    const [fatal, ...rest] = await runtime.run([barrierJob(nig(), 77, 0.25), ...book]);
    expect(fatal).toEqual([{ fault: "unavailable", message: expect.stringContaining("stopped") }]);
    expect(rest).toEqual(wanted);
    strikes = [];
    expect(await runtime.run([barrierJob(nig(), 77, 0.25)])).toEqual([[expect.any(Number)]]);
  });

  it("that cannot be started leaves the pricing to this thread", async () => {
    const runtime = createRuntime(UNSTARTABLE_WORKERS);
    expect(await runtime.run(book)).toEqual(wanted);
    expect((await runtime.cacheReport()).workers).toBe(0);
  });
});

describe.each([
  ["with workers", () => createRuntime(fakeWorkers(2))],
  ["with none", () => createRuntime()],
])("%s", (_, start) => {
  it("a call cancelled before it starts builds nothing", async () => {
    const [runtime, controller] = [start(), new AbortController()];
    const answers = runtime.run(book, controller.signal);
    controller.abort();
    expect(await answers).toEqual(book.map(() => undefined));
    expect((await runtime.cacheReport()).misses).toBe(0);
  });

  it("a call cancelled under way stops, and lets the event loop turn until then", async () => {
    const [runtime, controller] = [start(), new AbortController()];
    const long = times(1000, (at) => barrierJob(nig(0.05 + at / 1000)));
    const answers = runtime.run(long, controller.signal);
    while ((await runtime.cacheReport()).misses === 0) await new Promise(setImmediate);
    controller.abort();
    expect((await answers).filter(Boolean).length).toBeLessThan(100);
    expect(await runtime.run(book)).toEqual(wanted);
  });

  it.each([0, 3e5])("a cap of %d bytes holds, and changes no price", async (cap) => {
    const runtime = start();
    runtime.setCacheCap(cap);
    expect(await runtime.run(book)).toEqual(wanted);
    expect((await runtime.cacheReport()).bytes).toBeLessThanOrEqual(cap);
  });

  it("clearing empties the cache, and changes no price", async () => {
    const runtime = start();
    await runtime.run(book);
    expect((await runtime.cacheReport()).bytes).toBeGreaterThan(3e5);
    await runtime.clearCache();
    expect(await runtime.cacheReport()).toMatchObject({ bytes: 0, entries: [] });
    expect(await runtime.run(book)).toEqual(wanted);
  });
});

it("shares a subordinator grid among models of one family, kappa and expiry", async () => {
  const runtime = createRuntime();
  const grids = async () => (await runtime.cacheReport()).entries.filter(({ kind }) => kind === "subordinator grid");
  await runtime.run([{ ...barrierJob(nig()), method: "RBS" }]);
  const built = (await grids()).map(({ label }) => label).sort();
  await runtime.run([{ ...barrierJob(nig(0.06, 0.25), 95), method: "RBS" }]);
  expect((await grids()).map(({ label }) => label).sort()).toEqual(built);
  expect(built.length).toBeGreaterThan(0);
});

it("finds some of a book's work again when the cache holds only part of it", async () => {
  const runtime = createRuntime();
  const wide = times(12, (at) => times(64, (n) => barrierJob(nig(), 90 + n / 4, 0.5 + at / 12))).flat();
  await runtime.run(wide);
  const { bytes, misses } = await runtime.cacheReport();
  runtime.setCacheCap(0.9 * bytes);
  await runtime.run(wide.map((job) => ({ ...job, spot: 101 })));
  expect((await runtime.cacheReport()).misses - misses).toBeLessThan(misses / 2);
});
