/** Prices that owe nothing to the code under test. */

/** Φ(x) = 1/2 + φ(x)·(x + x³/3 + x⁵/(3·5) + …), good to about 1e-15 absolute. */
function normalCdf(x) {
  let sum = 0;
  for (let term = x, n = 3; sum + term !== sum; term *= (x * x) / n, n += 2) sum += term;
  return 0.5 + (sum * Math.exp(-0.5 * x * x)) / Math.sqrt(2 * Math.PI);
}

/** The Black-Scholes formula, with no dividends. */
export function call({ sigma, r }, spot, strike, years) {
  const deviation = sigma * Math.sqrt(years);
  const d1 = (Math.log(spot / strike) + r * years) / deviation + deviation / 2;
  return spot * normalCdf(d1) - strike * Math.exp(-r * years) * normalCdf(d1 - deviation);
}

/** Under Black-Scholes, by reflection in a barrier that is below both the spot and the strike. */
export function downAndOutCall(model, spot, strike, barrier, years) {
  const weight = (barrier / spot) ** ((2 * model.r) / model.sigma ** 2 - 1);
  return call(model, spot, strike, years) - weight * call(model, barrier ** 2 / spot, strike, years);
}

/** The sample's model DemoBS. */
export const BS = { sigma: 0.2, r: 0.03 };

/** From a separate, slow Wiener-Hopf implementation, run at two resolutions. Good to 1e-4. */
export const NIG = {
  text: "NIG(sigma=0.2, mu=-0.18, kappa=0.06, r=0.03)",
  upAndOutCall: { terms: [100, 92.97, 136.7, 1], price: 8.6286499104 },
  seasonedLookback: { terms: [100, 0.1, "put", "extreme", 103.9], price: 5.1350336008 },
};

/** For `expect.closeTo`: within 5e-5, half of what `exact` promises for a spot of 100. */
export const DIGITS = 4;
