/** Convolution by the fast Fourier transform, on split real and imaginary parts whose length is a power of 2. */
import { openWorkspace } from "../compiled/fft.js";

/** cos and −sin of πk/half for each stage, at half + k. */
let twiddles = { cos: new Float64Array(0), sin: new Float64Array(0) };

function twiddlesFor(length: number): typeof twiddles {
  if (twiddles.cos.length >= length) return twiddles;
  twiddles = { cos: new Float64Array(length), sin: new Float64Array(length) };
  for (let half = 1; half < length; half *= 2) {
    for (let k = 0; k < half; k++) {
      twiddles.cos[half + k] = Math.cos((Math.PI * k) / half);
      twiddles.sin[half + k] = -Math.sin((Math.PI * k) / half);
    }
  }
  return twiddles;
}

/** Leaves the spectrum in bit-reversed order, which a convolution never needs to undo. */
export function transform(re: Float64Array, im: Float64Array): void {
  const { cos, sin } = twiddlesFor(re.length);
  for (let half = re.length >> 1; half >= 1; half >>= 1) {
    for (let start = 0; start < re.length; start += 2 * half) {
      for (let a = start, b = start + half, k = half; k < 2 * half; a++, b++, k++) {
        const gapRe = re[a] - re[b];
        const gapIm = im[a] - im[b];
        re[a] += re[b];
        im[a] += im[b];
        re[b] = gapRe * cos[k] - gapIm * sin[k];
        im[b] = gapRe * sin[k] + gapIm * cos[k];
      }
    }
  }
}

function untransform(re: Float64Array, im: Float64Array): void {
  const { cos, sin } = twiddlesFor(re.length);
  for (let half = 1; half < re.length; half *= 2) {
    for (let start = 0; start < re.length; start += 2 * half) {
      for (let a = start, b = start + half, k = half; k < 2 * half; a++, b++, k++) {
        const turnedRe = re[b] * cos[k] + im[b] * sin[k];
        const turnedIm = im[b] * cos[k] - re[b] * sin[k];
        re[b] = re[a] - turnedRe;
        im[b] = im[a] - turnedIm;
        re[a] += turnedRe;
        im[a] += turnedIm;
      }
    }
  }
}

/** Replaces a sequence by its circular convolution with another, which has been through `transform` and never changes. */
export function convolve(re: Float64Array, im: Float64Array, byRe: Float64Array, byIm: Float64Array): void {
  const workspace = re.length > 1 && openWorkspace();
  if (!workspace) return convolveHere(re, im, byRe, byIm);
  const { cos, sin } = twiddlesFor(re.length);
  const [cosAt, sinAt, byReAt, byImAt] = [cos, sin, byRe, byIm].map((array) => workspace.resident(array));
  const [reAt, imAt] = [workspace.put(re), workspace.put(im)];
  workspace.kernels.convolve(reAt, re.length, byReAt, byImAt, cosAt, sinAt);
  workspace.take(reAt, re);
  workspace.take(imAt, im);
}

function convolveHere(re: Float64Array, im: Float64Array, byRe: Float64Array, byIm: Float64Array): void {
  transform(re, im);
  const scale = 1 / re.length;
  for (let n = 0; n < re.length; n++) {
    const product = (re[n] * byRe[n] - im[n] * byIm[n]) * scale;
    im[n] = (re[n] * byIm[n] + im[n] * byRe[n]) * scale;
    re[n] = product;
  }
  untransform(re, im);
}
