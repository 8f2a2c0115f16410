// The jobs that stand beside a peer. A job is one cell call, as data from which a peer can price the same trades.

/** Evenly spread but in no order, by an irrational stride. */
export const scattered = (length, low, high, stride) =>
  Array.from({ length }, (_, i) => low + (high - low) * (((i + 1) * stride) % 1));

export const BS = { family: "BS", sigma: 0.2, r: 0.05, q: 0.02 };
export const NIG = { family: "NIG", delta: 0.5, alpha: 15, beta: -5, r: 0.05, q: 0.02 };
export const VG = { family: "VG", sigma: 0.2, mu: -0.18, kappa: 0.06, r: 0.03, q: 0 };
const MERTON = { family: "MERTON", sigma: 0.15, lambda: 0.4, jumpMean: -0.12, jumpVol: 0.18, r: 0.05, q: 0.02 };
/** The tails of a fit to a real chain. */
export const HEAVY_VG = { family: "VG", sigma: 0.14, mu: -0.12, kappa: 1.8, r: 0.04, q: 0.01 };
/** The NIG of the paper that proposes RBS. */
export const PAPERS_NIG = { family: "NIG", sigma: 0.2, mu: -0.18, kappa: 0.06, r: 0.03, q: 0 };

/** `bump` is added to the first parameter. */
export function modelText({ family, ...parameters }, bump = 0) {
  const pairs = Object.entries(parameters).map(([name, value], at) => `${name}=${at === 0 ? value + bump : value}`);
  return `${family}(${pairs.join(", ")})`;
}

/** `terms` are the function's arguments after the model, in order. A list among them has a value for each trade. */
export function callOf({ contract, model, terms, options }, bump = 0) {
  const args = Object.values(terms).map((term) => (Array.isArray(term) ? term.map((value) => [value]) : term));
  return [contract, modelText(model, bump), ...args, ...Object.entries(options).flat()];
}

/** A job for each of its trades. */
export function tradesOf(job) {
  const terms = Object.entries(job.terms);
  const length = Math.max(...terms.map(([, term]) => (Array.isArray(term) ? term.length : 1)));
  return Array.from({ length }, (_, at) => ({
    ...job,
    terms: Object.fromEntries(terms.map(([name, term]) => [name, Array.isArray(term) ? term[at] : term])),
  }));
}

const [S, K, B, T] = [100, 100, 90, 1];
const strikes = scattered(1000, 85, 115, Math.SQRT2);
const barriers = scattered(1000, 70, 97, Math.E);
const expiries = strikes.map((_, i) => (1 + ((7 * i) % 50)) / 25);
const strip = Array.from({ length: 100 }, (_, i) => 50 + i);

const job = (contract, model, terms, options = {}) => ({ contract, model, terms, options });
const call = (model, K) => job("VANILLA.CALL", model, { S, K, T });
const put = (model, K, exercise) => job("VANILLA.PUT", model, { S, K, T }, { exercise });
const barrier = (model, K, B, options) => job("DOC", model, { S, K, B, T }, options);
const corridor = (model, K, options) =>
  job("DOUBLEBARRIER", model, { S, K, lower: 80, upper: 120, T, type: "call" }, options);
const lookback = (model, K, options) => job("LOOKBACK.FIXED", model, { S, K, T, type: "call" }, options);
const asian = (model, K, options) => job("ASIAN.FIXED", model, { S, K, T, type: "call" }, options);

const DAILY = { monitoring: 252 };
const WEEKLY = { monitoring: 52 };
const FROM_TODAY = { ...WEEKLY, past: 1, average: S };
const RBS = { method: "RBS" };

/** A peer that shares nothing among trades prices this many of them, and its time is scaled to them all. */
const sample = 10;
/** An American's default tolerance is looser than the accuracy that peers are held to. */
const tolerance = 1e-6;

const daily = barrier(NIG, K, B, DAILY);
const dailyBatch = { ...barrier(NIG, strikes, barriers, DAILY), sample };

