/**
 * Asians priced from their terms: S, T, type, K (omitted if floating), times (omitted if continuous), window, past and
 * average. Nothing here comes from src.
 */
import { readModel } from "./exponents.js";
import { integrate, nodesOver } from "./quadrature.js";

/** The call of the cell function for those terms, which may also have a `mean`. */
export function asianCall(model, { S, K, T, type, times, window, past, average, mean }) {
  const options = Object.entries({ schedule: times?.join(";"), window, past, average, mean });
  const trade = K === undefined ? ["ASIAN.FLOATING", model, S, T, type] : ["ASIAN.FIXED", model, S, K, T, type];
  return [...trade, ...options.filter(([, value]) => value !== undefined).flat()];
}

/** N even dates in the last `window` years. */
export const windowDates = (count, T, window = T) =>
  Array.from({ length: count }, (_, at) => T - window + (window * (at + 1)) / count);

/** The share of the average that is known, and stretches of time as [years, the share that is fixed after them]. */
function stretchesOf({ T, times, window = T, past = 0 }) {
  const whole = past + (times?.length ?? window);
  // The exponent bends sharply where its argument is small, so the panels shrink towards both ends.
  const ends = [0, 1e-3, 0.01, 0.1, 0.5, 0.9, 0.99, 0.999, 1];
  const stretches = times
    ? [...times, T].map((time, at) => [time - (times[at - 1] ?? 0), (times.length - at) / whole])
    : [
        [T - window, window / whole],
        ...nodesOver(ends).map(([left, span]) => [span * window, (left * window) / whole]),
      ];
  return { known: past / whole, stretches };
}

/**
 * A geometric Asian exchanges two exponentials of the path, e^A for the average and e^B for the strike or the final
 * price, and E min(e^A, e^B) = (1/π) ∫ Re E e^((½ + iu)A + (½ − iu)B) / (u² + ¼) du over u > 0.
 */
export function geometricValue(model, terms) {
  const { S, K, T, type, average = S } = terms;
  const { r, logMoment } = readModel(model);
  const { known, stretches } = stretchesOf(terms);
  const [a, b] = [known * Math.log(average) + (1 - known) * Math.log(S), Math.log(K ?? S)];
  const inB = K === undefined ? 1 : 0;
  function moment(share, u) {
    let [re, im] = [share * a + (1 - share) * b, u * (a - b)];
    for (const [years, inA] of stretches) {
      const [real, imaginary] = logMoment(share * inA + (1 - share) * inB, u * (inA - inB));
      re += years * real;
      im += years * imaginary;
    }
    return { size: Math.exp(re), real: Math.exp(re) * Math.cos(im) };
  }
  let least = 0;
  // Under VG the integrand falls only as a power. What is left out is about 1e-7 of the spot, unless A − B is sure.
  for (let from = 0, to = 0.5; from === 0 || (moment(0.5, from).size > 1e-7 * S * from && from < 2e4); to *= 2) {
    least += integrate((u) => moment(0.5, u).real / (u * u + 0.25), [from, to], 16) / Math.PI;
    from = to;
  }
  const receivesAverage = (type === "call") === (K !== undefined);
  return Math.exp(-r * T) * (moment(receivesAverage ? 1 : 0, 0).real - least);
}

/** The discounted mean of what the arithmetic call pays less what the put pays. */
export function callLessPut(model, terms) {
  const { S, K, T, times, window = T, past = 0, average = 0 } = terms;
  const { r, q } = readModel(model);
  const forward = (time) => S * Math.exp((r - q) * time);
  const toCome = times ? times.reduce((sum, time) => sum + forward(time), 0) : integrate(forward, [T - window, T], 5);
  const mean = (past * average + toCome) / (past + (times?.length ?? window));
  return Math.exp(-r * T) * (K === undefined ? forward(T) - mean : mean - K);
}

/** By the cubic through the four nearest nodes. */
function cubicAt({ x, middle }, values, at) {
  const position = at / (x[1] - x[0]) + middle;
  const j = Math.max(1, Math.min(x.length - 3, Math.floor(position)));
  const t = position - j;
  const outer = (t * (t - 1) * ((t + 1) * values[j + 2] - (t - 2) * values[j - 1])) / 6;
  return outer + ((t + 1) * (t - 2) * ((t - 1) * values[j] - t * values[j + 1])) / 2;
}

/**
 * A put on a fixed strike is worth R·g(ln(c·S/R)), for R what is left of the strike and c the weight of the fixings to
 * come, which keeps the kink near the lattice's middle. A fixing takes weight·S from R.
 */
function fixedPut(lattice, { S, T, times, weight }, strikeLeft, r) {
  if (strikeLeft <= 0) return 0;
  const { x } = lattice;
  const edge = -x[0] / 2;
  const discount = Math.exp(-r * (T - times.at(-1)));
  let read = () => discount;
  for (let at = times.length - 1; at >= 0; at--) {
    const toCome = times.length - at;
    const fixed = x.map((here) => {
      const left = 1 - Math.exp(here) / toCome;
      return left > 0 ? left * read(here + Math.log((1 - 1 / toCome) / left)) : 0;
    });
    const before = times[at - 1] ?? 0;
    const values = lattice.stepBack(fixed, times[at] - before);
    const sure = Math.exp(-r * (T - before));
    const shortfall = sure - cubicAt(lattice, values, -edge);
    // The circle spoils both ends. Far up the put is worthless, and far down it is linear in the spot.
    read = (here) =>
      here > edge ? 0 : here < -edge ? sure - shortfall * Math.exp(here + edge) : cubicAt(lattice, values, here);
  }
  return strikeLeft * read(Math.log((times.length * weight * S) / strikeLeft));
}

/** A floating put is worth A·g(ln(S/A)), for A the average so far. With no past, any A will do before the first fixing. */
function floatingPut(lattice, { S, T, times, weight }, share, average) {
  const { x } = lattice;
  const paid = (at) => Math.max(0, 1 - Math.exp(at));
  const wait = T - times.at(-1);
  const last = wait > 1e-12 ? lattice.stepBack(x.map(paid), wait) : undefined;
  let read = last ? (at) => cubicAt(lattice, last, at) : paid;
  for (let at = times.length - 1; at >= 0; at--) {
    const newest = weight / (share + (at + 1) * weight);
    const fixed = x.map((here) => {
      const spot = Math.exp(Math.min(here, -0.75 * x[0]));
      const mean = 1 - newest + newest * spot;
      return mean * read(Math.log(spot / mean));
    });
    const values = lattice.stepBack(fixed, times[at] - (times[at - 1] ?? 0));
    read = (here) => cubicAt(lattice, values, here);
  }
  return average * read(Math.log(S / average));
}

/** An arithmetic Asian on a lattice of the same model. A continuous one is the limit of 24 and 48 midpoints. */
export function arithmeticValue(lattice, model, terms) {
  const { S, K, T, type, times, window = T, past = 0, average = S } = terms;
  const { r } = readModel(model);
  const share = past / (past + (times?.length ?? window));
  function putOn(dates) {
    const fixings = { S, T, times: dates, weight: (1 - share) / dates.length };
    return K === undefined
      ? floatingPut(lattice, fixings, share, average)
      : fixedPut(lattice, fixings, K - share * average, r);
  }
  const midpoints = (count) => windowDates(count, T, window).map((time) => time - window / (2 * count));
  const put = times ? putOn(times) : (4 * putOn(midpoints(48)) - putOn(midpoints(24))) / 3;
  return type === "put" ? put : put + callLessPut(model, terms);
}
