// Trades by MC, each with the loop that one would write first: one thread, Math.random, and no variance reduction.
import { nig } from "./jobs.mjs";

const [SPOT, STRIKE, BARRIER] = [100, 100, 90];
/** Those of `nig(0)`. */
const [SIGMA, MU, KAPPA, RATE] = [0.2, -0.18, 0.06, 0.03];
const NIG_DRIFT = RATE - (1 - Math.sqrt(1 - KAPPA * (2 * MU + SIGMA ** 2))) / KAPPA;
const BS = `BS(sigma=${SIGMA}, r=${RATE})`;

const normal = () => Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());

const bsStep = (years) => (RATE - SIGMA ** 2 / 2) * years + SIGMA * Math.sqrt(years) * normal();

function nigStep(years) {
  const half = (KAPPA * normal() ** 2) / (2 * years);
  const ratio = 1 + half + Math.sqrt(half * (half + 2));
  const clock = Math.random() * (1 + ratio) <= ratio ? years / ratio : years * ratio;
  return NIG_DRIFT * years + MU * clock + SIGMA * Math.sqrt(clock) * normal();
}

function asian(step, dates) {
  let [x, sum] = [0, 0];
  for (let date = 0; date < dates; date++) sum += Math.exp((x += step(1 / dates)));
  return Math.max(0, (SPOT * sum) / dates - STRIKE);
}

function downAndOut(step, dates) {
  const level = Math.log(BARRIER / SPOT);
  let x = 0;
  for (let date = 0; date < dates; date++) if ((x += step(1 / dates)) <= level) return 0;
  return Math.max(0, SPOT * Math.exp(x) - STRIKE);
}

const loop = (payoff) => (paths) => {
  let [sum, squares] = [0, 0];
  for (let path = 0; path < paths; path++) {
    const value = Math.exp(-RATE) * payoff();
    sum += value;
    squares += value * value;
  }
  return { price: sum / paths, error: Math.sqrt((squares - (sum * sum) / paths) / (paths - 1) / paths) };
};

export const SIMULATIONS = {
  "MC call": { call: ["VANILLA.CALL", nig(0), SPOT, STRIKE, 1], paths: 2e6, plain: loop(() => asian(nigStep, 1)) },
  "MC weekly Asian, BS": {
    call: ["ASIAN.FIXED", BS, SPOT, STRIKE, 1, "call", "monitoring", 52],
    paths: 2e5,
    plain: loop(() => asian(bsStep, 52)),
  },
  "MC weekly Asian": {
    call: ["ASIAN.FIXED", nig(0), SPOT, STRIKE, 1, "call", "monitoring", 52],
    paths: 2e5,
    plain: loop(() => asian(nigStep, 52)),
  },
  "MC daily barrier": {
    call: ["DOC", nig(0), SPOT, STRIKE, BARRIER, 1, "monitoring", 252],
    paths: 5e4,
    plain: loop(() => downAndOut(nigStep, 252)),
  },
};
