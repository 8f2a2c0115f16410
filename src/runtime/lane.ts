import { type Endpoint, wrap } from "comlink";
import type { Runner } from "./runner.js";

/** A worker as its platform provides it. Its script exposes a Runner. */
export interface WorkerHandle {
  readonly endpoint: Endpoint;
  /** Calls back if the worker fails to start or stops. */
  onDeath(listener: () => void): void;
  /** Whether the worker keeps the process alive. */
  hold(busy: boolean): void;
  terminate(): void;
}

type Promised<T> = {
  [K in keyof T]: T[K] extends (...args: infer A) => infer R ? (...args: A) => R | Promise<Awaited<R>> : never;
};

/** A place where chunks are priced: a worker, or this thread. */
export interface Lane {
  /** Whether it has ever answered. A worker that dies before that could not start. */
  readonly started: boolean;
  readonly isAlive: boolean;
  /** Rejects if the lane dies first. */
  ask<T>(question: (runner: Promised<Runner>) => T | Promise<T>): Promise<T>;
}

export function localLane(runner: Runner): Lane {
  return { started: true, isAlive: true, ask: async (question) => question(runner) };
}

export function workerLane(worker: WorkerHandle, onDeath: (lane: Lane) => void): Lane {
  const runner = wrap<Runner>(worker.endpoint);
  const waiting = new Set<(reason: Error) => void>();

  function die(): void {
    if (!lane.isAlive) return;
    lane.isAlive = false;
    worker.terminate();
    onDeath(lane);
    for (const reject of waiting) reject(new Error("the worker stopped"));
  }

  const lane = {
    started: false,
    isAlive: true,
    ask<T>(question: (runner: Promised<Runner>) => T | Promise<T>): Promise<T> {
      if (!lane.isAlive) return Promise.reject(new Error("the worker stopped"));
      return new Promise((resolve, reject) => {
        if (waiting.add(reject).size === 1) worker.hold(true);
        // A runner does not throw, so a failure here is a failure of the worker.
        Promise.resolve(question(runner)).then((reply) => {
          lane.started = true;
          waiting.delete(reject);
          if (waiting.size === 0) worker.hold(false);
          resolve(reply);
        }, die);
      });
    },
  };
  worker.onDeath(die);
  return lane;
}
