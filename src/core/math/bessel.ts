/**
 * e^x·K₁(x) for x > 0, to about 1e-12: the trapezoid rule on ∫ e^(−2x·sinh²(t/2))·cosh t dt over t > 0, which
 * converges geometrically. Near 0 the first terms of the series are as good.
 */
export function scaledBesselK1(x: number): number {
  // 0.6159… is ½ + ln 2 less Euler's constant.
  if (x < 1e-3) return Math.exp(x) * (1 / x + (x / 2) * (Math.log(x) - 0.6159315156584124));
  const step = Math.min(0.25, 0.5 / Math.sqrt(x));
  let sum = 0.5;
  for (let t = step; ; t += step) {
    const excess = 2 * Math.sinh(t / 2) ** 2;
    if (x * excess > 36) return sum * step;
    sum += Math.exp(-x * excess) * (1 + excess);
  }
}
