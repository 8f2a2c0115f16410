/** The sum along a Fourier contour, two nodes at a time. Its TypeScript form is in core/methods/fourier/integral.ts. */
import { exp, polar } from "./lanes/elementary";
import { add, addProduct, mul, sub, total } from "./lanes/pairs";

/** As core/methods/fourier/contour.ts lays a node out. */
const NODE_BYTES: usize = 7 * 8;

/** Where `exp` stops falling. Below it a term is 0. */
const UNDERFLOW: f64 = -708;

const WAVE = memory.data(32, 16);

/** One of the numbers of a node, beside the same of the next node. */
function across(node: usize, index: usize): v128 {
  return v128.load64_lane(node + NODE_BYTES + 8 * index, v128.load64_zero(node + 8 * index), 1);
}

/**
 * Sums over an even number of nodes, until a term is `negligible` beside the sizes so far. Stores at `out` the sum, the
 * sum with alternating signs, the sum of the sizes, the rounding, and the last two sizes, which are 0 if the sum ended early.
 */
export function sumAlong(
  points: usize,
  nodes: i32,
  zPower: f64,
  lessOnePower: f64,
  xi: f64,
  shift: f64,
  negligible: f64,
  out: usize,
): void {
  const one = f64x2.splat(1);
  const xis = f64x2.splat(xi);
  let sums = f64x2.splat(0);
  let totals = sums;
  let roundings = sums;
  let sizes = sums;
  for (let at = points, end = points + NODE_BYTES * nodes; at < end; at += 2 * NODE_BYTES) {
    const zRe = across(at, 0);
    const zIm = across(at, 1);
    let re = across(at, 2);
    let im = across(at, 3);
    let divisor = one;
    for (let pole = 0; pole < 2; pole++) {
      const power = pole == 0 ? zPower : lessOnePower;
      if (power == 0) continue;
      // Dividing is multiplying by the conjugate, over the square of the modulus.
      const factorRe = pole == 0 ? zRe : sub(zRe, one);
      const factorIm = mul(f64x2.splat(power), zIm);
      const next = sub(mul(re, factorRe), mul(im, factorIm));
      im = addProduct(mul(im, factorRe), re, factorIm);
      re = next;
      if (power < 0) divisor = mul(divisor, addProduct(mul(factorRe, factorRe), zIm, zIm));
    }
    const growth = across(at, 4);
    const turn = across(at, 5);
    const exponent = add(sub(growth, mul(zRe, xis)), f64x2.splat(shift));
    const scale = v128.andnot(f64x2.div(exp(exponent), divisor), f64x2.lt(exponent, f64x2.splat(UNDERFLOW)));
    polar(scale, sub(turn, mul(zIm, xis)), WAVE);
    sums = add(sums, sub(mul(re, v128.load(WAVE)), mul(im, v128.load(WAVE, 16))));
    sizes = mul(scale, f64x2.sqrt(addProduct(mul(re, re), im, im)));
    totals = add(totals, sizes);
    const parts = addProduct(add(f64x2.abs(growth), f64x2.abs(turn)), add(f64x2.abs(zRe), zIm), f64x2.abs(xis));
    roundings = addProduct(roundings, sizes, add(one, parts));
    const size = f64x2.extract_lane(sizes, 1);
    const least = negligible * total(totals);
    if (size <= least && size * f64x2.extract_lane(exp(across(at, 6)), 1) <= least) {
      sizes = f64x2.splat(0);
      break;
    }
  }
  store<f64>(out, total(sums));
  store<f64>(out, f64x2.extract_lane(sums, 0) - f64x2.extract_lane(sums, 1), 8);
  store<f64>(out, total(totals), 16);
  store<f64>(out, total(roundings), 24);
  v128.store(out, sizes, 32);
}
