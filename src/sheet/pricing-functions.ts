import { type Contract, type Dates, type Direction, type OptionType } from "../core/contracts/contract.js";
import { InputError, UnavailableError } from "../core/errors.js";
import { checkPriceJob, type Output } from "../core/job.js";
import { BARRIER, COMPOUND_TERMS, EXPIRY, LOWER, MODEL, SPOT, STRIKE, TYPE, UPPER } from "./fields.js";
import { type OptionName, type Options, readOptions, refuseEarlyOptions } from "./options.js";
import { broadcast } from "./range.js";
import { datesFor } from "./read-dates.js";
import { EXAMPLE_MODEL, type Fields, parametersOf, readFields, type SheetFunction } from "./sheet-function.js";

const PRICE: readonly Output[] = ["price"];
const COMMON: readonly OptionName[] = ["output", "method", "tolerance", "states"];
const WATCHING: readonly OptionName[] = ["monitoring", "schedule"];
const EXERCISING: readonly OptionName[] = ["exercise", "exerciseSchedule"];

function monitoringIn({ monitoring, schedule }: Options, expiry: number): Dates | undefined {
  if (schedule && monitoring !== undefined) throw new InputError("Give monitoring or schedule, not both.", "schedule");
  return monitoring === undefined || monitoring === "continuous" ? schedule : datesFor(monitoring, expiry);
}

function exerciseIn({ exercise, exerciseSchedule }: Options, expiry: number): Dates | "american" | undefined {
  if (exerciseSchedule && exercise !== undefined) {
    throw new InputError("Give exercise or exerciseSchedule, not both.", "exerciseSchedule");
  }
  if (exercise === undefined || exercise === "european") return exerciseSchedule;
  return exercise === "american" ? exercise : datesFor(exercise, expiry);
}

/** Adds to a contract the dates that its options give. */
function withDates(contract: Contract, options: Options): Contract {
  const monitoring = monitoringIn(options, contract.expiry);
  const exercise = exerciseIn(options, contract.expiry);
  return (monitoring ?? exercise) === undefined ? contract : Object.assign(contract, { monitoring, exercise });
}

function checkWindow(window: number | undefined, expiry: number): void {
  if (window === undefined || window >= expiry) return;
  throw new UnavailableError("A window shorter than T is not available in this version of LEVY. Leave it out.");
}

/** A function of model, S, the contract's terms and options. */
function pricing<Terms extends readonly unknown[]>(entry: {
  name: string;
  description: string;
  terms: Fields<Terms>;
  options: readonly OptionName[];
  example: SheetFunction["example"];
  contract(terms: Terms, options: Options): Contract;
}): SheetFunction {
  const { name, description, terms } = entry;
  const options = [...entry.options, ...COMMON];
  // A window is read so that one of T or more, which is none, may be spelt out.
  const allowed: OptionName[] = options.includes("monitoring") ? [...options, "window"] : options;
  const positional = [MODEL, SPOT, ...terms];
  const pairs = `Name, value pairs, or a two-column range of them: ${options.join(", ")}`;
  return {
    name,
    description,
    options,
    example: [EXAMPLE_MODEL, 100, ...entry.example],
    parameters: [...parametersOf(positional), { name: "options", description: pairs, optional: true, repeating: true }],
    plan(args) {
      const models = MODEL.read(args[0]);
      const spots = SPOT.read(args[1]);
      refuseEarlyOptions(name, positional, args);
      const termRange = readFields(terms, args.slice(2));
      const optionRange = readOptions(args.slice(2 + terms.length), name, allowed);
      const { width } = optionRange;
      const { rows, columns, at } = broadcast([models, spots, termRange, optionRange], (row, column) => {
        const model = models.at(row, column);
        const spot = spots.at(row, column);
        const values = termRange.at(row, column);
        const chosen = optionRange.at(row, column);
        const { method = "exact", output: outputs = PRICE, tolerance, states } = chosen;
        if (outputs.length !== width)
          throw new InputError("In a range of outputs each cell names one output, not a list.");
        const contract = withDates(entry.contract(values, chosen), chosen);
        checkWindow(chosen.window, contract.expiry);
        return checkPriceJob({ task: "price", model, spot, contract, method, outputs, tolerance, states });
      });
      if (width > 1 && columns > 1) {
        throw new InputError(
          "A list of outputs spills to the right, but the arguments already span columns. Ask for one output, or put the arguments in columns.",
        );
      }
      return { rows, columns, at, width };
    },
  };
}

function vanilla(type: OptionType): SheetFunction {
  return pricing({
    name: `VANILLA.${type.toUpperCase()}`,
    description: `Price of a ${type}: European, or with the option exercise, Bermudan or American.`,
    terms: [STRIKE, EXPIRY] as const,
    options: [...EXERCISING],
    example: [100, 1],
    contract: ({ 0: strike, 1: expiry }) => ({ kind: "vanilla", type, strike, expiry }),
  });
}

