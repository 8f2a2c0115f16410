import { columnIndex, SHEET_COLUMNS, SHEET_ROWS } from "../address.js";

const LONGEST_NAME = 255;

/** Excel ignores case in the names of sheets and ranges. */
export function sameName(a: string, b: string): boolean {
  return a.toUpperCase() === b.toUpperCase();
}

/** Why a new defined name cannot be used beside those that are taken, or `undefined` if it can. */
export function nameProblem(name: string, taken: readonly string[]): string | undefined {
  if (name === "") return "Give the model a name, such as SPX.";
  if (name.length > LONGEST_NAME) return `A name can have at most ${LONGEST_NAME} characters.`;
  if (!/^[\p{L}_]/u.test(name)) return "Start the name with a letter or an underscore.";
  if (!/^[\p{L}\p{M}\d_.]+$/u.test(name)) return "Use only letters, digits, underscores and full stops.";
  if (readsAsCell(name)) {
    const repaired = /^[a-z]+\d+$/i.test(name) ? name.replace(/(?=\d)/, "_") : `${name}_model`;
    return `Excel reads ${name} as a cell address. Try ${readsAsCell(repaired) ? `_${name}` : repaired}.`;
  }
  if (/^(true|false|_xl.*)$/i.test(name)) return `Excel reserves the name ${name}.`;
  const clash = taken.find((other) => sameName(other, name));
  return clash === undefined ? undefined : `This workbook already has the name ${clash}.`;
}

/** In either of Excel's notations: A1, or R1C1, where R and C may also stand alone. */
function readsAsCell(name: string): boolean {
  const [, letters, digits] = /^([a-z]{1,3})(\d+)$/i.exec(name) ?? [];
  const row = Number(digits);
  const a1 = row >= 1 && row <= SHEET_ROWS && columnIndex(letters) < SHEET_COLUMNS;
  return a1 || /^(r\d*)?(c\d*)?$/i.test(name);
}

/** The stem if it is free, and otherwise the first free one of stem 2, stem 3 and so on. */
export function freeName(stem: string, separator: string, taken: readonly string[]): string {
  for (let count = 1; ; count++) {
    const name = count === 1 ? stem : `${stem}${separator}${count}`;
    if (!taken.some((other) => sameName(other, name))) return name;
  }
}
