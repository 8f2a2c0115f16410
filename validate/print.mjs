/** What the reports share: a row of cells from the built package, and ways to show it. */
import { evaluate } from "levy-excel/sheet";

export const cells = async (...call) => (await evaluate(...call))[0];

const shown = (cell) => (typeof cell === "number" ? cell.toFixed(4) : (cell.error ?? cell));

export const row = (...values) => values.map((cell) => shown(cell).padStart(10)).join("");
