import { parametersOf } from "./exponents.js";

/**
 * A knock-out between two barriers that are watched continuously, under BS or KOU, by explicit differences.
 * The barriers lie `below` and `above` the spot in log price, each a whole number of `spacing`.
 */
function onGrid(model, { S, T, below, above, payoff, rebate = 0, exercise = 1 }, spacing) {
  const { sigma, r, q = 0, lambda = 0, p = 0, eta1 = 2, eta2 = 2 } = parametersOf(model);
  const [start, last] = [below, below + above].map((distance) => Math.round(distance / spacing));
  const paid = new Float64Array(last + 1).map((_, j) => payoff(S * Math.exp((j - start) * spacing)));
  const drift = r - q - sigma ** 2 / 2 - lambda * (p / (eta1 - 1) - (1 - p) / (eta2 + 1));
  const [diffusion, flow] = [sigma ** 2 / (2 * spacing ** 2), drift / (2 * spacing)];
  const jumpBelow = (cells) =>
    cells < 0 ? (1 - p) * Math.exp(eta2 * cells * spacing) : 1 - p * Math.exp(-eta1 * cells * spacing);
  const landing = Array.from(paid, (_, j) =>
    paid.map((_, k) => jumpBelow(Math.min(k + 0.5, last) - j) - jumpBelow(Math.max(k - 0.5, 0) - j)),
  );

  const isAmerican = exercise === "american";
  const dates = isAmerican ? 1 : exercise;
  const steps = dates * Math.ceil((6 * diffusion * T) / dates);
  // An American holder whom the price carries up to a barrier exercises just short of it.
  let values = paid.map((value, j) => (j % last > 0 ? value : Math.max(rebate, isAmerican ? value : 0)));
  let next = values.slice();
  for (let step = 1; step <= steps; step++) {
    const mayExercise = isAmerican || (step < steps && step % (steps / dates) === 0);
    for (let j = 1; j < last; j++) {
      let change = (diffusion + flow) * values[j + 1] + (diffusion - flow) * values[j - 1];
      change += lambda * rebate - (2 * diffusion + r + lambda) * values[j];
      for (let k = 0; lambda > 0 && k <= last; k++) change += lambda * landing[j][k] * (values[k] - rebate);
      next[j] = Math.max(values[j] + (change * T) / steps, mayExercise ? paid[j] : 0);
    }
    [values, next] = [next, values];
  }
  return values[start];
}

/** The error is of the second order, so two grids remove most of it. */
export function corridorValue(model, terms, spacing) {
  return (4 * onGrid(model, terms, spacing / 2) - onGrid(model, terms, spacing)) / 3;
}
