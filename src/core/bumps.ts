/** The inputs that a Greek moves. All that is here depends only on the model and the expiry, so their trades share it. */
import { LRUCache } from "lru-cache";
import type { Contract } from "./contracts/contract.js";
import { type Move, stencilAround } from "./differences.js";
import { EXACT } from "./methods/exact.js";
import { forwardOf, type Market } from "./methods/method.js";
import { type Dynamics, dynamicsFrom, dynamicsOf, scaled } from "./models/dynamics.js";
import { familyNamed } from "./models/families.js";
import { type Model, parameterNamed, parametersWith } from "./models/model.js";
import { labelOf, type Store } from "./store.js";

/** An at-the-money option changes by about this share of the spot times the change in its log return's deviation. */
export const AT_THE_MONEY = 0.4;

/** A parameter that hardly moves a vanilla is judged as if it moved it this much less than the volatility does. */
const SHAPE_EFFECT = 0.05;
const TIME_EFFECT = 0.5;

/** The bump of a vanilla's own Greeks, so that the two share their contours. */
const EFFECT_BUMP = 1e-4;

/** The standard deviation of the log return, up to 1. */
export function spreadOf({ volatility }: Dynamics, expiry: number): number {
  return Math.min(1, volatility * Math.sqrt(expiry)) || 1;
}

export class Input {
  private readonly bumped = new Map<number, Dynamics>();
  private effect: number | undefined;

  constructor(
    private readonly dynamics: Dynamics,
    private readonly expiry: number,
    /** The size of which a move is a share. */
    readonly natural: number,
    private readonly leastEffect: number,
    /** Omitted for time, which moves the contract instead. */
    private readonly dynamicsAt?: (share: number) => Dynamics,
  ) {}

  moveOf(market: Market, contract: Contract): Move {
    const { bumped, dynamicsAt } = this;
    return (share) => {
      // With no move the trade is the very same, so its work is not done again.
      if (share === 0) return { market, contract };
      if (!dynamicsAt) return { market, contract: { ...contract, expiry: contract.expiry * (1 - share) } };
      let dynamics = bumped.get(share);
      if (!dynamics) bumped.set(share, (dynamics = dynamicsAt(share)));
      return { market: { dynamics, spot: market.spot, store: market.store, unbumped: market.dynamics }, contract };
    };
  }

  /** How much a vanilla at the money changes over the natural size, as a share of its usual change for the volatility. */
  effectIn(store: Store): number {
    if (this.effect !== undefined) return this.effect;
    const { dynamics, expiry, leastEffect } = this;
    const market = { dynamics, spot: 1, store };
    const move = this.moveOf(market, { kind: "vanilla", type: "call", strike: forwardOf(market, expiry), expiry });
    const stencil = stencilAround(EFFECT_BUMP, move, (moved) => EXACT.value(moved.market, moved.contract, 0, Infinity));
    if (!stencil) return (this.effect = leastEffect);
    // Over a short time a jump model's options are worth much less than its volatility suggests.
    const change = Math.max(Math.abs(stencil.value), leastEffect * stencil.centre);
    return (this.effect = Math.min(1, change / (AT_THE_MONEY * spreadOf(dynamics, expiry))));
  }
}

/** Trades come sorted by model and expiry, so a few inputs are enough. */
const recent = new LRUCache<string, Input>({ max: 256 });

function shared(dynamics: Dynamics, expiry: number, name: string, build: () => Input): Input {
  const label = labelOf(dynamics, expiry, name);
  let input = recent.get(label);
  if (!input) recent.set(label, (input = build()));
  return input;
}

export function volatilityInput(dynamics: Dynamics, expiry: number): Input {
  const dynamicsAt = (share: number): Dynamics => scaled(dynamics, 1 + share);
  return shared(dynamics, expiry, "volatility", () => new Input(dynamics, expiry, dynamics.volatility, 1, dynamicsAt));
}

export function timeInput(dynamics: Dynamics, expiry: number): Input {
  return shared(dynamics, expiry, "time", () => new Input(dynamics, expiry, expiry, TIME_EFFECT));
}

export function parameterInput(model: Model, expiry: number, spelling: string): Input {
  const dynamics = dynamicsOf(model);
  const { name, domain, example } = parameterNamed(familyNamed(model.family), spelling);
  return shared(dynamics, expiry, name, () => {
    const parameters = parametersWith(model, [name]);
    const isRate = name === "r" || name === "q";
    const value = parameters[name];
    // A rate's natural size moves the forward by one standard deviation. Others that may be 0 borrow a typical one.
    const natural = isRate
      ? Math.min(1, spreadOf(dynamics, expiry) / expiry)
      : Math.max(Math.abs(value), domain === "positive" ? 0 : Math.abs(example));
    return new Input(dynamics, expiry, natural, isRate ? 1 : SHAPE_EFFECT, (share) => {
      const moved = value + share * natural;
      return dynamicsFrom(model.family, { ...parameters, [name]: moved }, `${model.text} with ${name}=${moved}`);
    });
  });
}
