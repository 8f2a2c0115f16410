import fc from "fast-check";
import { expect, it } from "vitest";
import { complex, polar } from "../../../src/core/math/complex.js";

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
