import { InputError, toFault } from "../core/errors.js";
import type { Answer, Job } from "../core/job.js";
import { quote, suggest } from "../core/spelling.js";
import type { Runtime } from "../runtime/runtime.js";
import { runInSlices } from "../runtime/slices.js";
import { CATALOGUE } from "./catalogue.js";
import { type Argument, type Cell, cellOf } from "./cells.js";
import { checkSize } from "./range.js";
import type { Plan } from "./sheet-function.js";

/** Never rejects, and does no work before it returns. A cancelled call gives one #N/A cell. */
export type Evaluator = (name: string, args: readonly Argument[], signal?: AbortSignal) => Promise<Cell[][]>;

const FUNCTIONS = new Map(CATALOGUE.map((entry) => [entry.name, entry]));

/** Elements read between looks at the clock, and the most whose answers are written in one go. */
const STRIDE = 64;
const BATCH = 2048;

function planOf(name: string, args: readonly Argument[]): Plan {
  const entry = FUNCTIONS.get(String(name).trim().toUpperCase());
  if (!entry) {
    throw new InputError(
      `There is no function ${quote(String(name))}. ${suggest(String(name), [...FUNCTIONS.keys()])}`,
    );
  }
  const plan = entry.plan(args);
  checkSize(plan.rows * plan.columns * (plan.width ?? 1));
  return plan;
}

/** The last guard before a cell: Excel would show NaN or an infinity as 0. */
function safe(cell: Cell): Cell {
  if (typeof cell !== "number") return cell;
  if (Number.isFinite(cell)) return cell + 0;
  return { error: "#N/A", message: "The result is too large to compute. Check the sizes of the inputs." };
}

/** One call on its way: reads its elements, hands their jobs to the runtime, and collects the cells. */
class Call {
  private readonly cells: Cell[][] = [];
  private readonly width: number;
  private readonly batches: Promise<void>[] = [];
  private next = 0;

  constructor(
    private readonly plan: Plan,
    private readonly runtime: Runtime,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.width = plan.width ?? 1;
  }

  /** Reads elements until the deadline, and says whether all are read. */
  read(deadline: number): boolean {
    const total = this.plan.rows * this.plan.columns;
    do this.readBatch(Math.min(total, this.next + BATCH), deadline);
    while (this.next < total && performance.now() < deadline);
    return this.next === total;
  }

  async result(): Promise<Cell[][]> {
    await Promise.all(this.batches);
    return this.cells;
  }

  private readBatch(end: number, deadline: number): void {
    const { columns } = this.plan;
    const jobs: Job[] = [];
    const places: number[] = [];
    do {
      const place = this.next++;
      if (place % columns === 0) this.cells.push(new Array<Cell>(columns * this.width));
      try {
        const element = this.plan.at(Math.floor(place / columns), place % columns);
        if (typeof element !== "object" || !("task" in element)) this.write(place, 0, element);
        else places[jobs.push(element) - 1] = place;
      } catch (error) {
        for (let output = 0; output < this.width; output++) this.write(place, output, cellOf(toFault(error)));
      }
    } while (this.next < end && (this.next % STRIDE !== 0 || performance.now() < deadline));
    if (jobs.length === 0) return;
    const collect = (answer: Answer | undefined, at: number): void =>
      answer?.forEach((value, output) =>
        this.write(places[at], output, typeof value === "object" ? cellOf(value) : value),
      );
    this.batches.push(this.runtime.run(jobs, this.signal).then((answers) => answers.forEach(collect)));
  }

  private write(place: number, output: number, cell: Cell): void {
    const { columns } = this.plan;
    this.cells[Math.floor(place / columns)][(place % columns) * this.width + output] = safe(cell);
  }
}

export function createEvaluator(runtime: Runtime): Evaluator {
  return (name, args, signal) =>
    new Promise((resolve) => {
      const finish = (cells: Cell[][]): void => {
        signal?.removeEventListener("abort", cancel);
        resolve(cells);
      };
      const cancel = (): void => finish([[{ error: "#N/A", message: "The calculation was cancelled." }]]);
      if (signal?.aborted) return cancel();
      signal?.addEventListener("abort", cancel);
      let call: Call | undefined;
      runInSlices((deadline) => {
        if (signal?.aborted) return true;
        try {
          call ??= new Call(planOf(name, args), runtime, signal);
          if (!call.read(deadline)) return false;
          void call.result().then(finish);
        } catch (error) {
          finish([[cellOf(toFault(error))]]);
        }
        return true;
      });
    });
}
