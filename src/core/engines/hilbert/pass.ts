/** The backward passes of one plan, at any level of accuracy, each by the fastest means that suits it. */
import { openWorkspace } from "../../compiled/hilbert.js";
import { atOnce, finish, labelOf, type Shared, type Steps } from "../../store.js";
import type { Context } from "../engine.js";
import type { Plan } from "../induction/plan.js";
import { valueOfPayoff, type ValueWithGreeks } from "../induction/rollback.js";
import { Basis } from "./basis.js";
import { BlockMatrices } from "./block-matrices.js";
import { BlocksOnRings, buildPanels } from "./blocks-on-rings.js";
import { BlocksOnTrees } from "./blocks-on-trees.js";
import { FEWEST_FOR_BLOCKS, isWorthBlocks } from "./blocks.js";
import { SEARCH_SETTINGS } from "./boundaries.js";
import { contoursFor, type Schedule, scheduleOf } from "./contours.js";
import { Discretisation } from "./discretisation.js";
import { endCuts, type EvenBarrier, evenBarrierOf, isStanding, type LoneEvent, loneEventOf } from "./fast-paths.js";
import { Excerpt, FEW_NEIGHBOURS, type Pieces } from "./pieces.js";
import { hasRings, holdsAll, knotsFor, NEEDS_TREES, Rings } from "./rings.js";
import { MISSED_BOUNDARY, Tracker } from "./tracker.js";
import { type TreeFunction, Trees } from "./trees.js";

/** A plan's value functions today. */
export interface Reader {
  at(index: number, x: number): ValueWithGreeks;
}

interface OnTrees extends Shared {
  readonly trees: Trees;
  readonly values: readonly TreeFunction[];
}

interface OnRings extends Shared {
  /** Undefined where a ring turned out not to do. */
  readonly excerpt: Excerpt | undefined;
}

/** What the barriers on the same even dates share at one level, and how many passes they have had. */
interface EvenDates extends Shared {
  discretisation?: Discretisation;
  readonly blocksLabel: string;
  passes: number;
}

type PiecesOf = (rings: Rings, ring: number) => Pieces;

/** Cuts times the square of the nodes, for a pass of a millisecond or two. */
const QUICK_WORK = 1e7;

export class Passes {
  private readonly expiry: number;
  private readonly lone: LoneEvent | undefined;
  private readonly barrier: EvenBarrier | undefined;

  /**
   * @param planLabel the plan's own, which is slow to make
   * @param schedule what the contours must resolve, if that is more than the plan's own dates
   */
  constructor(
    private readonly context: Context,
    private readonly plan: Plan,
    private readonly planLabel: string,
    private schedule?: Schedule,
  ) {
    const { market } = context;
    const lone = (this.lone = loneEventOf(plan, market));
    this.expiry = plan.script.expiry;
    const barrier = lone && !schedule && market.flatUntil(this.expiry) ? evenBarrierOf(lone, plan.spot) : undefined;
    this.barrier = barrier && barrier.count >= FEWEST_FOR_BLOCKS ? barrier : undefined;
  }

  /** @param isStored whether the store holds the result, so that a job which is paused later does not lose it */
  nearSpot(level: number, isStored: boolean): Excerpt {
    const { spot, isSpotFixed } = this.plan;
    const around: PiecesOf = (rings, ring) => rings.piecesAround(ring, this.expiry, spot, !isSpotFixed);
    const quick = this.inBlocks(level, 1) ?? this.onRings(level, around, "near a spot", isStored);
    if (quick) return quick;
    // The trees of a long pass take hundreds of megabytes, so only the excerpt outlives it.
    const [discretisation, pass] = this.passOnTrees(level);
    const excerptOf = (onTrees: OnTrees): Excerpt => this.excerptOf(onTrees, isSpotFixed ? 0 : FEW_NEIGHBOURS);
    return this.obtainPass(discretisation, "on trees, near a spot", function* (): Steps<Excerpt> {
      return excerptOf(yield* pass());
    });
  }

