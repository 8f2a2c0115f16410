// What the user has typed in the editor and not yet saved. A field they have not touched follows its cell.
import { InputError } from "../../core/errors.js";
import type { Parameter } from "../../core/models/families.js";
import { checkParameter, createModel, type Model, parametersWith } from "../../core/models/model.js";
import { readNumber } from "../../sheet/read-number.js";
import { attempt } from "../attempt.js";
import type { StoredCell } from "../workbook.js";
import { valueCell } from "./block.js";
import type { Edit } from "./edit-plan.js";
import { DEFAULT_FORM, type Form } from "./forms.js";
import type { StoredModel } from "./list.js";

export interface Draft {
  /** Of a model that is not saved yet. */
  readonly name?: string;
  readonly form?: Form;
  readonly texts: Readonly<Record<string, string>>;
}

export const UNTOUCHED: Draft = { texts: {} };

export interface FieldState {
  readonly parameter: Parameter;
  readonly text: string;
  readonly value?: number;
  /** The formula in the parameter's cell. */
  readonly formula?: string;
  readonly problem?: string;
  /** True if saving would write to the cell. */
  readonly changed: boolean;
}

export interface DraftState {
  readonly form: Form;
  readonly fields: readonly FieldState[];
  /** Absent while anything is wrong. */
  readonly model?: Model;
  /** What is wrong with the parameters together. */
  readonly problem?: string;
  readonly changed: boolean;
  readonly edit: Edit;
}

/** The one parameter that may be left empty, and then is 0. */
const OPTIONAL = "q";

/** Enough to keep a converted model's prices. */
const CONVERTED_DIGITS = 12;

/** A value converted there and back that is this near its cell's, relatively, differs from it by rounding alone. */
const ROUNDING = 1e-9;

function fieldState(parameter: Parameter, typed: string | undefined, cell: StoredCell | undefined): FieldState {
  const text = typed ?? String(cell?.value ?? "");
  const value = attempt(() => {
    const number = text.trim() === "" && parameter.name === OPTIONAL ? 0 : readNumber(text, parameter.name);
    checkParameter(parameter, number);
    return number;
  });
  const field = { parameter, text, formula: cell?.formula };
  if (value instanceof InputError) return { ...field, problem: value.message, changed: typed !== undefined };
  return { ...field, value, changed: typed !== undefined && value !== cell?.value };
}

export function resolveDraft(draft: Draft, stored: StoredModel | undefined): DraftState {
  const form = draft.form ?? stored?.form ?? DEFAULT_FORM;
  const fields = form.fields.map((parameter) => {
    const cell = stored && valueCell(stored.cells, form.family, parameter.name);
    const example = stored?.form || cell ? undefined : String(parameter.example);
    return fieldState(parameter, draft.texts[parameter.name] ?? example, cell);
  });
  const valuesOf = (some: readonly FieldState[]): [string, number][] =>
    some.flatMap(({ parameter, value }) => (value === undefined ? [] : [[parameter.name, value]]));
  const changes = fields.filter(({ changed }) => changed);
  const state = {
    form,
    fields,
    changed: changes.length > 0 || form !== stored?.form,
    edit: { form, values: Object.fromEntries(valuesOf(changes)) },
  };
  if (fields.some(({ problem }) => problem)) return state;

  const model = attempt(() => createModel(form.family.name, valuesOf(fields)));
  if (!(model instanceof InputError)) return { ...state, model };
  const culprit = fields.find(({ parameter }) => parameter.name === model.field);
  if (!culprit) return { ...state, problem: model.message };
  return {
    ...state,
    fields: fields.map((field) => (field === culprit ? { ...field, problem: model.message } : field)),
  };
}

/** Typing pins the form: a number typed for one family's `alpha` must not pass to another's if the cells change. */
export function withText(draft: Draft, form: Form, name: string, text: string): Draft {
  return { ...draft, form, texts: { ...draft.texts, [name]: text } };
}

/**
 * The draft under another form. A parameter that means the same in both keeps its value, another form of the same
 * family describes the same model, and the rest start from their cells or from typical values.
 */
export function withForm(draft: Draft, stored: StoredModel | undefined, form: Form): Draft {
  const current = resolveDraft(draft, stored);
  const names = form.fields.map(({ name }) => name);
  const converted = current.form.family === form.family && current.model && parametersWith(current.model, names);
  const textFor = (parameter: Parameter): string | undefined => {
    const { name, example } = parameter;
    if (current.form.fields.includes(parameter)) return draft.texts[name];
    if (!converted) return stored?.form?.fields.includes(parameter) ? undefined : String(example);
    const saved = stored?.form === form ? stored.model?.parameters[name] : undefined;
    const isSaved = saved !== undefined && Math.abs(converted[name] - saved) <= ROUNDING * Math.abs(saved);
    return isSaved ? undefined : String(Number(converted[name].toPrecision(CONVERTED_DIGITS)));
  };
  const texts = form.fields.flatMap((parameter) => {
    const text = textFor(parameter);
    return text === undefined ? [] : [[parameter.name, text]];
  });
  return { ...draft, form, texts: Object.fromEntries(texts) };
}
