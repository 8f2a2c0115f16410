import { InputError } from "../errors.js";
import { quote, suggest } from "../spelling.js";
import { BLACK_SCHOLES } from "./black-scholes.js";
import { CGMY } from "./cgmy.js";
import type { Family, Parameter } from "./family.js";
import { KOU } from "./kou.js";
import { MEIXNER } from "./meixner.js";
import { MERTON } from "./merton.js";
import { NORMAL_INVERSE_GAUSSIAN } from "./normal-inverse-gaussian.js";
import { VARIANCE_GAMMA } from "./variance-gamma.js";

export type { Family, Parameter } from "./family.js";

export const FAMILIES: readonly Family[] = [
  BLACK_SCHOLES,
  VARIANCE_GAMMA,
  NORMAL_INVERSE_GAUSSIAN,
  CGMY,
  MEIXNER,
  MERTON,
  KOU,
];

/** The parameters that every model has after its family's own. */
export const RATES: readonly Parameter[] = [
  {
    name: "r",
    description: "Interest rate, continuously compounded, such as 0.03 or 3%",
    example: 0.03,
    domain: "real",
    percentAbove: 1,
  },
  {
    name: "q",
    description: "Dividend yield or foreign rate, continuously compounded; 0 if omitted",
    example: 0,
    domain: "real",
    percentAbove: 1,
  },
];

const BY_NAME = new Map(FAMILIES.map((family) => [family.name, family]));

export function familyNamed(name: string): Family {
  const family = BY_NAME.get(name) ?? BY_NAME.get(name.trim().toUpperCase());
  if (family) return family;
  const names = FAMILIES.map((candidate) => candidate.name);
  throw new InputError(`The model family ${quote(name)} is unknown. ${suggest(name, names)}`, "family");
}
