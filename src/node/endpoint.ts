import type { MessagePort, Worker } from "node:worker_threads";
import type { Endpoint } from "comlink";

/** A thread or its port in the shape that Comlink expects. Comlink's own adapter has no types under NodeNext. */
export function endpointOf(port: Worker | MessagePort): Endpoint {
  const events = new EventTarget();
  port.on("message", (data: unknown) => events.dispatchEvent(Object.assign(new Event("message"), { data })));
  return {
    postMessage: (message) => port.postMessage(message),
    addEventListener: (type, listener) => events.addEventListener(type, listener),
    removeEventListener: (type, listener) => events.removeEventListener(type, listener),
  };
}