function singleBarrier(direction: Direction, knock: "in" | "out", type: OptionType): SheetFunction {
  const fate = `${knock === "in" ? "starts" : "ends"} if the price ${direction === "up" ? "rises" : "falls"} to B`;
  return pricing({
    name: `${direction[0]}${knock[0]}${type[0]}`.toUpperCase(),
    description: `Price of ${direction === "up" ? "an" : "a"} ${direction}-and-${knock} ${type}: a ${type} that ${fate}.`,
    terms: [STRIKE, BARRIER, EXPIRY] as const,
    options: ["rebate", "hit", ...WATCHING, ...EXERCISING],
    example: [100, direction === "up" ? 120 : 90, 0.5],
    contract: ([strike, barrier, expiry], { rebate, hit }) => ({
      kind: "barrier",
      type,
      strike,
      barrier,
      expiry,
      direction,
      knock,
      rebate,
      hit,
    }),
  });
}

export const PRICING_FUNCTIONS: readonly SheetFunction[] = [
  vanilla("call"),
  vanilla("put"),
  pricing({
    name: "DIGITAL",
    description: "Price of 1, or of one share, paid at expiry if the option ends in the money.",
    terms: [STRIKE, EXPIRY, TYPE] as const,
    options: ["payout"],
    example: [105, 0.5, "call"],
    contract: ([strike, expiry, type], { payout }) => ({ kind: "digital", type, strike, expiry, payout }),
  }),
  ...(["call", "put"] as const).flatMap((type) =>
    (["up", "down"] as const).flatMap((direction) => [
      singleBarrier(direction, "out", type),
      singleBarrier(direction, "in", type),
    ]),
  ),
  pricing({
    name: "ONETOUCH",
    description: "Price of 1, paid at expiry or at the hit, if the price touches B.",
    terms: [BARRIER, EXPIRY] as const,
    options: ["pay", "direction", "hit", ...WATCHING],
    example: [110, 0.5],
    contract: ([barrier, expiry], { pay, direction, hit }) => ({
      kind: "one-touch",
      barrier,
      expiry,
      pay,
      direction,
      hit,
    }),
  }),
  pricing({
    name: "NOTOUCH",
    description: "Price of 1, paid at expiry if the price never touches B.",
    terms: [BARRIER, EXPIRY] as const,
    options: ["direction", "hit", ...WATCHING],
    example: [90, 0.5],
    contract: ([barrier, expiry], { direction, hit }) => ({ kind: "no-touch", barrier, expiry, direction, hit }),
  }),
  pricing({
    name: "DOUBLEBARRIER",
    description: "Price of a call or put that ends, or with knock in starts, if the price reaches either barrier.",
    terms: [STRIKE, LOWER, UPPER, EXPIRY, TYPE] as const,
    options: ["knock", "rebate", "hit", ...WATCHING, ...EXERCISING],
    example: [100, 80, 120, 0.5, "call"],
    contract: ([strike, lower, upper, expiry, type], { knock = "out", rebate, hit }) => ({
      kind: "double-barrier",
      type,
      strike,
      lower,
      upper,
      expiry,
      knock,
      rebate,
      hit,
    }),
  }),
  pricing({
    name: "DOUBLENOTOUCH",
    description: "Price of 1, paid at expiry if the price never reaches either barrier.",
    terms: [LOWER, UPPER, EXPIRY] as const,
    options: ["hit", ...WATCHING],
    example: [80, 120, 0.5],
    contract: ([lower, upper, expiry], { hit }) => ({ kind: "double-no-touch", lower, upper, expiry, hit }),
  }),
  pricing({
    name: "LOOKBACK.FIXED",
    description: "Price of a fixed-strike lookback: a call on the highest price, or a put on the lowest.",
    terms: [STRIKE, EXPIRY, TYPE] as const,
    options: ["extreme", ...WATCHING, ...EXERCISING],
    example: [105, 0.5, "call"],
    contract: ([strike, expiry, type], { extreme }) => ({ kind: "lookback", type, strike, expiry, extreme }),
  }),
  pricing({
    name: "LOOKBACK.FLOATING",
    description:
      "Price of a floating-strike lookback: the call buys at the lowest price, the put sells at the highest.",
    terms: [EXPIRY, TYPE] as const,
    options: ["extreme", ...WATCHING, ...EXERCISING],
    example: [0.5, "call"],
    contract: ([expiry, type], { extreme }) => ({ kind: "lookback", type, expiry, extreme }),
  }),
  pricing({
    name: "COMPOUND",
    description: "Price of a European option on a European option.",
    terms: COMPOUND_TERMS,
    options: [],
    example: [5, 0.25, 100, 1, "call on call"],
    contract: ([outerStrike, outerExpiry, strike, expiry, [outerType, type]]) => ({
      kind: "compound",
      type,
      strike,
      expiry,
      outerType,
      outerStrike,
      outerExpiry,
    }),
  }),
];
