import { expect, it } from "vitest";
import { minimise } from "../../../src/core/calibration/minimise.js";
import { atOnce, finish } from "../../../src/core/store.js";

/** Rosenbrock's valley, whose floor is at (1, 1). */
function valley(upper = [9, 9], isValid = (x) => x < 9) {
  const terms = ([x, y]) => (isValid(x) ? Float64Array.of(10 * (y - x * x), 1 - x) : undefined);
  return {
    kind: "squares",
    lower: [-9, -9],
    upper,
    negligible: (cost) => 1e-9 * cost + 1e-20,
    terms: (point) => atOnce(() => terms(point)),
  };
}

const near = (...point) => point.map((value) => expect.closeTo(value, 5));

it("follows a curved valley to its floor", () => {
  expect(finish(minimise(valley(), [-1.2, 1], 100))).toMatchObject({ point: near(1, 1), converged: true });
});

it("stops at a wall", () => {
  expect(finish(minimise(valley([0.5, 9]), [-1.2, 1], 100))).toMatchObject({ point: near(0.5, 0.25), converged: true });
});

it("does not claim to converge when it runs out of steps, or of valid points", () => {
  expect(finish(minimise(valley(), [-1.2, 1], 2)).converged).toBe(false);
  const { point, converged } = finish(
    minimise(
      valley([9, 9], (x) => x < 0.5),
      [-1.2, 1],
      100,
    ),
  );
  expect(point[0]).toBeLessThan(0.5);
  expect(converged).toBe(false);
});
