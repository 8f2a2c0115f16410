// A user's program, which check.mjs compiles strictly and runs beside the installed package.
import { type Contract, model, price } from "levy-excel";
import { type Cell, evaluate } from "levy-excel/sheet";

const TEXT = "BS(sigma=0.2, r=0.05)";
const contract: Contract = { kind: "vanilla", type: "call", strike: 100, expiry: 1 };

const result = await price({ model: model(TEXT), spot: 100, contract }, { outputs: ["price", "delta"] });
const cells: Cell[][] = await evaluate("VANILLA.CALL", TEXT, 100, 100, 1);

// @ts-expect-error Only the outputs that were asked for are there.
void result.gamma;

console.log(result.price.toFixed(6));
console.log(cells[0][0]);
