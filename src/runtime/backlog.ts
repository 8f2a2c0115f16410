import { LRUCache } from "lru-cache";
import { type Answer, expiryOf, type Job } from "../core/job.js";
import type { Lane } from "./lane.js";
import type { Signal } from "./signal.js";

/** The jobs that came together, and are answered together. */
export class Order {
  private readonly answers: (Answer | undefined)[];

  constructor(
    private waiting: number,
    private readonly resolve: (answers: (Answer | undefined)[]) => void,
  ) {
    this.answers = new Array(waiting);
  }

  /** No answer means that the job was cancelled. */
  settle(place: number, answer: Answer | undefined): void {
    this.answers[place] = answer;
    if (--this.waiting === 0) this.resolve(this.answers);
  }
}

/** A job that waits for its answer. */
export interface Ticket {
  readonly job: Job;
  readonly signal?: Signal;
  /** A whole number above 0. */
  readonly effort: number;
  /** How many workers have died holding it. */
  deaths: number;
  readonly order: Order;
  readonly place: number;
}

/** Large enough that a message costs little beside its work, small enough to receive in a millisecond or two. */
const CHUNK_JOBS = 256;
const CHUNK_GROUPS = 32;

/** How many of the oldest groups are searched for those whose cache a lane already holds. */
const LOOKAHEAD = 128;

/** The jobs that wait for a lane, grouped by model and expiry, since such a group shares its cached work. */
export class Backlog {
  private readonly groups = new Map<string, Ticket[]>();
  private readonly homes = new LRUCache<string, Lane>({ max: 20_000 });
  /** The group last added to, which the next job is likely to share. */
  private open: Ticket[] = [];
  /** Of all its jobs. */
  effort = 0;

  add(ticket: Ticket): void {
    const { job } = ticket;
    const neighbour = this.open[0]?.job;
    if (job.model !== neighbour?.model || expiryOf(job) !== expiryOf(neighbour)) {
      const key = `${expiryOf(job)} ${job.model.text}`;
      this.groups.set(key, (this.open = this.groups.get(key) ?? []));
    }
    this.open.push(ticket);
    this.effort += ticket.effort;
  }

  /**
   * The next chunk for a lane: groups that it has priced before or that no lane has, or with `steal` any group.
   * `lanes` is how many may share the backlog, and `isLive` says which lanes still exist.
   */
  take(lane: Lane, steal: boolean, lanes: number, isLive: (lane: Lane) => boolean): Ticket[] {
    const chunk: Ticket[] = [];
    // Chunks shrink as the backlog does, so that the lanes finish together.
    let groupsLeft = Math.min(CHUNK_GROUPS, Math.ceil(this.groups.size / (2 * lanes)));
    let passed = 0;
    const unfinished: [string, Ticket[]][] = [];
    for (const [key, group] of this.groups) {
      const home = this.homes.get(key);
      if (!home || !isLive(home)) this.homes.set(key, lane);
      else if (home !== lane && !steal) {
        if (++passed === LOOKAHEAD) break;
        continue;
      }
      const isFull = this.fill(chunk, group);
      this.groups.delete(key);
      if (group.length > 0) unfinished.push([key, group]);
      if (isFull || (chunk.length > 0 && --groupsLeft === 0)) break;
    }
    // What is left of a large group goes to the back, so that it does not hold up the small ones behind it.
    for (const [key, group] of unfinished) this.groups.set(key, group);
    return chunk;
  }

  /** Moves tickets from a group to a chunk, dropping the cancelled, and says whether the chunk is full. */
  private fill(chunk: Ticket[], group: Ticket[]): boolean {
    while (group.length > 0 && chunk.length < CHUNK_JOBS) {
      const ticket = group[group.length - 1];
      // A job that has seen two workers die goes alone, so that if it is the cause it takes no other with it.
      const alone = ticket.deaths > 1 && !ticket.signal?.aborted;
      if (alone && chunk.length > 0) return true;
      group.pop();
      this.effort -= ticket.effort;
      if (ticket.signal?.aborted) ticket.order.settle(ticket.place, undefined);
      else chunk.push(ticket);
      if (alone) return true;
    }
    return chunk.length === CHUNK_JOBS;
  }
}
