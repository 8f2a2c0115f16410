import type { FitOf, FitTask } from "../core/calibration/task.js";
import { InputError, UnavailableError } from "../core/errors.js";
import type { Lane } from "./lane.js";
import type { Signal } from "./signal.js";

export interface FitOptions {
  readonly signal?: Signal;
  /** Told now and then how much is done, from 0 to 1. */
  readonly onProgress?: (share: number) => void;
}

/** Sees fits through on the lanes. A fit shares its lane's time with the prices there, so it holds none of them up. */
export class Fitting {
  private readonly loads = new WeakMap<Lane, number>();
  private issued = 0;

  /** `laneFor` is given each lane's number of fits, and a fit is given up once `mostDeaths` lanes have died under it. */
  constructor(
    private readonly laneFor: (loadOf: (lane: Lane) => number) => Lane,
    private readonly mostDeaths: number,
  ) {}

  async run<Task extends FitTask>(task: Task, { signal, onProgress }: FitOptions): Promise<FitOf<Task>> {
    for (let deaths = 0; deaths < this.mostDeaths; deaths++) {
      const [id, lane] = [++this.issued, this.laneFor((one) => this.loads.get(one) ?? 0)];
      this.count(lane, 1);
      try {
        for (let first: Task | undefined = task; ; first = undefined) {
          if (signal?.aborted) throw new UnavailableError("The fit was cancelled.");
          const step = await lane.ask((runner) => runner.advanceFit(id, first)).catch(() => undefined);
          if (step === undefined) break;
          if (typeof step === "number") onProgress?.(step);
          else if ("fault" in step)
            throw step.fault === "input"
              ? new InputError(step.message, step.field)
              : new UnavailableError(step.message);
          else return step as FitOf<Task>;
        }
      } finally {
        this.count(lane, -1);
        lane.ask((runner) => runner.dropFit(id)).catch(() => undefined);
      }
    }
    throw new UnavailableError(
      `The worker fitting this model stopped ${this.mostDeaths} times. Free some memory and try again.`,
    );
  }

  private count(lane: Lane, change: number): void {
    this.loads.set(lane, (this.loads.get(lane) ?? 0) + change);
  }
}
