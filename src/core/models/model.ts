import { InputError } from "../errors.js";
import { complex } from "../math/complex.js";
import { quote, suggest } from "../spelling.js";
import { FAMILIES, familyNamed, RATES } from "./families.js";
import type { Family, Parameter, Parameters, Process } from "./family.js";

/** A model is a value: plain data that holds everything, checked when built. */
export interface Model {
  readonly family: string;
  /** The family's parameters, in the form they were given in, then r and q. */
  readonly parameters: Parameters;
  /** The canonical text, which loses no digit. */
  readonly text: string;
}

export type Assignment = readonly [name: string, value: number];

/** Each family's parameters under their names and aliases, in lower case. */
const SPELLINGS = new Map(
  FAMILIES.map((family) => {
    const all = [...family.parameters, ...(family.alternative?.parameters ?? []), ...RATES];
    const spelt = all.flatMap((parameter) =>
      [parameter.name.toLowerCase(), ...(parameter.aliases ?? [])].map((word) => [word, parameter] as const),
    );
    return [family, new Map(spelt)];
  }),
);

/** The parameter of a family that a spelling means. */
export function parameterNamed(family: Family, spelling: string): Parameter {
  const known = SPELLINGS.get(family)!;
  const found = known.get(spelling.trim()) ?? known.get(spelling.replace(/\s/g, "").toLowerCase());
  if (found) return found;
  const names = [...new Set(known.values())].map(({ name }) => name);
  throw new InputError(`${family.name} has no parameter ${quote(spelling)}. ${suggest(spelling, names)}`);
}

function checkDomain({ name, domain }: Parameter, value: number): void {
  if (typeof value !== "number")
    throw new InputError(`${name} must be a number, but its type is ${typeof value}.`, name);
  if (!Number.isFinite(value)) throw new InputError(`${name} must be a finite number, but is ${value}.`, name);
  if (domain === "positive" && value <= 0) throw new InputError(`${name} must be above 0, but is ${value}.`, name);
  if (domain === "non-negative" && value < 0) throw new InputError(`${name} must be 0 or more, but is ${value}.`, name);
}

/** Refuses a value outside the parameter's domain, or one that is likely a percentage. */
export function checkParameter(parameter: Parameter, value: number): void {
  const { name, percentAbove = Infinity } = parameter;
  checkDomain(parameter, value);
  if (Math.abs(value) <= percentAbove) return;
  if (Math.abs(value) > 100 * percentAbove) {
    throw new InputError(
      `${name} is ${value}, too large even for a percentage. Its size may be up to ${percentAbove}.`,
      name,
    );
  }
  const fraction = Number((value / 100).toPrecision(12));
  throw new InputError(`${name} is ${value}, which looks like a percentage. For ${value}% type ${fraction}.`, name);
}

function firstGiven(form: readonly Parameter[], given: Parameters): Parameter | undefined {
  for (let at = 0; at < form.length; at++) if (form[at].name in given) return form[at];
  return undefined;
}

/** The set of parameters, main or alternative, that the given names belong to. */
export function formOf(family: Family, given: Parameters): readonly Parameter[] {
  const other = family.alternative?.parameters;
  const stray = other && firstGiven(other, given);
  if (!other || !stray) return family.parameters;
  if (!firstGiven(family.parameters, given)) return other;
  const [first, second] = [family.parameters, other].map((form) => form.map(({ name }) => name).join(", "));
  throw new InputError(`${family.name} takes either ${first} or ${second}, not a mix of them.`, stray.name);
}

const logMean = complex();

function tooExtreme({ name }: Family): InputError {
  return new InputError(`These ${name} parameters are too extreme to compute with. Check their sizes.`);
}

/** The driving process. Refuses parameters that define none, or one under which the stock has no mean. */
export function processOf(family: Family, parameters: Parameters): Process {
  const form = formOf(family, parameters);
  for (const parameter of form) checkDomain(parameter, parameters[parameter.name]);
  return checkedProcess(family, form, parameters);
}

function checkedProcess(family: Family, form: readonly Parameter[], parameters: Parameters): Process {
  const process = family.process(form === family.parameters ? parameters : family.alternative!.toMain(parameters));
  const { cumulants, strip } = process;
  if (!cumulants.every(Number.isFinite) || !(cumulants[1] > 0) || strip.some(Number.isNaN)) throw tooExtreme(family);
  if (strip[1] <= 1) {
    throw new InputError(
      `The stock has no finite mean under this ${family.name} model. It needs ${family.finiteMean}.`,
    );
  }
  process.exponent(1, 0, logMean);
  if (!Number.isFinite(logMean.re)) throw tooExtreme(family);
  return process;
}

function collect(family: Family, assignments: readonly Assignment[]): Record<string, number> {
  const given: Record<string, number> = {};
  for (let at = 0; at < assignments.length; at++) {
    const { name } = parameterNamed(family, assignments[at][0]);
    if (name in given) throw new InputError(`${name} is given twice in the model. Keep one.`, name);
    given[name] = assignments[at][1];
  }
  return given;
}

/** The model made last, which is usually the next to be priced, and the process that checking it built. */
let newest: { readonly model: Model; readonly process: Process } | undefined;

export function processOfModel(model: Model): Process {
  return model === newest?.model ? newest.process : processOf(familyNamed(model.family), model.parameters);
}

/** A model is read for every new price, mostly before the compiler has warmed up, so this avoids iterators and spreads. */
export function createModel(familyName: string, assignments: readonly Assignment[]): Model {
  const family = familyNamed(familyName);
  const given = collect(family, assignments);
  if (!("q" in given)) given.q = 0;
  const form = formOf(family, given);
  const parameters: Record<string, number> = {};
  let list = "";
  for (let at = 0; at < form.length + RATES.length; at++) {
    const parameter = at < form.length ? form[at] : RATES[at - form.length];
    const { name } = parameter;
    if (!(name in given))
      throw new InputError(`The ${family.name} model needs ${name}, such as ${name}=${parameter.example}.`, name);
    checkParameter(parameter, given[name]);
    // Adding 0 turns −0 into 0, which is how the text reads back.
    parameters[name] = given[name] + 0;
    list += `${at > 0 ? ", " : ""}${name}=${given[name]}`;
  }
  const process = checkedProcess(family, form, parameters);
  const text = `${family.name}(${list})`;
  const model = Object.freeze({ family: family.name, parameters: Object.freeze(parameters), text });
  newest = { model, process };
  return model;
}

/** The model's parameters in the form that has the given names: a NIG given by alpha also has a sigma. */
export function parametersWith(model: Model, names: readonly string[]): Parameters {
  const { parameters } = model;
  const family = familyNamed(model.family);
  if (!family.alternative || names.every((name) => name in parameters)) return parameters;
  const isMain = formOf(family, parameters) === family.parameters;
  const converted = isMain ? family.alternative.fromMain(parameters) : family.alternative.toMain(parameters);
  return { ...converted, r: parameters.r, q: parameters.q };
}

/** The model with some parameters replaced. */
export function replaceParameters(model: Model, assignments: readonly Assignment[]): Model {
  const changes = collect(familyNamed(model.family), assignments);
  return createModel(model.family, Object.entries({ ...parametersWith(model, Object.keys(changes)), ...changes }));
}
