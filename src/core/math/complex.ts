/** Functions of a complex number that write into `out`, so that hot loops allocate nothing. Branches are principal. */
export interface Complex {
  re: number;
  im: number;
}

export function complex(re = 0.0, im = 0.0): Complex {
  return { re, im };
}

export function assign(re: number, im: number, out: Complex): void {
  out.re = re;
  out.im = im;
}

export function multiply(aRe: number, aIm: number, bRe: number, bIm: number, out: Complex): void {
  assign(aRe * bRe - aIm * bIm, aRe * bIm + aIm * bRe, out);
}

/** For a divisor between 1e-150 and 1e150 in size. */
export function divide(aRe: number, aIm: number, bRe: number, bIm: number, out: Complex): void {
  const scale = 1 / (bRe * bRe + bIm * bIm);
  assign((aRe * bRe + aIm * bIm) * scale, (aIm * bRe - aRe * bIm) * scale, out);
}

/** For a number between 1e-150 and 1e150 in size; several times faster than Math.hypot. */
export function modulus(re: number, im: number): number {
  return Math.sqrt(re * re + im * im);
}

export function exp(re: number, im: number, out: Complex): void {
  const size = Math.exp(re);
  if (size === 0) assign(0, 0, out);
  else assign(size * Math.cos(im), size * Math.sin(im), out);
}

/** e^z − 1, to full relative accuracy near 0. */
export function expm1(re: number, im: number, out: Complex): void {
  const growth = Math.expm1(re);
  const sin = Math.sin(im / 2);
  const cos = Math.cos(im / 2);
  assign(growth - 2 * sin * sin * (growth + 1), 2 * sin * cos * (growth + 1), out);
}

/** ln(1 + z), to full relative accuracy near 0. */
export function log1p(re: number, im: number, out: Complex): void {
  const excess = re * (2 + re) + im * im;
  const logSquare = excess > -0.5 ? Math.log1p(excess) : Math.log((1 + re) * (1 + re) + im * im);
  assign(logSquare / 2, Math.atan2(im, 1 + re), out);
}

export function sqrt(re: number, im: number, out: Complex): void {
  const large = Math.sqrt((modulus(re, im) + Math.abs(re)) / 2);
  const small = large === 0 ? 0 : Math.abs(im) / (2 * large);
  const sign = im < 0 ? -1 : 1;
  if (re >= 0) assign(large, sign * small, out);
  else assign(small, sign * large, out);
}
