import { formulaText } from "../scripts/formula-text.js";

export const formulaOf = ([name, ...args]) => formulaText(name, args);
