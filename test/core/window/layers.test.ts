import { expect, it } from "vitest";
import { numbers } from "../../support/cells.js";

it.each([
  [
    "a faint diffusion's layer at a barrier",
    ["DOUBLENOTOUCH", "MERTON(sigma=0.0115, lambda=3.5, jumpMean=-0.128, jumpVol=0.21, r=0.06, q=0.057)"],
    [100, 75, 167, 0.77, "window", 0.14],
  ],
  [
    "an opening law that is nearly an atom beside a barrier",
    ["ONETOUCH", "CGMY(C=0.0155, G=0.0949, M=11.68, Y=0.1349, r=0.005208, q=0.03469)"],
    [100, 100.1, 0.0257, "window", 0.02544],
  ],
])("the error covers %s", async (_, head, terms) => {
  const [price, error] = await numbers(...head, ...terms, "output", "price,error");
  const [tighter] = await numbers(...head, ...terms, "tolerance", 3e-8);
  expect(Math.abs(price - tighter)).toBeLessThan(error);
});
