import type { WorkerHandle } from "./lane.js";
import { createRuntime, type Runtime } from "./runtime.js";

/** Each worker holds its own copy of the cache entries it uses, so more than this gains little. */
const MOST_WORKERS = 8;

function spawn(): WorkerHandle {
  const worker = new Worker(new URL("./browser-worker.js", import.meta.url));
  return {
    endpoint: worker,
    onDeath(listener) {
      worker.addEventListener("error", listener);
      worker.addEventListener("messageerror", listener);
      // A worker that the browser ends sends no event, but it does let go of the lock that it named.
      worker.addEventListener("message", ({ data }: MessageEvent<{ lock?: string } | null>) => {
        if (data?.lock) navigator.locks.request(data.lock, listener).catch(() => undefined);
      });
    },
    hold: () => undefined,
    terminate: () => worker.terminate(),
  };
}

export function createBrowserRuntime(): Runtime {
  return createRuntime({ count: Math.min(MOST_WORKERS, navigator.hardwareConcurrency || 2), spawn });
}
