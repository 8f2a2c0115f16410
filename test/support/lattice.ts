import { readModel } from "./exponents.js";

/** The discrete Fourier transform in place, on a power of two of points. Swapping re and im inverts it, times n. */
function transform(re, im, cos, sin) {
  const n = re.length;
  for (let i = 1, j = 0; i < n; i++) {
    let bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i >= j) continue;
    const a = re[i];
    const b = im[i];
    re[i] = re[j];
    im[i] = im[j];
    re[j] = a;
    im[j] = b;
  }
  for (let half = 1; half < n; half *= 2) {
    for (let start = 0; start < n; start += 2 * half) {
      for (let i = start, k = 0; i < start + half; i++, k += n / (2 * half)) {
        const a = re[i + half] * cos[k] + im[i + half] * sin[k];
        const b = im[i + half] * cos[k] - re[i + half] * sin[k];
        re[i + half] = re[i] - a;
        im[i + half] = im[i] - b;
        re[i] += a;
        im[i] += b;
      }
    }
  }
}

/**
 * Even nodes of log return on a circle from −reach to reach, with 0 at the middle node, and the discounted
 * expectation over a step. The only errors are O(spacing²) at kinks and jumps, and what the tails carry round.
 */
export function createLattice(model, nodes, reach) {
  const { r, exponent } = readModel(model);
  const spacing = (2 * reach) / nodes;
  const middle = nodes / 2;
  const x = new Float64Array(nodes).map((_, j) => (j - middle) * spacing);
  const [cos, sin] = [Math.cos, Math.sin].map((f) => new Float64Array(middle).map((_, k) => f((Math.PI * k) / middle)));
  const exponents = Array.from({ length: middle + 1 }, (_, k) => exponent((Math.PI * k) / reach));
  const [factorRe, factorIm] = [new Float64Array(nodes), new Float64Array(nodes)];
  let factorStep = NaN;

  function prepare(step) {
    if (Math.abs(step - factorStep) < 1e-14) return;
    factorStep = step;
    exponents.forEach(([real, imaginary], k) => {
      // Fading the highest frequencies keeps a step that is nearly an atom from ringing, and moves no low moment.
      const size = Math.exp((real - r) * step - 20 * (k / middle) ** 4) / nodes;
      const mirror = (nodes - k) % nodes;
      factorRe[k] = factorRe[mirror] = size * Math.cos(imaginary * step);
      factorIm[k] = size * Math.sin(imaginary * step);
      factorIm[mirror] = -factorIm[k];
    });
  }

  function stepBack(values, step) {
    prepare(step);
    const [re, im] = [values.slice(), new Float64Array(nodes)];
    transform(re, im, cos, sin);
    for (let k = 0; k < nodes; k++) {
      const real = re[k] * factorRe[k] - im[k] * factorIm[k];
      im[k] = re[k] * factorIm[k] + im[k] * factorRe[k];
      re[k] = real;
    }
    transform(im, re, cos, sin);
    return re;
  }

  /** The share of each node's cell that lies between two log returns, which keeps a jump's error second order. */
  const shareBetween = (low, high) =>
    x.map((at) => Math.max(0, Math.min(high, at + spacing / 2) - Math.max(low, at - spacing / 2)) / spacing);

  function valueAt(values, at) {
    const j = Math.floor(at / spacing) + middle;
    return values[j] + ((values[j + 1] - values[j]) * (at - x[j])) / spacing;
  }

  return { x, middle, stepBack, shareBetween, valueAt };
}
