import { createHash } from "node:crypto";

/** Each case has its own stream, so a longer list starts with a shorter one. */
export function randomFor(seed, index) {
  let drawn = 0;
  const uniform = () => createHash("sha256").update(`${seed} ${index} ${drawn++}`).digest().readUInt32BE() / 2 ** 32;
  const between = (low, high) => round(low + (high - low) * uniform());
  return {
    uniform,
    between,
    spread: (low, high) => round(low * (high / low) ** uniform()),
    oneOf: (...choices) => choices[Math.floor(choices.length * uniform())],
  };
}

/** So that a failing case can be typed into a cell. */
export const round = (value, digits = 4) => Number(value.toPrecision(digits));
