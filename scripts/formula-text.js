function argumentText(value) {
  if (typeof value === "string") return `"${value.replaceAll('"', '""')}"`;
  if (Array.isArray(value)) return `{${value.map((row) => row.map(argumentText).join(",")).join("; ")}}`;
  return value.reference ?? String(value);
}

/** A call as it is typed in a cell. An argument is a number, text, rows of those or `{ reference }`. */
export function formulaText(name, args) {
  return `=LEVY.${name}(${args.map(argumentText).join(", ")})`;
}
