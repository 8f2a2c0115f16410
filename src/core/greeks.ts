/**
 * Delta and gamma come from the method itself, as does theta where there are dates. The others are central differences of its prices, whose bumped models
 * and expiries are shared by all the trades of a book. Each is refused if it misses 0.1% of its at-the-money size.
 */
import { accepted } from "./accuracy.js";
import { type Contract, isBinary, unitOf, windowOf } from "./contracts/contract.js";
import { hasDates } from "./contracts/simplest.js";
import { InputError } from "./errors.js";
import type { PriceJob } from "./job.js";
import { EXACT } from "./methods/exact.js";
import { type Estimate, forwardOf, type Market, type Method } from "./methods/method.js";
import { type Dynamics, dynamicsFrom, scaled } from "./models/dynamics.js";
import { familyNamed } from "./models/families.js";
import { parameterNamed, parametersWith } from "./models/model.js";

const ACCURACY = 1e-3;
const DELTA_ACCURACY = 1e-4;

/** A difference is trusted if the price bends by less than this share of its change: the error is about its square. */
const MOST_BEND = 0.04;
const SHRINKS = 4;

/** A parameter that hardly moves a vanilla is judged as if it moved it this much less than the volatility does. */
const SHAPE_EFFECT = 0.05;
const TIME_EFFECT = 0.5;

/** A trade after an input has moved by a share of its natural size. Throws InputError outside the input's domain. */
type Move = (share: number) => { market: Market; contract: Contract };

/** With no move the trade is the very same, so its work is not done again. */
function unmoved(market: Market, contract: Contract, move: Move): Move {
  return (share) => (share === 0 ? { market, contract } : move(share));
}

function bumpedTo(market: Market, dynamics: Dynamics): Market {
  return { dynamics, spot: market.spot, store: market.store, unbumped: market.dynamics };
}

export class Greeks {
  private readonly contract: Contract;
  /** The standard deviation of the log return, up to 1. */
  private readonly spread: number;
  private readonly standard: number;
  /** By how much the user's tolerance loosens or tightens the default. */
  private readonly leniency: number;

  constructor(
    private readonly job: PriceJob,
    private readonly market: Market,
    private readonly method: Method,
  ) {
    this.contract = job.contract;
    this.spread = Math.min(1, market.dynamics.volatility * Math.sqrt(job.contract.expiry)) || 1;
    this.standard = method.tolerance(job.contract);
    this.leniency = (job.tolerance ?? this.standard) / this.standard;
  }

  delta(): number {
    return this.inSpot("delta", 1, Math.min(DELTA_ACCURACY * this.market.spot, (ACCURACY * this.size()) / this.spread));
  }

  gamma(): number {
    return this.inSpot("gamma", 2, (ACCURACY * this.size()) / this.spread ** 2);
  }

  vega(): number {
    const { market, contract } = this;
    const move: Move = (share) => ({ market: bumpedTo(market, scaled(market.dynamics, 1 + share)), contract });
    return this.difference("vega", move, market.dynamics.volatility, 1);
  }

  theta(): number {
    const { market, contract } = this;
    const move: Move = (share) => ({ market, contract: { ...contract, expiry: contract.expiry * (1 - share) } });
    const isTimed = hasDates(contract) || contract.kind === "asian" || windowOf(contract) !== undefined;
    if (contract.expiry > 0 && isTimed) {
      const allowed = (ACCURACY * this.effectOf(unmoved(market, contract, move), TIME_EFFECT)) / contract.expiry;
      const estimate = this.method.theta?.(market, contract, (allowed * this.leniency) / 2);
      if (estimate) return this.judge("theta", estimate, 1, allowed, ACCURACY);
    }
    return this.difference("theta", move, contract.expiry, TIME_EFFECT);
  }

  toParameter(spelling: string, what: string): number {
    const { market, contract } = this;
    const { model } = this.job;
    const { name, domain, example } = parameterNamed(familyNamed(model.family), spelling);
    const parameters = parametersWith(model, [name]);
    const isRate = name === "r" || name === "q";
    const value = parameters[name];
    // A rate's natural size moves the forward by one standard deviation. Others that may be 0 borrow a typical one.
    const natural = isRate
      ? Math.min(1, this.spread / contract.expiry)
      : Math.max(Math.abs(value), domain === "positive" ? 0 : Math.abs(example));
    const move: Move = (share) => {
      const moved = value + share * natural;
      const dynamics = dynamicsFrom(
        model.family,
        { ...parameters, [name]: moved },
        `${model.text} with ${name}=${moved}`,
      );
      return { market: bumpedTo(market, dynamics), contract };
    };
    return this.difference(what, move, natural, isRate ? 1 : SHAPE_EFFECT);
  }

