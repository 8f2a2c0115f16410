// Creates, changes and deletes the models in a workbook. Each call reads the workbook afresh before it writes.
import { InputError } from "../../core/errors.js";
import { readModel } from "../../sheet/read-model.js";
import { cellAt, describeArea, overlap } from "../address.js";
import { counted } from "../format.js";
import type { Area, DefinedName, Workbook } from "../workbook.js";
import { isEmptyCell, modelOf } from "./block.js";
import { type Edit, type EditPlan, planEdit } from "./edit-plan.js";
import { rowOrder } from "./forms.js";
import { type Block, blockRows, layOutBlock, MODEL_COMMENT, valueStyle } from "./layout.js";
import { currentModel, type StoredModel } from "./list.js";
import { placeForBlock } from "./models-sheet.js";
import { nameProblem } from "./names.js";
import { deleteRecord } from "./record-store.js";

/** Something of the user's that a save would overwrite. */
export interface Loss {
  readonly address: string;
  readonly content: string;
}

export function lossesOf(area: Area, plan: EditPlan): Loss[] {
  return plan.losses.map(({ row, column, cell }) => ({
    address: describeArea(cellAt(area, row, column)),
    content: cell.formula ?? (cell.spilled ? "a value spilled from a formula" : String(cell.value)),
  }));
}

export async function checkNewName(workbook: Workbook, name: string): Promise<void> {
  const taken = (await workbook.names()).map((defined) => defined.name);
  const problem = nameProblem(name, taken);
  if (problem) throw new InputError(problem, "name");
}

export async function addModel(workbook: Workbook, name: string, edit: Edit): Promise<void> {
  await checkNewName(workbook, name);
  const block = await newBlock(workbook, name, edit);
  // The name goes first because it is what Excel is likeliest to refuse.
  await workbook.defineName(name, block.area, MODEL_COMMENT);
  try {
    await workbook.write([block.patch]);
  } catch (error) {
    await workbook.deleteName(name);
    throw error;
  }
  await workbook.format(block.styles);
}

async function newBlock(workbook: Workbook, name: string, { form, values }: Edit): Promise<Block> {
  const given = rowOrder(form).filter((key) => key in values);
  const model = { family: form.family.name, parameters: Object.fromEntries(given.map((key) => [key, values[key]])) };
  readModel(blockRows(model));
  return layOutBlock(await placeForBlock(workbook), name, model);
}

/**
 * Saves an edit, unless it would overwrite something of the user's that is not among the accepted losses. Then it
 * changes nothing and resolves to all that would be lost. A model that has lost its cells gets new ones.
 */
export async function updateModel(
  workbook: Workbook,
  name: string,
  edit: Edit,
  accepted: readonly Loss[] = [],
): Promise<Loss[]> {
  const { area, cells, names } = await currentModel(workbook, name);
  if (!area) {
    const block = await newBlock(workbook, name, edit);
    await workbook.write([block.patch]);
    await pointNames(workbook, names, block.area);
    await workbook.format(block.styles);
    return [];
  }

  const plan = planEdit(cells, edit);
  const model = modelOf(plan.result);
  if (model instanceof InputError) throw model;
  const rows = plan.result.length;
  const growth = { ...area, row: area.row + area.rows, rows: rows - area.rows };
  if (growth.rows > 0) await checkRoom(workbook, growth, model.family);

  const losses = lossesOf(area, plan);
  const isAccepted = (loss: Loss): boolean =>
    accepted.some(({ address, content }) => address === loss.address && content === loss.content);
  if (!losses.every(isAccepted)) return losses;

  await workbook.write([{ ...cellAt(area), entries: plan.entries }]);
  if (rows !== area.rows) await pointNames(workbook, names, { ...area, rows });
  if (growth.rows > 0) await workbook.format([valueStyle(growth)]);
  if (growth.rows < 0) await workbook.clear({ ...area, row: area.row + rows, rows: -growth.rows });
  return [];
}

export async function checkRoom(workbook: Workbook, growth: Area, subject: string): Promise<void> {
  const [cells] = await workbook.read([growth]);
  const isNamed = (await workbook.names()).some(({ area }) => area && area.row >= growth.row && overlap(area, growth));
  if (!isNamed && cells.flat().every(isEmptyCell)) return;
  throw new Error(
    `${subject} needs ${counted(growth.rows, "more row")}, but ${describeArea(growth)} is in use. ` +
      "Make room below the model's cells, or cut and paste them elsewhere, then try again.",
  );
}

export async function pointNames(workbook: Workbook, names: readonly DefinedName[], area: Area): Promise<void> {
  for (const { name, comment } of names) await workbook.defineName(name, area, comment);
}

/** The cell above the block, if it holds the model's name as plain text. */
export async function titleCell(workbook: Workbook, { area, name }: StoredModel): Promise<Area | undefined> {
  if (!area || area.row === 0) return undefined;
  const cell = cellAt(area, -1);
  const [[[title]]] = await workbook.read([cell]);
  return title.value === name && title.formula === undefined && !title.spilled ? cell : undefined;
}

/** Deletes a model's names and, if asked, its cells. The record of its fit goes the same way. */
export async function deleteModel(workbook: Workbook, name: string, clearCells: boolean): Promise<void> {
  const stored = await currentModel(workbook, name);
  // The cells go first: if their sheet is protected, the model is left whole.
  if (clearCells && stored.area) {
    const title = await titleCell(workbook, stored);
    await workbook.clear(stored.area);
    if (title) {
      const [[[beside]]] = await workbook.read([cellAt(title, 0, 1)]);
      await workbook.clear({ ...title, columns: isEmptyCell(beside) ? 2 : 1 });
    }
  }
  await deleteRecord(workbook, stored.name, clearCells);
  for (const defined of stored.names) await workbook.deleteName(defined.name);
}