/** Out-of-the-money options at five expiries, whose prices under the model are the quotes to fit. */
function chain(model) {
  const T = [0.25, 0.5, 1, 1.5, 2].flatMap((expiry) => new Array(20).fill(expiry));
  const K = T.map((expiry, i) => S * Math.exp((-0.3 + (0.5 * (i % 20)) / 19) * Math.sqrt(expiry)));
  return job("CALIBRATE", model, { S, K, T, type: K.map((strike) => (strike < S ? "put" : "call")) });
}

/**
 * `standIn` is what the peer prices in place of a contract that no peer has. `overFypy` is the ratio wanted when the
 * peer is fypy.
 */
export const JOBS = {
  "BS call": call(BS, K),
  "BS calls, 1,000": call(BS, strikes),
  "BS barrier": barrier(BS, K, B),
  "BS barriers, 1,000": barrier(BS, strikes, barriers),
  "BS double barrier": corridor(BS, K),
  "BS double barriers, 1,000": corridor(BS, strikes),
  "BS lookback": lookback(BS, K),
  "BS lookbacks, 1,000": lookback(BS, strikes),
  "BS American put": { ...put(BS, K, "american"), tolerance },
  "BS American puts, 1,000": { ...put(BS, strikes, "american"), tolerance, sample: 100 },
  "BS weekly Bermudan put": put(BS, K, 52),
  "BS weekly Bermudan puts, 1,000": { ...put(BS, strikes, 52), sample: 3 },
  "BS quarterly Asian": asian(BS, K, { monitoring: 4 }),
  "BS weekly geometric Asian": asian(BS, K, { ...WEEKLY, mean: "geometric" }),
  "BS weekly geometric Asians, 1,000": asian(BS, strikes, { ...WEEKLY, mean: "geometric" }),
  "Merton call": call(MERTON, K),
  "Merton calls, 1,000": call(MERTON, strikes),
  "VG call": call(VG, K),
  "VG calls, 1,000": call(VG, strikes),
  "NIG calls, 100": { ...call(NIG, strip), overFypy: 5 },
  "NIG daily barrier": { ...daily, overFypy: 4 },
  "NIG daily barriers, 1,000": { ...dailyBatch, overFypy: 100 },
  "NIG barrier": { ...barrier(NIG, K, B), standIn: daily, overFypy: 5 },
  "VG barrier": { ...barrier(VG, 90, 95), standIn: daily, overFypy: 3 },
  "NIG barriers, 1,000": { ...barrier(NIG, strikes, barriers), sample, standIn: dailyBatch, overFypy: 300 },
  "NIG barriers, 1,000, 50 expiries": {
    ...job("DOC", NIG, { S, K: strikes, B: barriers, T: expiries }),
    sample,
    standIn: dailyBatch,
    overFypy: 100,
  },
  "NIG barriers by RBS, 1,000": {
    ...barrier(NIG, strikes, barriers, RBS),
    sample,
    standIn: dailyBatch,
    overFypy: 1000,
  },
  "The paper's barrier by RBS": barrier(PAPERS_NIG, K, B, RBS),
  "The paper's barriers by RBS, 1,000": { ...barrier(PAPERS_NIG, strikes, barriers, RBS), sample },
  "NIG daily double barrier": corridor(NIG, K, DAILY),
  "NIG Bermudan put, 50 dates": put(NIG, K, 50),
  "NIG Bermudan puts, 1,000": { ...put(NIG, strikes, 50), sample },
  "NIG daily floating lookback": job("LOOKBACK.FLOATING", NIG, { S, T, type: "put" }, DAILY),
  "NIG weekly Asian": { ...asian(NIG, K, FROM_TODAY), overFypy: 4 },
  "NIG weekly Asians, 1,000": asian(NIG, strikes, FROM_TODAY),
  "NIG fit to 100 quotes": { ...chain(NIG), overFypy: 4 },
  "NIG lookbacks, 1,000": { ...lookback(NIG, strikes), sample },
  "NIG daily lookbacks, 1,000": { ...lookback(NIG, strikes, DAILY), sample },
  "NIG American puts, 1,000": { ...put(NIG, strikes, "american"), tolerance, sample },
  "Heavy VG barriers, 1,000": { ...barrier(HEAVY_VG, strikes, barriers), sample },
  "Heavy VG continuous Asians, 1,000": { ...asian(HEAVY_VG, strikes), tolerance, sample },
};
