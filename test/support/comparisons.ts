import { expect } from "vitest";

export const expectNear = (value, wanted, within, label?) =>
  expect(Math.abs(value - wanted), `${label ?? "value"}: ${value} against ${wanted}`).toBeLessThanOrEqual(within);

export const expectRising = (values, slack) =>
  values.slice(1).forEach((value, at) => expect(value).toBeGreaterThanOrEqual(values[at] - slack));
