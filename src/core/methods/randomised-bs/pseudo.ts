/**
 * The pseudo stock. Given τ(T) = u, its log price is Brownian motion over business time u with volatility σ and drift
 * μ + drift·T/u. It ends where the true stock does, but gets there continuously, with the drift spread over u.
 */
import type { Side } from "../../contracts/contract.js";
import { distanceTo, type European, type Passage } from "../../contracts/legs.js";
import { normalCdf } from "../../math/normal.js";
import type { Subordination } from "../../models/family.js";
import { GaussianSum } from "../black-scholes/gaussian.js";
import type { Engine, Estimate, Market, Order } from "../method.js";
import { gridFor, splitGridFor } from "./grid.js";

/**
 * Where τ(T) is tiny, a digital at half time is a step in the share, which no rule resolves. Its deviation is kept to
 * this many gaps at least: the step is then summed to 1e-4 of a node's weight, and elsewhere nothing changes.
 */
const LEAST_GAPS = 0.7;

export class PseudoStock implements Engine {
  constructor(
    private readonly market: Market,
    private readonly subordination: Subordination,
    private readonly expiry: number,
    private readonly level: number,
  ) {}

  european(leg: European, order: Order): Estimate {
    const logStrike = Math.log(leg.strike / this.market.spot);
    return this.average(order, (sum, weight, mean, deviation) =>
      sum.addEuropean(weight, leg, logStrike, mean, deviation),
    );
  }

  passage(leg: Passage, order: Order): Estimate {
    const [h, d] = [distanceTo(leg, this.market.spot), distanceTo(leg, leg.strike)];
    return this.average(order, (sum, weight, mean, deviation) => sum.addPassage(weight, leg, h, d, mean, deviation));
  }

  /** The probability of being on `side` of a price at business time τ(T/2). */
  halfTimeChance(side: Side, price: number): number {
    const { sigma, mu } = this.subordination;
    const { times, weights, shares, gaps } = splitGridFor(
      this.subordination,
      this.expiry,
      this.level,
      this.market.store,
    );
    const [drift, logPrice] = [this.market.dynamics.drift * this.expiry, Math.log(price / this.market.spot)];
    let chance = 0;
    for (let n = 0; n < times.length; n++) {
      const move = drift + mu * times[n];
      const deviation = Math.max(sigma * Math.sqrt(times[n] * shares[n]), LEAST_GAPS * gaps[n] * Math.abs(drift));
      chance += weights[n] * normalCdf((side * (move * shares[n] - logPrice)) / deviation);
    }
    return chance;
  }

  /** The expected payoff of the option struck at the spot, at business time τ(T/2). */
  halfTimeOption(side: Side): number {
    const { sigma, mu } = this.subordination;
    const { dynamics, spot, store } = this.market;
    const { times, weights, shares } = splitGridFor(this.subordination, this.expiry, this.level, store);
    const leg: European = { payoff: "vanilla", side, strike: spot };
    const sum = new GaussianSum(spot, 0);
    for (let n = 0; n < times.length; n++) {
      const mean = (dynamics.drift * this.expiry + mu * times[n]) * shares[n];
      sum.addEuropean(weights[n], leg, 0, mean, sigma * Math.sqrt(times[n] * shares[n]));
    }
    return sum.estimate.value;
  }

  private average(
    order: Order,
    add: (sum: GaussianSum, weight: number, mean: number, deviation: number) => void,
  ): Estimate {
    const { sigma, mu } = this.subordination;
    const { dynamics, spot, store } = this.market;
    const { times, weights } = gridFor(this.subordination, this.expiry, this.level, store);
    const sum = new GaussianSum(spot, order);
    for (let n = 0; n < times.length; n++) {
      add(sum, weights[n], dynamics.drift * this.expiry + mu * times[n], sigma * Math.sqrt(times[n]));
    }
    return sum.estimate;
  }
}
