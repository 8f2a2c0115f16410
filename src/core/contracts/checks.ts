import { InputError } from "../errors.js";
import { either } from "../spelling.js";
import { type Contract, isTouch } from "./contract.js";

/** Far beyond any market, and well inside what a double can square and divide. */
const PRICE_RANGE = [1e-30, 1e30];
const LONGEST_EXPIRY = 100;

export function checkLevel(value: number, name: string): void {
  if (typeof value !== "number" || !(value > 0)) {
    const hint = value === 0 ? " Is its cell blank?" : "";
    throw new InputError(`${name} must be a number above 0, but is ${value}.${hint}`, name);
  }
  if (value < PRICE_RANGE[0] || value > PRICE_RANGE[1]) {
    throw new InputError(`${name} must lie between ${PRICE_RANGE.join(" and ")}, but is ${value}.`, name);
  }
}

export function checkExpiry(expiry: number): void {
  if (!Number.isFinite(expiry)) throw new InputError(`T (expiry) must be a number of years, but is ${expiry}.`, "T");
  if (expiry < 0)
    throw new InputError(`T is ${expiry}, so the trade has expired. T is the years left, 0 or more.`, "T");
  if (expiry > LONGEST_EXPIRY) {
    const advice = `T is in years, up to ${LONGEST_EXPIRY}: use (expiry-TODAY())/365.`;
    throw new InputError(`T is ${expiry}, which looks like a date or a count of days. ${advice}`, "T");
  }
}

export function checkChoice(value: unknown, name: string, choices: readonly unknown[]): void {
  if (choices.includes(value)) return;
  const wanted = choices.filter((choice) => choice !== undefined).map((choice) => JSON.stringify(choice));
  throw new InputError(`${name} must be ${either(wanted)}, but is ${JSON.stringify(value)}.`, name);
}

const KINDS = ["vanilla", "digital", "barrier", "one-touch", "no-touch", "lookback"];
const TYPES = ["call", "put"];
const DIRECTIONS = ["up", "down"];
const FLAGS = [undefined, true, false];

export function checkContract(contract: Contract): void {
  checkChoice(contract.kind, "kind", KINDS);
  if (isTouch(contract)) {
    checkLevel(contract.barrier, "B (barrier)");
    checkChoice(contract.direction, "direction", [undefined, ...DIRECTIONS]);
    checkChoice(
      contract.pay,
      "pay",
      contract.kind === "one-touch" ? [undefined, "expiry", "hit"] : [undefined, "expiry"],
    );
    checkChoice(contract.hit, "hit", FLAGS);
  } else if (contract.kind === "lookback") {
    checkChoice(contract.type, "type", TYPES);
    if (contract.strike !== undefined) checkLevel(contract.strike, "K (strike)");
    if (contract.extreme !== undefined) checkLevel(contract.extreme, "extreme");
  } else {
    checkChoice(contract.type, "type", TYPES);
    checkLevel(contract.strike, "K (strike)");
  }
  if (contract.kind === "digital") checkChoice(contract.payout, "payout", [undefined, "cash", "asset"]);
  if (contract.kind === "barrier") {
    const { rebate = 0 } = contract;
    checkLevel(contract.barrier, "B (barrier)");
    checkChoice(contract.direction, "direction", DIRECTIONS);
    checkChoice(contract.knock, "knock", ["in", "out"]);
    checkChoice(contract.hit, "hit", FLAGS);
    if (!(Number.isFinite(rebate) && rebate >= 0)) {
      throw new InputError(`rebate must be 0 or more, but is ${rebate}.`, "rebate");
    }
  }
  checkExpiry(contract.expiry);
}
