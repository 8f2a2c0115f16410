/** The families' exponents from their definitions, kept apart from src so that the two cannot share a slip. */
import gammaln from "@stdlib/math-base-special-gammaln";

const sum = (...terms) => terms.reduce(([a, b], [c, d]) => [a + c, b + d]);
const scale = (k, [a, b]) => [k * a, k * b];
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const exp = ([a, b]) => [Math.exp(a) * Math.cos(b), Math.exp(a) * Math.sin(b)];
const log = ([a, b]) => [Math.log(Math.hypot(a, b)), Math.atan2(b, a)];
const power = (z, p) => exp(scale(p, log(z)));
/** a + k z, for real a and k. */
const line = (a, k, z) => sum([a, 0], scale(k, z));
const normal = (mean, deviation, z) => times(z, line(mean, deviation ** 2 / 2, z));

/** ln cos w for Im w ≥ 0, in a form that cannot overflow: −iw + ln((1 + exp(2iw)) / 2). */
const logCos = ([a, b]) => sum([b, -a], log(line(0.5, 0.5, exp([-2 * b, 2 * a]))));

/** ln E exp(z X) over a year, up to a constant and a drift. CGMY needs Y other than 0 and 1. */
const CUMULANTS = {
  BS: ({ sigma }, z) => normal(0, sigma, z),
  VG: ({ sigma, mu, kappa }, z) => scale(-1 / kappa, log(line(1, -kappa, normal(mu, sigma, z)))),
  NIG: ({ sigma, mu, kappa, alpha, beta, delta }, z) =>
    alpha === undefined
      ? scale(-1 / kappa, power(line(1, -2 * kappa, normal(mu, sigma, z)), 0.5))
      : scale(-delta, power(line(alpha ** 2 - beta ** 2, -2, normal(beta, 1, z)), 0.5)),
  CGMY: ({ C, G, M, Y }, z) =>
    scale((C * Math.exp(gammaln(2 - Y))) / (Y * (Y - 1)), sum(power(line(M, -1, z), Y), power(line(G, 1, z), Y))),
  MEIXNER: ({ alpha, beta, delta }, z) => scale(-2 * delta, logCos(line(beta / 2, alpha / 2, z))),
  MERTON: ({ sigma, lambda, jumpMean, jumpVol }, z) =>
    sum(normal(0, sigma, z), scale(lambda, exp(normal(jumpMean, jumpVol, z)))),
  KOU: ({ sigma, lambda, p, eta1, eta2 }, z) =>
    sum(
      normal(0, sigma, z),
      scale(lambda * p, power(line(1, -1 / eta1, z), -1)),
      scale(lambda * (1 - p), power(line(1, 1 / eta2, z), -1)),
    ),
};

export const parametersOf = (text) =>
  Object.fromEntries([...text.matchAll(/(\w+)=([^,)]+)/g)].map(([, name, value]) => [name, Number(value)]));

/**
 * Model text as its rates and two forms of its exponent, for X the risk-neutral log return over a year: `exponent` is
 * ln E exp(iuX) for u ≥ 0, and `logMoment` is ln E exp((re + i·im)X).
 */
export function readModel(text) {
  const parameters = parametersOf(text);
  const { r, q = 0 } = parameters;
  const own = CUMULANTS[text.split("(")[0]];
  const cumulant = (z) => own(parameters, z);
  const [atZero] = cumulant([0, 0]);
  const drift = r - q - (cumulant([1, 0])[0] - atZero);
  function logMoment(re, im = 0) {
    const [real, imaginary] = cumulant([re, Math.abs(im)]);
    return [real - atZero + drift * re, Math.sign(im) * imaginary + drift * im];
  }
  return { r, q, logMoment, exponent: (u) => logMoment(0, u) };
}
