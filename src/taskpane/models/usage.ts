import { cellAt, describeArea, strips } from "../address.js";
import { abridged } from "../format.js";
import type { Area, Workbook } from "../workbook.js";
import { isIndirect, nameUse } from "./formula-names.js";
import { sameName } from "./names.js";

/** A larger sheet would take minutes to read. */
const LARGEST_SEARCH = 2_000_000;

export interface FormulaCell {
  readonly cell: Area;
  readonly formula: string;
}

export interface Usage {
  /** Formulas that use the name in a way that can be rewritten. */
  readonly plain: FormulaCell[];
  /** Formulas that may use it in a way that cannot. */
  readonly unclear: FormulaCell[];
  /** Other defined names whose formulas may use it. */
  readonly names: string[];
  /** Sheets that were too large to search. */
  readonly unsearched: string[];
}

/** Searches the workbook's cells and defined names for uses of any of the names. */
export async function findUsage(workbook: Workbook, sought: readonly string[]): Promise<Usage> {
  const defined = await workbook.names();
  const uses = (formula: string): string[] => sought.map((name) => nameUse(formula, name));
  const dependants = defined.filter(
    ({ formula }) => isIndirect(formula) || uses(formula).some((use) => use !== "none"),
  );
  const usage: Usage = { plain: [], unclear: [], names: dependants.map(({ name }) => name), unsearched: [] };

  for (const { name: sheet } of await workbook.sheets()) {
    const used = await workbook.usedArea(sheet);
    if (!used) continue;
    if (used.rows * used.columns > LARGEST_SEARCH) {
      usage.unsearched.push(sheet);
      continue;
    }
    const hidden = defined.some(({ name, scope }) => scope === sheet && sought.some((one) => sameName(one, name)));
    for await (const found of formulasIn(workbook, used)) {
      const kinds = uses(found.formula);
      const plain = kinds.includes("plain");
      if (isIndirect(found.formula) || kinds.includes("unclear") || (plain && hidden)) usage.unclear.push(found);
      else if (plain) usage.plain.push(found);
    }
  }
  return usage;
}

/** True if the plain uses are all that was found, and the search was complete. */
export function isFullyKnown({ unclear, names, unsearched }: Usage): boolean {
  return unclear.length + names.length + unsearched.length === 0;
}

/** The places that may use a name and cannot be updated. */
export function describeDoubts({ unclear, names, unsearched }: Usage): string {
  return abridged([
    ...unclear.map(({ cell }) => describeArea(cell)),
    ...names.map((name) => `the name ${name}`),
    ...unsearched.map((sheet) => `the sheet ${sheet} (too large to search)`),
  ]);
}

async function* formulasIn(workbook: Workbook, area: Area): AsyncGenerator<FormulaCell> {
  for (const band of strips(area)) {
    const [rows] = await workbook.read([band]);
    yield* rows.flatMap((cells, i) =>
      cells.flatMap(({ formula }, j) => (formula === undefined ? [] : [{ cell: cellAt(band, i, j), formula }])),
    );
  }
}
