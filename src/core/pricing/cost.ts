/** How long a job takes and which code it runs, roughly. They decide the thread that prices it, and never a price. */
import type { Timing } from "../contracts/terms.js";
import { marketOf } from "../market/of-model.js";
import { privateStore } from "../store.js";
import { isPlain, type Job } from "./job.js";
import { routerOf } from "./methods.js";
import type { Cost } from "./pricer.js";

/** Routing asks nothing of its store. */
const UNUSED = privateStore();

export function costOf(job: Job): Cost {
  if (job.task !== "price") return job.task === "rate shifts" ? "long" : "quick";
  const { model, spot, contract, method, outputs } = job;
  const route = routerOf(method === "MC" ? "exact" : method, job.states);
  const { cost } = route({ market: marketOf(model), spot, store: UNUSED }, contract);
  // A difference takes several prices, on bumped markets.
  return cost === "long" || outputs.every(isPlain) ? cost : "usual";
}

/** The engines that share little code or work with one another. */
export type Engine = "Asian" | "dates" | "continuous";

export function engineOf(job: Job): Engine {
  const contract =
    job.task === "price" ? job.contract : job.task === "rate shifts" ? job.trades[0].contract : undefined;
  if (!contract) return "continuous";
  if (contract.kind === "asian") return "Asian";
  const { monitoring, exercise }: Timing = contract;
  return monitoring === undefined && exercise === undefined ? "continuous" : "dates";
}
