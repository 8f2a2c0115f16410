function argumentText(value) {
  if (typeof value === "string") return `"${value.replaceAll('"', '""')}"`;
  return value.reference ?? String(value);
}

/** A call as it is typed in a cell. An argument is a number, text or `{ reference }`. */
export function formulaText(name, args) {
  return `=LEVY.${name}(${args.map(argumentText).join(", ")})`;
}
