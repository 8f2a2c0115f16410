// The benchmark's jobs. Each makes one call's arguments from a bump, so that no repeat finds another's cached work.
const column = (length, at) => Array.from({ length }, (_, i) => [at(i)]);

/** Evenly spread but in no order, by an irrational stride. */
const scattered = (length, low, high, stride) => column(length, (i) => low + (high - low) * ((i * stride) % 1));

export const nig = (bump) => `NIG(sigma=${0.2 + bump}, mu=-0.18, kappa=0.06, r=0.03)`;
export const vg = (bump) => `VG(sigma=${0.14 + bump}, mu=-0.12, kappa=1.8, r=0.04, q=0.01)`;

const strikes = scattered(1000, 85, 115, Math.SQRT2);
const barriers = scattered(1000, 70, 97, Math.E);
const expiries = column(1000, (i) => 0.04 * (1 + (i % 50)));

export const JOBS = {
  "1,000 calls": (bump) => ["VANILLA.CALL", nig(bump), 100, strikes, 1],
  "1 barrier": (bump) => ["DOC", nig(bump), 100, 100, 90, 1],
  "1 barrier, VG": (bump) => ["DOC", vg(bump), 100, 100, 90, 1],
  "1,000 barriers": (bump) => ["DOC", nig(bump), 100, strikes, barriers, 1],
  "1,000 barriers, VG": (bump) => ["DOC", vg(bump), 100, strikes, barriers, 1],
  "1,000 barriers, 50 expiries": (bump) => ["DOC", nig(bump), 100, strikes, barriers, expiries],
  "1,000 barriers by RBS": (bump) => ["DOC", nig(bump), 100, strikes, barriers, 1, "method", "RBS"],
  "1,000 lookbacks": (bump) => ["LOOKBACK.FIXED", nig(bump), 100, strikes, 1, "call"],
  "1 daily barrier": (bump) => ["DOC", nig(bump), 100, 100, 90, 1, "monitoring", 252],
  "1,000 daily barriers": (bump) => ["DOC", nig(bump), 100, strikes, barriers, 1, "monitoring", 252],
  "1,000 daily barriers, VG": (bump) => ["DOC", vg(bump), 100, strikes, barriers, 1, "monitoring", 252],
  "1,000 daily lookbacks": (bump) => ["LOOKBACK.FIXED", nig(bump), 100, strikes, 1, "call", "monitoring", 252],
  "1,000 Bermudan puts": (bump) => ["VANILLA.PUT", nig(bump), 100, strikes, 1, "exercise", 50],
  "1,000 American puts": (bump) => ["VANILLA.PUT", nig(bump), 100, strikes, 1, "exercise", "american"],
  "1 double barrier": (bump) => ["DOUBLEBARRIER", nig(bump), 100, 100, 80, 120, 1, "call"],
  "1 weekly Asian": (bump) => ["ASIAN.FIXED", nig(bump), 100, 100, 1, "call", "monitoring", 52],
  "1,000 weekly Asians": (bump) => ["ASIAN.FIXED", nig(bump), 100, strikes, 1, "call", "monitoring", 52],
  "1,000 continuous Asians, VG": (bump) => ["ASIAN.FIXED", vg(bump), 100, strikes, 1, "call"],
  "1 barrier in a window": (bump) => ["DOC", nig(bump), 100, 100, 90, 3, "window", 0.5],
};

const chain = ["method", "chain", "states", 1501];

/** Each of these takes a number of dates too. */
export const DATED_JOBS = {
  barrier: (bump, dates) => ["DOC", nig(bump), 100, 100, 90, 1, "monitoring", dates],
  "barrier, VG": (bump, dates) => ["UOC", vg(bump), 100, 100, 120, 1, "monitoring", dates],
  "double barrier": (bump, dates) => ["DOUBLEBARRIER", nig(bump), 100, 100, 80, 120, 1, "call", "monitoring", dates],
  lookback: (bump, dates) => ["LOOKBACK.FLOATING", nig(bump), 100, 1, "put", "monitoring", dates],
  "Bermudan put": (bump, dates) => ["VANILLA.PUT", nig(bump), 100, 100, 1, "exercise", dates],
  Asian: (bump, dates) => ["ASIAN.FIXED", nig(bump), 100, 100, 1, "call", "monitoring", dates],
  "barrier by the chain": (bump, dates) => ["DOC", nig(bump), 100, 100, 90, 1, "monitoring", dates, ...chain],
};

/** Ten expiries of a smile that no family fits exactly. */
function quoteTable(count) {
  const rows = scattered(count, -2, 1.3, Math.SQRT2).map(([deviations], i) => {
    const expiry = 0.2 * (1 + (i % 10));
    const vol = 0.19 + (0.008 * deviations ** 2 - 0.022 * deviations) / Math.sqrt(0.5 + expiry);
    return [expiry, 100 * Math.exp(0.2 * Math.sqrt(expiry) * deviations), vol];
  });
  return [["T", "K", "vol"], ...rows];
}

/** Returns with a logistic law, in no order. */
function history(count) {
  let price = 100;
  const shares = scattered(count + 1, 1e-4, 1 - 1e-4, Math.SQRT2);
  return shares.map(([share]) => [(price *= (share / (1 - share)) ** 0.006)]);
}

/** Each of these takes a number of quotes or returns. */
export const FITS = {
  "CALIBRATE, NIG": (bump, count) => ["CALIBRATE", "NIG", quoteTable(count), 100, 0.03 + bump, 0],
  "CALIBRATE, CGMY": (bump, count) => ["CALIBRATE", "CGMY", quoteTable(count), 100, 0.03 + bump, 0],
  "ESTIMATE, NIG": (bump, count) => ["ESTIMATE", "NIG", history(count), 0.03 + bump],
};
