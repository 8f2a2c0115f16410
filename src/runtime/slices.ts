/** Runs long work on the calling thread in short slices, with a turn of the event loop between them. */

/** Short enough to stay far from a 100 ms block on a slow machine, long enough that the turns cost nothing. */
const SLICE_MS = 10;

/** Works until it is done (true) or until `performance.now()` passes the deadline (false). Must not throw. */
export type SlicedTask = (deadline: number) => boolean;

/** A task that has run is let go at once, with all that it holds. */
let queue: (SlicedTask | undefined)[] = [];
let next = 0;
let deadline: number | undefined;
let waking = false;
let channel: MessageChannel | undefined;

/** Timers are throttled in a hidden runtime, so the next turn comes by a message. */
function requestTurn(): void {
  if (typeof setImmediate === "function") return void setImmediate(startTurn);
  if (!channel) (channel = new MessageChannel()).port1.onmessage = startTurn;
  channel.port2.postMessage(null);
}

function startTurn(): void {
  deadline = undefined;
  if (next < queue.length) drain();
}

function drain(): void {
  waking = false;
  if (deadline === undefined) {
    // The deadline holds for the whole turn, so that a chain of promises cannot starve the event loop either.
    deadline = performance.now() + SLICE_MS;
    requestTurn();
  }
  while (next < queue.length && performance.now() < deadline) {
    const task = queue[next]!;
    queue[next++] = undefined;
    if (!task(deadline)) queue.push(task);
  }
  if (next * 2 < queue.length) return;
  queue = queue.slice(next);
  next = 0;
}

/** Starts the task once the caller's own code has run. A task that uses up a slice goes to the back of the queue. */
export function runInSlices(task: SlicedTask): void {
  queue.push(task);
  if (waking) return;
  waking = true;
  queueMicrotask(drain);
}

/** Ends this turn's slice, so that the promises that are due run before the task does. */
export function runInNextTurn(task: SlicedTask): void {
  if (deadline !== undefined) deadline = -Infinity;
  runInSlices(task);
}