  /** For a spot far from the first one. Whole value functions are large, and are held only while there is room. */
  farFromSpot(level: number): Reader {
    const whole: PiecesOf = (rings, ring) => rings.allPieces(ring, this.expiry);
    return (
      this.inBlocks(level, 0) ?? this.onRings(level, whole, "whole", true) ?? this.excerptOf(this.onTrees(level), 0)
    );
  }

  /** For a plan that reads its value functions at several prices. */
  anywhere(level: number): Reader {
    const { trees, values } = this.onTrees(level);
    return { at: (index, x) => trees.at(values[index], x) };
  }

  discretisation(level: number): Discretisation {
    const { context, plan } = this;
    const contours = contoursFor(context, plan, (this.schedule ??= scheduleOf(plan.script)), level);
    return new Discretisation(context.market, plan, contours);
  }

  private obtainPass<T extends Shared>({ contours }: Discretisation, part: string, build: () => Steps<T>): T {
    const label = `${contours.label}, to ${this.expiry}, ${this.planLabel}, ${part}`;
    return this.context.store.obtain("backward pass", label, build);
  }

  /** Undefined if the plan does not suit a ring. */
  private onRings(level: number, piecesOf: PiecesOf, name: string, isStored: boolean): Excerpt | undefined {
    const { plan, context } = this;
    const discretisation = this.discretisation(level);
    const { nodes } = discretisation.contours;
    const cuts = hasRings(nodes) ? endCuts(plan) : undefined;
    const knots =
      cuts === undefined
        ? undefined
        : knotsFor(plan, cuts, nodes, isStanding(plan, discretisation.frame, context.market), context.isLastResort);
    if (knots === undefined) return undefined;
    // The kernels do not look for room between one date and the next.
    const lone = holdsAll(knots, nodes) ? this.lone : undefined;
    const build = (tracker?: Tracker): OnRings => {
      try {
        const rings = new Rings(discretisation, SEARCH_SETTINGS[level], knots, tracker);
        const excerpt = new Excerpt(
          this.runOn(rings, lone).map((ring) => piecesOf(rings, ring)),
          nodes,
        );
        return { excerpt, nodes, bytes: excerpt.bytes };
      } catch (error) {
        if (error === MISSED_BOUNDARY) return build();
        if (error === NEEDS_TREES) return { excerpt: undefined, nodes, bytes: 0 };
        throw error;
      } finally {
        // Opening it lets go of the memory that a very long pass took.
        openWorkspace();
      }
    };
    const first = (): OnRings => build(lone ? undefined : new Tracker(plan.script));
    // A pass that is long or may fail is stored too, or it would be made again each time that later work was paused.
    const isQuick = lone && cuts! * nodes ** 2 < QUICK_WORK;
    return (isStored || !isQuick ? this.obtainPass(discretisation, name, () => atOnce(first)) : first()).excerpt;
  }

  /** The ring of each value function today. */
  private runOn(rings: Rings, lone: LoneEvent | undefined): number[] {
    if (!lone) return finish(this.plan.run(rings)).map((value) => rings.ringOf(value));
    return lone.payoffs.map((payoff, index) => {
      const ring = rings.ringOf(valueOfPayoff(rings, payoff, 0));
      if (index === lone.index) rings.apply(lone, ring, this.expiry);
      return ring;
    });
  }

  private basis({ contours }: Discretisation): Basis {
    return this.context.store.obtain("Hilbert step", `${contours.label}, matrices`, () => Basis.build(contours));
  }

  private onTrees(level: number): OnTrees {
    const [discretisation, pass] = this.passOnTrees(level);
    return this.obtainPass(discretisation, "on trees", pass);
  }

