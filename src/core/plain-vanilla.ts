/**
 * The commonest job, a European vanilla's exact price alone, without the general route's dispatch. Until the compiler has
 * warmed up, that dispatch costs twice the integral. Whatever is in any doubt is left to that route, which gives the same digits.
 */
import { EUROPEAN_TOLERANCE } from "./contracts/contract.js";
import type { PriceJob } from "./job.js";
import { isGaussian } from "./methods/engines.js";
import { fourierEuropean } from "./methods/fourier/european.js";
import { dynamicsOf } from "./models/dynamics.js";
import type { Store } from "./store.js";

export function plainVanilla(
  { contract, method, outputs, tolerance, model, spot }: PriceJob,
  store: Store,
): number | undefined {
  if (contract.kind !== "vanilla" || contract.exercise !== undefined || contract.expiry === 0) return undefined;
  if (method !== "exact" || tolerance !== undefined || outputs.length !== 1 || outputs[0] !== "price") return undefined;
  const dynamics = dynamicsOf(model);
  if (isGaussian(dynamics)) return undefined;
  const { strike, expiry } = contract;
  const side = contract.type === "call" ? 1 : -1;
  const forward = spot * Math.exp((dynamics.rate - dynamics.dividend) * expiry);
  const discount = Math.exp(-dynamics.rate * expiry);
  const allowed = (spot * EUROPEAN_TOLERANCE) / discount;
  const { value, error } = fourierEuropean(
    { dynamics, spot, store },
    expiry,
    { payoff: "vanilla", side, strike },
    0,
    allowed,
  );
  const isInside =
    value > 0 && value - error > side * (forward - strike) && value + error < (side === 1 ? forward : strike);
  return isInside && error < allowed / 2 ? discount * value : undefined;
}
