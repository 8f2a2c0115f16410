/** The true value of each leg: closed forms under Black-Scholes, and otherwise Fourier and Wiener-Hopf integrals. */
import { distanceTo } from "../contracts/legs.js";
import type { Dynamics } from "../models/dynamics.js";
import { GaussianSum } from "./black-scholes/gaussian.js";
import { fourierEuropean } from "./fourier/european.js";
import type { Engine, Market } from "./method.js";
import { wienerHopfPassage } from "./wiener-hopf/passage.js";

export function isGaussian({ process }: Dynamics): boolean {
  return process.subordination?.clock === "calendar";
}

function transformEngine(market: Market, expiry: number): Engine {
  return {
    european: (leg, order, tolerance) => fourierEuropean(market, expiry, leg, order, tolerance),
    passage: (leg, order, tolerance) => wienerHopfPassage(market, expiry, leg, order, tolerance),
  };
}

function closedFormEngine(market: Market, expiry: number): Engine {
  const { dynamics, spot } = market;
  const [mean, deviation, carry] = [
    dynamics.drift * expiry,
    dynamics.volatility * Math.sqrt(expiry),
    dynamics.rate * expiry,
  ];
  return {
    european(leg, order) {
      const sum = new GaussianSum(spot, order);
      sum.addEuropean(1, leg, Math.log(leg.strike / spot), mean, deviation);
      return sum.estimate;
    },
    passage(leg, order, tolerance) {
      // Under a negative rate and little drift, the closed form for cash at the hit has no real arguments.
      const isReal = leg.atHit === 0 || mean * mean + 2 * carry * deviation * deviation >= 0;
      if (!isReal) return wienerHopfPassage(market, expiry, leg, order, tolerance);
      const sum = new GaussianSum(spot, order);
      const h = distanceTo(leg, spot);
      sum.addPassage(1, leg, h, distanceTo(leg, leg.strike), mean, deviation);
      if (leg.atHit !== 0) sum.addAtHit(leg, h, mean, deviation, carry);
      return sum.estimate;
    },
  };
}

export function exactEngine(market: Market, expiry: number): Engine {
  return (isGaussian(market.dynamics) ? closedFormEngine : transformEngine)(market, expiry);
}
