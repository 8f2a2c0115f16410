/** The part of an AbortSignal that a call needs. */
export interface Signal {
  readonly aborted: boolean;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

/** A signal and its controller in one. For a burst of 10,000 calls, AbortControllers alone block a page for 100 ms. */
export class Cancellation implements Signal {
  aborted = false;
  private listeners: (() => void)[] = [];

  addEventListener(_: "abort", listener: () => void): void {
    this.listeners = this.listeners.concat(listener);
  }

  removeEventListener(_: "abort", listener: () => void): void {
    this.listeners = this.listeners.filter((other) => other !== listener);
  }

  abort(): void {
    if (this.aborted) return;
    this.aborted = true;
    for (const listener of this.listeners) listener();
  }
}
