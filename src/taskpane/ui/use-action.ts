import { useRef, useState } from "react";
import { messageOf } from "../format.js";
import type { Message } from "./notice.js";

export interface Action {
  readonly busy: boolean;
  /** How the last task ended. */
  readonly message?: Message;
  /** Starts a task, unless one is under way. Its result or its error becomes the message. */
  run(task: () => Promise<Message | void>): void;
  report(message: Message | undefined): void;
}

export function useAction(): Action {
  const [busy, setBusy] = useState(false);
  const [message, report] = useState<Message>();
  // A second click can come before the render that shows the first.
  const running = useRef(false);

  async function perform(task: () => Promise<Message | void>): Promise<void> {
    running.current = true;
    setBusy(true);
    report(undefined);
    try {
      const result = await task();
      if (result) report(result);
    } catch (error) {
      report({ intent: "error", text: messageOf(error) });
    } finally {
      running.current = false;
      setBusy(false);
    }
  }

  return { busy, message, report, run: (task) => void (running.current || perform(task)) };
}