  /** How much the price changes at the money when the spot moves by a standard deviation. */
  private size(): number {
    const { contract, market } = this;
    return 0.4 * unitOf(contract, market.spot) * (isBinary(contract) ? 1 : this.spread);
  }

  private judge(what: string, { value, error }: Estimate, per: number, allowed: number, relative: number): number {
    // Near a barrier a Greek can be far above its at-the-money size, and is then judged against itself.
    const standard = Math.max(allowed, relative * Math.abs(value));
    const estimate = { value: value / per, error: error / per };
    return accepted(
      what,
      estimate,
      (standard * Math.max(1, this.leniency)) / per,
      () => (this.standard * error) / standard,
    );
  }

  private inSpot(what: string, order: 1 | 2, allowed: number): number {
    const estimate = this.method.value(this.market, this.contract, order, (allowed * this.leniency) / 2);
    return this.judge(what, estimate, this.market.spot ** order, allowed, order === 1 ? DELTA_ACCURACY : ACCURACY);
  }

  /**
   * How much the price changes at the money when an input moves by its natural size. That is judged from a vanilla,
   * and is at least a share `least` of the change for the volatility.
   */
  private effectOf(move: Move, least: number): number {
    const { market, contract } = this;
    const strike = forwardOf(market, contract.expiry);
    const stencil = stencilAround(1e-3, (share) => {
      const moved = move(share);
      const call: Contract = { kind: "vanilla", type: "call", strike, expiry: moved.contract.expiry };
      return EXACT.value(moved.market, call, 0, Infinity);
    });
    const usual = 0.4 * market.spot * this.spread;
    // Over a short time a jump model's options are worth much less than its volatility suggests.
    const change = stencil ? Math.max(Math.abs(stencil.value), least * stencil.centre) : least * usual;
    return this.size() * Math.min(1, change / usual);
  }

  private difference(what: string, bumped: Move, natural: number, leastEffect: number): number {
    const { market, contract, method } = this;
    const move = unmoved(market, contract, bumped);
    const { expiry } = contract;
    if (expiry === 0) {
      // A method that does not apply says so even now.
      method.value(market, contract, 0, 1);
      return 0;
    }
    const size = this.effectOf(move, leastEffect);
    // Where drift outruns diffusion, the price turns on a smaller change of any input.
    const sharpness = Math.max(1, (Math.abs(market.dynamics.drift) * expiry) / (3 * this.spread));
    let best: Estimate = { value: NaN, error: Infinity };
    for (let pass = 0, bump = method.bump(market, contract) / sharpness; pass < SHRINKS; pass++, bump /= 6) {
      const tolerance = bump * ACCURACY * size * this.leniency * 0.8;
      const stencil = stencilAround(bump, (share) => {
        const moved = move(share);
        return method.value(moved.market, moved.contract, 0, tolerance);
      });
      if (!stencil) continue;
      const bend = stencil.bend / Math.max(Math.abs(stencil.value), size);
      // A sharper bend may be a kink, where the two sides differ by all of it.
      const error = stencil.error + stencil.bend * (bend < MOST_BEND ? bend / 4 : 1);
      if (error < best.error) best = { value: stencil.value, error };
      // A slight bend may still leave no room for the noise, and then one smaller bump is tried.
      if (bend < MOST_BEND && (pass > 0 || error <= ACCURACY * Math.max(size, Math.abs(stencil.value)))) break;
    }
    return this.judge(what, best, natural, ACCURACY * size, ACCURACY);
  }
}

/** The slope at 0 from three prices, and its noise. */
interface Stencil extends Estimate {
  readonly centre: number;
  /** How much the slope changes over a bump. */
  readonly bend: number;
}

/** One-sided at a domain's edge. */
function stencilAround(bump: number, priceAt: (share: number) => Estimate): Stencil | undefined {
  const within = (share: number): Estimate | undefined => {
    try {
      return priceAt(share);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };
  const [down, centre, up] = [within(-bump), priceAt(0), within(bump)];
  if (down && up) {
    const bend = Math.abs(up.value + down.value - 2 * centre.value) / bump;
    return {
      value: (up.value - down.value) / (2 * bump),
      error: (up.error + down.error) / (2 * bump),
      centre: centre.value,
      bend,
    };
  }
  const step = up ? bump : -bump;
  const near = up ?? down;
  const far = near && within(2 * step);
  if (!near || !far) return undefined;
  return {
    value: (4 * near.value - 3 * centre.value - far.value) / (2 * step),
    error: (4 * near.error + 3 * centre.error + far.error) / (2 * bump),
    centre: centre.value,
    bend: Math.abs(centre.value + far.value - 2 * near.value) / bump,
  };
}
