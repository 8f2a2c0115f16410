import { expose } from "comlink";
import { onTestFinished } from "vitest";
import { createModel } from "../../src/core/models/model.js";
import { Runner } from "../../src/runtime/runner.js";

export const nig = (kappa = 0.06, sigma = 0.2) =>
  createModel("NIG", Object.entries({ sigma, mu: -0.18, kappa, r: 0.03 }));

export function barrierJob(model, strike = 100, expiry = 0.5) {
  const contract = { kind: "barrier", type: "call", direction: "up", knock: "out", strike, barrier: 120, expiry };
  return { task: "price", model, spot: 100, contract, method: "exact", outputs: ["price"] };
}

export function vanillaJob(model, strike = 100, expiry = 0.5) {
  return { ...barrierJob(model), contract: { kind: "vanilla", type: "call", strike, expiry } };
}

export const UNSTARTABLE_WORKERS = {
  count: 2,
  spawn() {
    throw new Error("no workers here");
  },
};

/** Workers that run on this thread behind real message ports. `onChunk(jobs, die)` sees each chunk or batch as it arrives. */
export function fakeWorkers(count, onChunk = () => undefined) {
  const workers = { count, started: 0, chunks: [], takers: [], batches: [], spawn };
  function spawn() {
    const { port1, port2 } = new MessageChannel();
    const worker = workers.started;
    let died;
    const die = () => (port1.close(), died());
    class Watched extends Runner {
      run(chunk) {
        workers.chunks.push(chunk.jobs);
        workers.takers.push(worker);
        onChunk(chunk.jobs, die);
        return super.run(chunk);
      }

      async simulate(batch) {
        workers.batches.push({ worker, batch });
        // Its answer to the cache's cap gets home first, as a real worker's does, so it counts as having started.
        await new Promise(setImmediate).then(() => new Promise(setImmediate));
        onChunk([batch.job], die);
        return super.simulate(batch);
      }
    }
    expose(new Watched(), port2);
    workers.started++;
    onTestFinished(() => port1.close());
    return { endpoint: port1, onDeath: (listener) => (died = listener), hold() {}, terminate: () => port1.close() };
  }
  return workers;
}
