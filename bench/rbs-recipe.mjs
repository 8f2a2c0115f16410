// A down-and-out call under NIG as Miyachi, Shiraya and Yamazaki (2019) compute it: trapezoids over a fixed range of
// business time, with nothing kept from one trade to the next.
import erfcx from "@stdlib/math-base-special-erfcx";
import { warmMedian, worstError } from "./measure.mjs";

/** The paper's range for a year with kappa 0.06. It takes 64 trapezoids; fewer are tried first. */
const [FIRST, LAST] = [0.001, 3];
const TRAPEZOIDS = [16, 24, 32, 48, 64];

function normalCdf(x) {
  const tail = 0.5 * Math.exp(-0.5 * x * x) * erfcx(Math.abs(x) * Math.SQRT1_2);
  return x < 0 ? tail : 1 - tail;
}

/** Business times after `years`, each with its weight under the inverse Gaussian law. */
function clock(kappa, years, trapezoids) {
  const step = (LAST - FIRST) / trapezoids;
  return Array.from({ length: trapezoids + 1 }, (_, i) => {
    const u = FIRST + i * step;
    const density = (years * Math.exp(-((u - years) ** 2) / (2 * kappa * u))) / Math.sqrt(2 * Math.PI * kappa * u ** 3);
    return { u, weight: density * step * (i % trapezoids === 0 ? 0.5 : 1) };
  });
}

/** The expected payoff, by reflection, when the log return is Brownian with this mean and variance at the end. */
function brownianPayoff({ S, K, B }, mean, variance) {
  const deviation = Math.sqrt(variance);
  const above = (spot) => {
    const d = (Math.log(spot / Math.max(K, B)) + mean) / deviation;
    return spot * Math.exp(mean + variance / 2) * normalCdf(d + deviation) - K * normalCdf(d);
  };
  const image = above((B * B) / S);
  return above(S) - (image === 0 ? 0 : (B / S) ** ((2 * mean) / variance) * image);
}

function price({ sigma, mu, kappa, r, q }, trade, trapezoids) {
  const { S, B, T } = trade;
  const drift = T * (r - q - (1 - Math.sqrt(1 - kappa * (2 * mu + sigma ** 2))) / kappa);
  const room = Math.log(S / B);
  let [primary, alive, pseudoAlive] = [0, 0, 0];
  for (const { u, weight } of clock(kappa, T, trapezoids)) {
    primary += weight * brownianPayoff(trade, drift + mu * u, sigma ** 2 * u);
  }
  const half = clock(kappa, T / 2, trapezoids);
  for (const { u, weight } of half) {
    const [centre, deviation] = [room + mu * u, sigma * Math.sqrt(u)];
    alive += weight * normalCdf((centre + drift / 2) / deviation);
    for (const rest of half) {
      pseudoAlive += weight * rest.weight * normalCdf((centre + (drift * u) / (u + rest.u)) / deviation);
    }
  }
  return (Math.exp(-r * T) * primary * alive) / pseudoAlive;
}

/** Answers a request as a peer in Python does. */
export async function byRecipe({ model, options, trades, references, accuracy }) {
  if (options.method !== "RBS") return undefined;
  const prices = (trapezoids) => trades.map((trade) => price(model, trade, trapezoids));
  const errorAt = (trapezoids) => worstError(prices(trapezoids), references);
  const trapezoids = TRAPEZOIDS.find((count) => errorAt(count) <= accuracy) ?? TRAPEZOIDS.at(-1);
  const ms = await warmMedian(() => {
    const start = performance.now();
    return { prices: prices(trapezoids), ms: performance.now() - start };
  });
  return { peer: "The paper's recipe", engine: `${trapezoids} trapezoids`, ms, error: errorAt(trapezoids) };
}
