/** A progress bar, drawn on a terminal and nowhere else. */

/** Often enough to look alive. Work that is over sooner shows no bar at all. */
const REDRAW_MS = 100;
const WIDEST_BAR = 30;
const CLEAR_LINE = "\r\x1b[K";

export interface Terminal {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/** Runs the work, which reports how many of `total` are done, and leaves the line clear. */
export async function withProgress<T>(
  total: number,
  work: (report: (done: number) => void) => Promise<T>,
  terminal: Terminal = process.stderr,
): Promise<T> {
  let done = 0;
  const report = (count: number): void => void (done = count);
  if (!terminal.isTTY || process.env.TERM === "dumb") return work(report);
  const draw = (): void => {
    const [count, all] = [done, total].map((rows) => rows.toLocaleString("en-US"));
    const label = ` ${Math.floor((100 * done) / total)}% ${count}/${all}`;
    // A line that wraps cannot be drawn over.
    const room = (terminal.columns || Infinity) - 1;
    const width = Math.max(0, Math.min(WIDEST_BAR, room - label.length - 2));
    const bar = "#".repeat(Math.floor((width * done) / total)).padEnd(width, "-");
    terminal.write(CLEAR_LINE + `[${bar}]${label}`.slice(0, room));
  };
  const timer = setInterval(draw, REDRAW_MS);
  try {
    return await work(report);
  } finally {
    clearInterval(timer);
    terminal.write(CLEAR_LINE);
  }
}
