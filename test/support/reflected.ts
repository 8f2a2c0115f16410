/**
 * An American floating-strike put under Black-Scholes, by explicit differences in x = ln(maximum/S), where it is worth
 * so many shares and is level at 0. It gives the value for a spot of 1 at each multiple of `spacing`.
 */
export function americanLookbackPut({ sigma, r, T }, spacing, cells) {
  const paid = new Float64Array(cells + 1).map((_, j) => Math.expm1(j * spacing));
  const [diffusion, flow] = [sigma ** 2 / (2 * spacing ** 2), -(r + sigma ** 2 / 2) / (2 * spacing)];
  const steps = Math.ceil(6 * diffusion * T);
  let [values, next] = [paid.slice(), paid.slice()];
  for (let step = 0; step < steps; step++) {
    for (let j = 0; j < cells; j++) {
      const change =
        (diffusion + flow) * values[j + 1] + (diffusion - flow) * values[Math.abs(j - 1)] - 2 * diffusion * values[j];
      next[j] = Math.max(paid[j], values[j] + (change * T) / steps);
    }
    [values, next] = [next, values];
  }
  return values;
}
