import erfcx from "@stdlib/math-base-special-erfcx";

export const LOG_SQRT_TWO_PI = Math.log(2 * Math.PI) / 2;

/** N(u)·e^(u²/2) for u ≤ 0, to full relative accuracy however far out. */
export function scaledNormalTail(u: number): number {
  return erfcx(-u * Math.SQRT1_2) / 2;
}

/** e^exponent·N(u), finite whenever the product is, even if neither factor would be. */
export function expTimesNormal(exponent: number, u: number): number {
  // Beyond 8.3 the tail is under half a unit in the last place of 1.
  if (u > 8.3) return Math.exp(exponent);
  const logTail = exponent - (u * u) / 2;
  const tail = logTail < -745 ? 0 : Math.exp(logTail) * scaledNormalTail(-Math.abs(u));
  return u <= 0 ? tail : (exponent === 0 ? 1 : Math.exp(exponent)) - tail;
}

/** N(u), to full relative accuracy in the left tail. */
export function normalCdf(u: number): number {
  return expTimesNormal(0, u);
}

/** e^exponent·N′(u). */
export function expTimesDensity(exponent: number, u: number): number {
  return Math.exp(exponent - (u * u) / 2 - LOG_SQRT_TWO_PI);
}
