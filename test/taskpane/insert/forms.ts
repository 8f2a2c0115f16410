import { PRICING_FUNCTIONS } from "../../../src/sheet/pricing-functions.js";

export const BS = "BS(sigma=0.2, r=0.03)";

export const contractNamed = (name) => PRICING_FUNCTIONS.find((contract) => contract.name === name);

/** A form with some boxes typed in. Each is text, or `{ text, sheet }`. */
export function formOf(name, boxes = {}) {
  const typed = Object.entries({ model: BS, ...boxes }).map(([row, box]) => [row, box.text ? box : { text: box }]);
  return { contract: contractNamed(name), typed: Object.fromEntries(typed) };
}
