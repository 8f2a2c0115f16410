// The benchmark's output, which is Markdown, and its goals.

/** Three significant digits, or a whole number. */
export const figure = (value) =>
  value.toLocaleString("en-US", value < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });

/** An error, where one was measured. */
export const smallFigure = (value) => (Number.isFinite(value) ? value.toExponential(0).replace("e+0", "") : "");

/** Columns of figures are set to the right. */
export function printTable(title, heads, rows) {
  if (rows.length === 0) return;
  const lines = [heads, ...rows].map((row) => row.map((cell) => (typeof cell === "number" ? figure(cell) : cell)));
  const widths = heads.map((_, at) => Math.max(3, ...lines.map((line) => line[at].length)));
  const isFigures = heads.map((_, at) => lines.slice(1).every((line) => /^[\d.,e+-]*$/.test(line[at])));
  const rule = widths.map((width, at) => "-".repeat(width - 1) + (isFigures[at] ? ":" : "-"));
  console.log(`\n### ${title}\n`);
  for (const line of [lines[0], rule, ...lines.slice(1)]) {
    const cells = line.map((cell, at) => (isFigures[at] ? cell.padStart(widths[at]) : cell.padEnd(widths[at])));
    console.log(`| ${cells.join(" | ")} |`);
  }
}

export const printNote = (text) => console.log(`\n${text}`);

export const atLeast = (title, value, limit) => ({ title, value, wanted: `≥ ${figure(limit)}`, met: value >= limit });
export const atMost = (title, value, limit) => ({ title, value, wanted: `≤ ${figure(limit)}`, met: value <= limit });
export const under = (title, value, limit) => ({ title, value, wanted: `< ${figure(limit)}`, met: value < limit });
