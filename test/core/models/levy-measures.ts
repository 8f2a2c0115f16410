// Each family's Lévy density, and integrals against it. They share no formula with the exponents in src.

/** The trapezoid rule in ln|x| converges geometrically, even where a density is singular at 0. */
const STEP = 0.01;
const SIZES = Array.from({ length: 7400 }, (_, at) => Math.exp(-70 + at * STEP));

/** e^w less the first `skipped` terms of its series. */
function remainder(re, im, skipped) {
  if (Math.hypot(re, im) > 0.5) {
    const linear = skipped - 1;
    return [Math.exp(re) * Math.cos(im) - 1 - linear * re, Math.exp(re) * Math.sin(im) - linear * im];
  }
  let [termRe, termIm, sumRe, sumIm] = [1, 0, 0, 0];
  for (let n = 1; n < 18; n++) {
    const nextRe = (termRe * re - termIm * im) / n;
    termIm = (termRe * im + termIm * re) / n;
    termRe = nextRe;
    if (n < skipped) continue;
    sumRe += termRe;
    sumIm += termIm;
  }
  return [sumRe, sumIm];
}

function measure(density) {
  const nodes = SIZES.flatMap((size) => [size, -size].map((x) => ({ x, mass: density(x) * size * STEP })));
  const held = nodes.filter(({ x, mass }) => mass * x * x > 1e-25 || (Math.abs(x) > 1 && mass > 0));
  const integral = (integrand) => {
    const sum = [0, 0];
    for (const { x, mass } of held) integrand(x).forEach((part, at) => (sum[at] += mass * part));
    return sum;
  };
  return {
    /** ∫(e^(zx) − 1 − zx) ν(dx) */
    compensated: (re, im) => integral((x) => remainder(re * x, im * x, 2)),
    /** ∫x(e^(zx) − 1) ν(dx) */
    slope: (re, im) => integral((x) => remainder(re * x, im * x, 1).map((part) => x * part)),
    moment: (n) => integral((x) => [x ** n])[0],
  };
}

/** e^x·K₁(x) = ∫ e^(x(1 − cosh t))·cosh t dt over t > 0. */
function scaledBesselK1(x) {
  const step = Math.min(0.2, 0.4 / Math.sqrt(x));
  let sum = 0.5;
  for (let t = step; x * (Math.cosh(t) - 1) < 45; t += step) sum += Math.exp(x * (1 - Math.cosh(t))) * Math.cosh(t);
  return sum * step;
}

export const NO_JUMPS = measure(() => 0);

export function vg(sigma, mu, kappa) {
  const decay = Math.sqrt(mu ** 2 + (2 * sigma ** 2) / kappa);
  return measure((x) => Math.exp((mu * x - decay * Math.abs(x)) / sigma ** 2) / (kappa * Math.abs(x)));
}

export function nig(alpha, beta, delta) {
  return measure((x) => {
    const size = Math.abs(x);
    return ((alpha * delta) / (Math.PI * size)) * Math.exp(beta * x - alpha * size) * scaledBesselK1(alpha * size);
  });
}

export function cgmy(C, G, M, Y) {
  return measure((x) => (C * Math.exp(x > 0 ? -M * x : G * x)) / Math.abs(x) ** (1 + Y));
}

export function meixner(alpha, beta, delta) {
  return measure((x) => (delta * Math.exp((beta * x) / alpha)) / (x * Math.sinh((Math.PI * x) / alpha)));
}

export function merton(lambda, mean, deviation) {
  return measure(
    (x) => (lambda * Math.exp(-(((x - mean) / deviation) ** 2) / 2)) / (deviation * Math.sqrt(2 * Math.PI)),
  );
}

export function kou(lambda, p, eta1, eta2) {
  return measure((x) => lambda * (x > 0 ? p * eta1 * Math.exp(-eta1 * x) : (1 - p) * eta2 * Math.exp(eta2 * x)));
}
