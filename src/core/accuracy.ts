import { UnavailableError } from "./errors.js";
import type { Estimate } from "./methods/method.js";

function roundUp(value: number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 1);
  return Number((Math.ceil(value / unit) * unit).toPrecision(2));
}

/**
 * The value, if its error is within what is allowed. Otherwise the refusal gives the error that was reached and the
 * `tolerance` that would pass, which is `toleranceFor` that error; omit it where there is no such option.
 */
export function accepted(
  what: string,
  { value, error }: Estimate,
  allowed: number,
  toleranceFor?: (error: number) => number,
): number {
  if (error <= allowed && Number.isFinite(value)) return value;
  if (!Number.isFinite(value) || !Number.isFinite(error)) {
    throw new UnavailableError(
      `The ${what} cannot be computed here to any tolerance. Check the inputs, or move them slightly.`,
    );
  }
  const passing = toleranceFor ? roundUp(1.1 * toleranceFor(error)) : Infinity;
  const advice = passing < 1 ? `"tolerance",${passing.toExponential()} would pass.` : "Move the inputs slightly.";
  const [reached, wanted] = [roundUp(error), Number(allowed.toPrecision(2))].map((size) => size.toExponential());
  throw new UnavailableError(`The ${what} reached an error of ${reached}, above the tolerance of ${wanted}. ${advice}`);
}
