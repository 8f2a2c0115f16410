/** Contracts with dates, priced on a lattice by following their terms back from expiry. Nothing here comes from src. */

export const evenDates = (count, T) => Array.from({ length: count }, (_, at) => (T * (at + 1)) / count);

export const call = (K) => (spot) => Math.max(spot - K, 0);
export const put = (K) => (spot) => Math.max(K - spot, 0);

/** Each date from expiry back, what happens on it, and the time since the date before. */
function datesBack(T, watched, exercisable) {
  const same = (a, b) => Math.abs(a - b) < 1e-12;
  const times = [T, ...watched, ...exercisable]
    .sort((a, b) => b - a)
    .filter((time, at, all) => at === 0 || !same(time, all[at - 1]));
  return times.map((time, at) => ({
    watch: watched.some((other) => same(time, other)),
    exercise: exercisable.some((other) => same(time, other)),
    step: time - (times[at + 1] ?? 0),
  }));
}

const larger = (first, second) => first.map((value, j) => Math.max(value, second[j]));

/** A vanilla, a barrier option or a touch, with one barrier or two. On a date the barrier comes before exercise. */
export function barrierValue(lattice, terms) {
  const {
    S,
    T,
    payoff,
    lower = 0,
    upper = Infinity,
    knock = "out",
    rebate = 0,
    watched = [],
    exercisable = [],
  } = terms;
  const paid = lattice.x.map((x) => payoff(S * Math.exp(x)));
  const inside = lattice.shareBetween(Math.log(lower / S), Math.log(upper / S));
  const rebates = paid.map(() => rebate);
  let [untouched, touched] = knock === "out" ? [paid, rebates] : [rebates, paid];
  for (const { watch, exercise, step } of datesBack(T, watched, exercisable)) {
    if (exercise && knock === "out") untouched = larger(untouched, paid);
    if (exercise && knock === "in") touched = larger(touched, paid);
    if (watch) untouched = untouched.map((value, j) => inside[j] * value + (1 - inside[j]) * touched[j]);
    untouched = lattice.stepBack(untouched, step);
    if (knock === "in") touched = lattice.stepBack(touched, step);
  }
  return untouched[lattice.middle];
}

/** A floating lookback is its extreme times a function of ln(spot / extreme), and a new extreme puts that at 0. */
export function floatingLookbackValue(lattice, { S, T, type, extreme = S, watched, exercisable = [] }) {
  const { x, middle } = lattice;
  const paid = x.map((at) => (type === "call" ? call : put)(1)(Math.exp(at)));
  const isRecord = (at) => (type === "call" ? at < 0 : at > 0);
  let values = paid;
  for (const { watch, exercise, step } of datesBack(T, watched, exercisable)) {
    if (exercise) values = larger(values, paid);
    if (watch) values = values.map((value, j, all) => (isRecord(x[j]) ? Math.exp(x[j]) * all[middle] : value));
    values = lattice.stepBack(values, step);
  }
  return extreme * lattice.valueAt(values, Math.log(S / extreme));
}

/** A fixed lookback with both states, a row of spots for each level of the extreme. It needs a coarse lattice. */
export function fixedLookbackValue(lattice, { S, K, T, type, extreme = S, watched, exercisable = [] }) {
  const { x, middle } = lattice;
  const [side, payoff] = type === "call" ? [1, call(K)] : [-1, put(K)];
  // An extreme short of the strike pays as one at the strike does, and so the kink falls on a node.
  const first = side * Math.max(side * extreme, side * K);
  const nodeOf = (level) => middle + side * level;
  // Stopping at half the reach caps what a jump round the circle can pay.
  const levels = middle / 2;
  const paid = Array.from({ length: levels }, (_, level) => payoff(first * Math.exp(x[nodeOf(level)])));
  let rows = paid.map((amount) => x.map(() => amount));
  for (const { watch, exercise, step } of datesBack(T, watched, exercisable)) {
    if (exercise) rows = rows.map((row, level) => row.map((value) => Math.max(value, paid[level])));
    const afterDate = (level, j) => rows[Math.min(Math.max(level, side * (j - middle)), levels - 1)][j];
    if (watch) rows = rows.map((row, level) => row.map((_, j) => afterDate(level, j)));
    rows = rows.map((row) => lattice.stepBack(row, step));
  }
  return lattice.valueAt(rows[0], Math.log(S / first));
}

/** An option, with payoff `outer` at T1, on the option with payoff `inner` at T2. */
export function compoundValue(lattice, { S, outer, T1, inner, T2 }) {
  const paid = lattice.x.map((x) => inner(S * Math.exp(x)));
  return lattice.stepBack(lattice.stepBack(paid, T2 - T1).map(outer), T1)[lattice.middle];
}
