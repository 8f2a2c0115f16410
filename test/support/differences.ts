import { price } from "./cells.js";
import { expectNear } from "./comparisons.js";
import { parametersOf } from "./exponents.js";

/** Delta's stated accuracy, and 0.1% of the gamma, theta, vega and rho of a year's Asian at the money. */
const ACCURACY = { delta: 1e-4, gamma: 2e-5, theta: 4e-3, vega: 2e-2, rho: 2e-2 };

/** Under BS or NIG, the model with its total volatility and its rate moved. */
function movedModel(model, { volatility = 0, rate = 0 }) {
  const { sigma, mu = 0, kappa = 0, r, q } = parametersOf(model);
  const scale = 1 + volatility / Math.sqrt(sigma ** 2 + mu ** 2 * kappa);
  const rest = `sigma=${sigma * scale}, r=${r + rate}, q=${q})`;
  return kappa ? `NIG(mu=${mu * scale}, kappa=${kappa}, ${rest}` : `BS(${rest}`;
}

/**
 * Holds a trade's Greeks to the differences of a reference, `valueOf(model, terms)`. `later(terms, years)` gives the
 * terms once time has passed, and is only asked to go forwards.
 */
export async function expectGreeks({ model, terms, callOf, valueOf, later }) {
  const at = ({ spot = 0, time = 0, ...moves }) =>
    valueOf(movedModel(model, moves), { ...(time ? later(terms, time) : terms), S: terms.S + spot });
  const here = at({});
  const central = (what, step) => {
    const [a, b, d, e] = [-2, -1, 1, 2].map((steps) => at({ [what]: steps * step }));
    return [(8 * (d - b) - (e - a)) / (12 * step), (16 * (b + d) - 30 * here - (a + e)) / (12 * step ** 2)];
  };
  const [delta, gamma] = central("spot", 0.5);
  const step = 0.002;
  const theta = (4 * at({ time: step }) - at({ time: 2 * step }) - 3 * here) / (2 * step);
  const [[vega], [rho]] = [central("volatility", 0.003), central("rate", 0.002)];
  for (const [greek, wanted] of Object.entries({ delta, gamma, theta, vega, rho })) {
    expectNear(await price(...callOf(model, terms), "output", greek), wanted, ACCURACY[greek], greek);
  }
}
