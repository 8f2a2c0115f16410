/** The pane's entries and styles as Univer's cell data, and back. */
import {
  BooleanNumber,
  CellValueType,
  HorizontalAlign,
  ObjectMatrix,
  getOriginCellValue,
  type ICellData,
  type Injector,
  type IStyleData,
  type Nullable,
} from "@univerjs/core";
import { FormulaDataModel } from "@univerjs/engine-formula";
import type { FWorksheet } from "@univerjs/sheets/facade";
import type { Entry, StoredCell, Style } from "../taskpane/workbook.js";

const EMPTY: ICellData = { v: null, t: null, f: null, si: null, p: null, custom: null };
const ALIGNMENTS = { left: HorizontalAlign.LEFT, center: HorizontalAlign.CENTER, right: HorizontalAlign.RIGHT };

export function valueIn(cell: Nullable<ICellData>): StoredCell["value"] {
  if (cell?.t === CellValueType.BOOLEAN) return Boolean(cell.v);
  return getOriginCellValue(cell) ?? "";
}

/** Univer keeps what formulas spill apart from the sheet's own cells. */
export function spilledCells(injector: Injector, bookId: string, sheetId: string): ObjectMatrix<Nullable<ICellData>> {
  return new ObjectMatrix(injector.get(FormulaDataModel).getArrayFormulaCellData()[bookId]?.[sheetId]);
}

/** What a cell holds, entered or spilled. The facade's `getCellData` has a number as its format shows it, rounded. */
export function heldValue(injector: Injector, sheet: FWorksheet, row: number, column: number): StoredCell["value"] {
  const model = sheet.getSheet();
  const spilled = spilledCells(injector, model.getUnitId(), model.getSheetId()).getValue(row, column);
  return valueIn(spilled ?? model.getCellRaw(row, column));
}

export function cellData(entry: NonNullable<Entry>): ICellData {
  if (typeof entry === "object") return { ...EMPTY, f: entry.formula };
  if (entry === "") return EMPTY;
  return { ...EMPTY, v: entry, t: typeof entry === "number" ? CellValueType.NUMBER : CellValueType.STRING };
}

export function styleData({ bold, fontSize, color, fill, align, numberFormat }: Style): IStyleData {
  return {
    ...(bold !== undefined && { bl: bold ? BooleanNumber.TRUE : BooleanNumber.FALSE }),
    ...(fontSize !== undefined && { fs: fontSize }),
    ...(color !== undefined && { cl: { rgb: color } }),
    ...(fill !== undefined && { bg: { rgb: fill } }),
    ...(align !== undefined && { ht: ALIGNMENTS[align] }),
    ...(numberFormat !== undefined && { n: { pattern: numberFormat } }),
  };
}