  private passOnTrees(level: number): [Discretisation, () => Steps<OnTrees>] {
    const { plan } = this;
    const discretisation = this.discretisation(level);
    const basis = this.basis(discretisation);
    function* pass(tracker?: Tracker): Steps<OnTrees> {
      const trees = new Trees(discretisation, basis, SEARCH_SETTINGS[level], tracker);
      let values: TreeFunction[];
      try {
        values = yield* plan.run(trees);
      } catch (error) {
        if (error !== MISSED_BOUNDARY) throw error;
        return yield* pass();
      }
      // Reading computes the tails that were left until needed, which is best done here, where it may pause.
      for (const value of values) yield* trees.settle(value, plan.spot);
      const bytes = values.reduce((sum, value) => sum + trees.bytesOf(value), 0);
      return { trees, values, nodes: discretisation.contours.nodes, bytes };
    }
    const hasOneExercise = plan.script.events.filter(({ kind }) => kind === "exercise").length === 1;
    return [discretisation, () => pass(hasOneExercise ? new Tracker(plan.script) : undefined)];
  }

  private excerptOf({ trees, values, nodes }: OnTrees, neighbours: number): Excerpt {
    return new Excerpt(
      values.map((value) => trees.piecesAround(value, this.plan.spot, neighbours)),
      nodes,
    );
  }

  /**
   * The matrices of blocks cost as much as several passes, so they are built only once the same dates have had that
   * many. They are the same arithmetic in another order, and change a price only by rounding.
   */
  private inBlocks(level: number, newPasses: number): Excerpt | undefined {
    const { barrier, context, expiry } = this;
    if (!barrier) return undefined;
    const { side, count } = barrier;
    const label = labelOf(context.market, expiry, `${count} dates, ${side === 1 ? "up" : "down"}, level ${level}`);
    const dates = context.store.obtain("Hilbert step", label, () =>
      atOnce((): EvenDates => ({ blocksLabel: `${label}, in blocks`, passes: 0, nodes: 0, bytes: 0 })),
    );
    const discretisation = (dates.discretisation ??= this.discretisation(level));
    const { nodes } = discretisation.contours;
    const isOnRings = hasRings(nodes);
    dates.passes += newPasses;
    if (!isWorthBlocks(count, nodes, dates.passes, isOnRings)) return undefined;
    const pieces = isOnRings
      ? this.blocksOnRings(level, discretisation, dates.blocksLabel)
      : this.blocksOnTrees(level, discretisation, dates.blocksLabel);
    return new Excerpt(pieces, nodes);
  }

  private blocksOnRings(level: number, discretisation: Discretisation, blocksLabel: string): Pieces[] {
    const { expiry } = this;
    const [barrier, lone] = [this.barrier!, this.lone!];
    const panels = this.context.store.obtain("Hilbert step", blocksLabel, () =>
      buildPanels(discretisation, barrier.side, expiry, barrier.count),
    );
    const rings = new BlocksOnRings(discretisation, SEARCH_SETTINGS[level], panels, barrier, expiry);
    return lone.payoffs.map((payoff, index) => {
      const ring = rings.ringOf(valueOfPayoff(rings, payoff, 0));
      if (index === lone.index) rings.knockOut(ring);
      return rings.piecesAround(ring, expiry, barrier.spot, index !== lone.index);
    });
  }

  private blocksOnTrees(level: number, discretisation: Discretisation, blocksLabel: string): Pieces[] {
    const { expiry } = this;
    const [barrier, lone, basis] = [this.barrier!, this.lone!, this.basis(discretisation)];
    const matrices = this.context.store.obtain("Hilbert step", `${blocksLabel} for trees`, () =>
      BlockMatrices.build(discretisation.frame.flat!, basis, barrier.side, expiry, barrier.count),
    );
    const trees = new BlocksOnTrees(discretisation, basis, SEARCH_SETTINGS[level], matrices, barrier, expiry);
    return lone.payoffs.map((payoff, index) => {
      const value = valueOfPayoff(trees, payoff, 0);
      return trees.piecesAround(
        index === lone.index ? trees.knockOut(value) : trees.back(value, expiry),
        barrier.spot,
        0,
      );
    });
  }
}
