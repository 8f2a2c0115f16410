import { type Engine, engineOf } from "../core/pricing/cost.js";
import { Backlog, type QueuedJob, type Scope } from "./backlog.js";
import type { Thread } from "./thread.js";

/**
 * A backlog for each engine. Every worker compiles for itself the JavaScript that it runs, which on a first book takes
 * a third of its time. So a worker keeps to the engines that it has run, for as long as they have work.
 */
export class Backlogs {
  private readonly byEngine = new Map<Engine, Backlog>();
  private readonly all: Backlog[] = [];
  /** Those that each worker has taken from, in the order in which it first did. */
  private readonly used = new WeakMap<Thread, Backlog[]>();
  private readonly started = new Set<Backlog>();

  get cost(): number {
    return this.total("cost");
  }

  get groups(): number {
    return this.total("groups");
  }

  get retried(): number {
    return this.total("retried");
  }

  add(queued: QueuedJob, isLong = false): void {
    const engine = engineOf(queued.job);
    let backlog = this.byEngine.get(engine);
    if (!backlog) {
      this.byEngine.set(engine, (backlog = new Backlog()));
      this.all.push(backlog);
    }
    backlog.add(queued, isLong);
  }

  needsWorker(): boolean {
    return this.all.some((backlog) => backlog.needsWorker());
  }

  takeFirst(): QueuedJob[] {
    return this.all.find(({ cost }) => cost > 0)?.takeFirst() ?? [];
  }

  take(thread: Thread, scope: Scope, threads: number): QueuedJob[] {
    const { started } = this;
    const used = this.used.get(thread) ?? [];
    this.used.set(thread, used);
    const others = this.all.filter((backlog) => !used.includes(backlog));
    others.sort((a, b) => Number(started.has(a)) - Number(started.has(b)) || b.cost - a.cost);
    for (const backlog of [...used, ...others]) {
      const jobs = backlog.cost > 0 ? backlog.take(thread, scope, threads) : [];
      if (jobs.length === 0) continue;
      if (others.includes(backlog)) used.push(backlog);
      started.add(backlog);
      return jobs;
    }
    return [];
  }

  private total(key: "cost" | "groups" | "retried"): number {
    let sum = 0;
    for (let at = 0; at < this.all.length; at++) sum += this.all[at][key];
    return sum;
  }
}
