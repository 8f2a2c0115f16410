import { expect, it, onTestFinished, vi } from "vitest";
import { Runner } from "../../src/runtime/runner.js";
import { createRuntime } from "../../src/runtime/runtime.js";
import { mertonHistory } from "../support/quotes.js";
import { barrierJob, fakeWorkers, nig } from "./workers.js";

const prices = mertonHistory({ sigma: 0.12, lambda: 40, jumpMean: -0.005, jumpVol: 0.02 }, 0, 300, 3);
const quick = { task: "estimate", family: "NIG", prices, rate: 0 };
const long = { ...quick, family: "CGMY", prices: mertonHistory({ sigma: 0.2, lambda: 0 }, 0, 300_000, 3) };
const wanted = await createRuntime().fit(quick);

it("gives the same fit on workers, and spreads fits over them", async () => {
  const workers = fakeWorkers(2);
  const runtime = createRuntime(workers);
  expect(await Promise.all([quick, quick, quick].map((task) => runtime.fit(task)))).toEqual([wanted, wanted, wanted]);
  expect(workers.started).toBe(2);
});

it("starts no worker for a flat fit to a few quotes, but does for a second at the same time", async () => {
  const quotes = [80, 90, 100, 115].map((strike) => ({ expiry: 0.5, strike, vol: 0.2 }));
  const task = { task: "calibrate", family: "BS", quotes, spot: 100, rate: 0.03, dividend: 0 };
  const workers = fakeWorkers(2);
  const runtime = createRuntime(workers);
  expect((await runtime.fit(task)).model.parameters.sigma).toBeCloseTo(0.2, 6);
  expect(workers.started).toBe(0);
  await Promise.all([runtime.fit(task), runtime.fit(task)]);
  expect(workers.started).toBe(1);
});

it.each([0, 1])(
  "with %d workers, a long fit shows progress, lets a price pass, and can be cancelled",
  async (count) => {
    const runtime = createRuntime(fakeWorkers(count));
    const [controller, shares] = [new AbortController(), []];
    const fit = runtime.fit(long, { signal: controller.signal, onProgress: (share) => shares.push(share) });
    await vi.waitUntil(() => shares.length > 0, 60_000);
    expect(await runtime.run([barrierJob(nig())])).toEqual([[expect.closeTo(2.6936, 4)]]);
    controller.abort();
    await expect(fit).rejects.toThrow("cancelled");
    expect(shares.every((share, n) => share >= (shares[n - 1] ?? 0) && share < 1)).toBe(true);
  },
);

it("starts a fit again if its worker dies, and gives up one that kills them all", async () => {
  const workers = fakeWorkers(1);
  const advance = vi.spyOn(Runner.prototype, "advanceFit");
  onTestFinished(() => advance.mockRestore());
  // A worker that has answered once counts as having started, and is replaced.
  const die = () => new Promise((_, reject) => setTimeout(reject, 50, new Error("out of memory")));
  advance.mockImplementationOnce(die);
  const runtime = createRuntime(workers);
  expect(await runtime.fit(quick)).toEqual(wanted);
  advance.mockImplementation(die);
  await expect(runtime.fit(quick)).rejects.toThrow("stopped 4 times");
});
