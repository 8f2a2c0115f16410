import fc from "fast-check";
import { expect, it } from "vitest";
import { complex, polar, realExp } from "../../../src/core/math/complex.js";
import { between } from "../../support/arbitraries.js";

it("polar agrees with cos and sin at any size of angle", () => {
  const out = complex();
  const angles = fc.oneof(
    ...[1, 1e3, 1e7, 1e15].map((most) => fc.noBias(fc.integer()).map((n) => (most * n) / 2 ** 31)),
  );
  const agrees = (angle) => {
    polar(2, angle, out);
    expect(Math.hypot(out.re - 2 * Math.cos(angle), out.im - 2 * Math.sin(angle))).toBeLessThan(1.2e-15);
  };
  fc.assert(fc.property(angles, agrees), { seed: 1, numRuns: 2000 });
});

it("realExp agrees with Math.exp inside its table and outside it", () => {
  const agrees = (x) => {
    expect(Math.abs(realExp(x) / Math.exp(x) - 1)).toBeLessThan(7e-16);
  };
  [-64, -63.99, 15.99, 16].forEach(agrees);
  fc.assert(fc.property(between(-70, 20), agrees), { seed: 1, numRuns: 2000 });
});
