import { expose } from "comlink";
import { Runner } from "./runner.js";

expose(new Runner());

// The lock is held for life, so that its release tells the page that this worker has gone.
if (navigator.locks) {
  const lock = `levy-worker-${crypto.randomUUID()}`;
  const holdForever = (): Promise<never> => new Promise(() => self.postMessage({ lock }));
  navigator.locks.request(lock, holdForever).catch(() => undefined);
}
