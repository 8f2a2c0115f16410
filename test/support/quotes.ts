/** Option quotes and price histories from a model, by code that shares nothing with the product. */
import { readModel } from "./exponents.js";

export const SPOT = 100;

/** A call by Lewis's formula, on the trapezoid rule. It needs a law that is smooth at expiry. */
export function callPrice(model, strike, expiry) {
  const { r, q, logMoment } = readModel(model);
  const [x, step] = [Math.log(SPOT / strike), 0.1];
  let sum = 0;
  for (let u = step / 2, size = 1; size > 1e-13; u += step) {
    const [re, im] = logMoment(0.5, u);
    size = Math.exp(expiry * re) / (u * u + 0.25);
    sum += size * Math.cos(expiry * im + u * x);
  }
  return SPOT * Math.exp(-q * expiry) - (Math.sqrt(SPOT * strike) * Math.exp(-r * expiry) * sum * step) / Math.PI;
}

/** A call and a put at each of nine strikes an expiry. */
export function chainOf(model, expiries = [0.5, 1, 2]) {
  const { r, q } = readModel(model);
  return expiries.flatMap((expiry) =>
    [70, 80, 88, 94, 100.5, 106, 113, 122, 135].flatMap((strike) => {
      const call = callPrice(model, strike, expiry);
      const put = call - SPOT * Math.exp(-q * expiry) + strike * Math.exp(-r * expiry);
      return [
        { expiry, strike, type: "call", price: call },
        { expiry, strike, type: "put", price: put },
      ];
    }),
  );
}

/** Park and Miller's generator. */
export function uniforms(seed) {
  let state = seed;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** Daily prices under Merton's model, with a drift of their own. */
export function mertonHistory({ sigma, lambda, jumpMean, jumpVol }, drift, count, seed) {
  const uniform = uniforms(seed);
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const prices = [SPOT];
  while (prices.length <= count) {
    let move = drift / 252 + (sigma * normal()) / Math.sqrt(252);
    for (let time = -Math.log(uniform()); time < lambda / 252; time -= Math.log(uniform())) {
      move += jumpMean + jumpVol * normal();
    }
    prices.push(prices.at(-1) * Math.exp(move));
  }
  return prices;
}

export const logReturns = (prices) => prices.slice(1).map((price, n) => Math.log(price / prices[n]));
