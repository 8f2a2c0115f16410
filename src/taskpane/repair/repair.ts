/** Enters again the LEVY formulas that Excel has not bound to the add-in. Recalculating does not bind them. */
import { cellAt, strips } from "../address.js";
import { messageOf } from "../format.js";
import type { Area, StoredCell, Workbook } from "../workbook.js";
import { rebind } from "./rebind.js";

const NAME_ERROR = "#NAME?";
/** These can turn #NAME? into any value, so a stuck call inside one does not show. */
const HIDES_ERRORS = /\b(IFERROR|ISERROR|ISERR|ISNUMBER|AGGREGATE)\(/i;
/** A formula has at most 8,192 characters, so this many stay within the 5 MB of a request. */
const FORMULAS_A_REQUEST = 500;
/** A larger area is halved and trimmed first, since one stray cell can make a sheet billions of cells large. */
const LARGEST_SWEEP = 200_000;

export interface RepairReport {
  entered: number;
  /** Entered again, and still #NAME?. */
  remaining: Area[];
  /** Left alone, because they call no function that this release has. */
  readonly unknown: Area[];
  readonly refused: { readonly cell: Area; readonly reason: string }[];
  /** Left alone, though they have stuck formulas. */
  readonly protectedSheets: string[];
  stopped: boolean;
  /** Why the search ended early. */
  failure?: string;
}

export interface RepairProgress {
  readonly sheet: string;
  readonly entered: number;
}

interface Stuck {
  readonly cell: Area;
  readonly formula: string;
}

/** Never rejects, so that what was done before a failure is still reported. */
export async function repairFormulas(
  workbook: Workbook,
  signal: AbortSignal,
  onProgress: (progress: RepairProgress) => void,
): Promise<RepairReport> {
  const report: RepairReport = {
    entered: 0,
    remaining: [],
    unknown: [],
    refused: [],
    protectedSheets: [],
    stopped: false,
  };
  try {
    for (const { name: sheet } of await workbook.sheets()) {
      const isProtected = await workbook.isProtected(sheet);
      for await (const band of bandsOf(workbook, await workbook.usedArea(sheet))) {
        onProgress({ sheet, entered: report.entered });
        if (signal.aborted) return { ...report, stopped: true };
        const [rows] = await workbook.read([band]);
        const stuck = stuckIn(band, rows, report);
        if (!isProtected) await repairBand(workbook, band, stuck, report);
        else if (stuck.length > 0 || rows.flat().some(mayBeHidden)) {
          report.protectedSheets.push(sheet);
          break;
        }
      }
    }
    report.remaining = await stillStuck(workbook, report.remaining);
  } catch (error) {
    report.failure = messageOf(error);
  }
  return report;
}

/** A cell may have had its error from one that was repaired after it. */
async function stillStuck(workbook: Workbook, cells: readonly Area[]): Promise<Area[]> {
  const stuck: Area[] = [];
  for (let at = 0; at < cells.length; at += FORMULAS_A_REQUEST) {
    const some = cells.slice(at, at + FORMULAS_A_REQUEST);
    const now = await workbook.read(some);
    stuck.push(...some.filter((_, i) => now[i][0][0].value === NAME_ERROR));
  }
  return stuck;
}

/** Protection can hide a cell's formula. */
function mayBeHidden({ value, formula }: StoredCell): boolean {
  return value === NAME_ERROR && formula === undefined;
}

async function* bandsOf(workbook: Workbook, area: Area | undefined): AsyncGenerator<Area> {
  if (!area) return;
  if (area.rows * area.columns <= LARGEST_SWEEP) {
    yield* strips(area);
    return;
  }
  const upper = Math.floor(area.rows / 2);
  const halves = [
    { ...area, rows: upper },
    { ...area, row: area.row + upper, rows: area.rows - upper },
  ];
  for (const half of halves) yield* bandsOf(workbook, await workbook.usedWithin(half));
}

function stuckIn(band: Area, rows: StoredCell[][], report: RepairReport): Stuck[] {
  return rows.flatMap((row, i) =>
    row.flatMap(({ value, formula: original }, j) => {
      if (original === undefined) return [];
      const { formula, known, stored, unknown } = rebind(original);
      const cell = cellAt(band, i, j);
      if (unknown && !known && value === NAME_ERROR) report.unknown.push(cell);
      return known && (stored || value === NAME_ERROR || HIDES_ERRORS.test(formula)) ? [{ cell, formula }] : [];
    }),
  );
}

async function repairBand(workbook: Workbook, band: Area, stuck: Stuck[], report: RepairReport): Promise<void> {
  const entered: Area[] = [];
  for (let at = 0; at < stuck.length; at += FORMULAS_A_REQUEST) {
    entered.push(...(await enter(workbook, stuck.slice(at, at + FORMULAS_A_REQUEST), report)));
  }
  if (entered.length === 0) return;
  const [rows] = await workbook.read([band]);
  for (const cell of entered) {
    if (rows[cell.row - band.row][cell.column - band.column].value === NAME_ERROR) report.remaining.push(cell);
  }
}

/**
 * Each formula is written to its own cell alone. Then no spill is written over, and Excel refuses the cells of a
 * Ctrl+Shift+Enter array, which one write of them all would turn into separate formulas. Gives the cells entered.
 */
async function enter(workbook: Workbook, stuck: Stuck[], report: RepairReport): Promise<Area[]> {
  try {
    await workbook.write(stuck.map(({ cell, formula }) => ({ ...cell, entries: [[{ formula }]] })));
    report.entered += stuck.length;
    return stuck.map(({ cell }) => cell);
  } catch (error) {
    // If even a read fails, as while a cell is being edited, the fault is not in these cells and the repair ends.
    await workbook.read([stuck[0].cell]);
    if (stuck.length === 1) {
      report.refused.push({ cell: stuck[0].cell, reason: messageOf(error) });
      return [];
    }
    const half = Math.floor(stuck.length / 2);
    const first = await enter(workbook, stuck.slice(0, half), report);
    return [...first, ...(await enter(workbook, stuck.slice(half), report))];
  }
}
