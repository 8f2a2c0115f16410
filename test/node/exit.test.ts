import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { NIG } from "../sheet/support.js";

/** What a script prints. One that never exits is ended, which rejects. */
async function run(script) {
  const options = { cwd: new URL("../..", import.meta.url), timeout: 100_000 };
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    ["--input-type=module", "-e", script],
    options,
  );
  return stdout + stderr;
}

it("exits by itself when it is only imported", async () => {
  expect(await run('import "levy-excel"; import "levy-excel/sheet"; console.log("done");')).toBe("done\n");
});

it("stays alive for a price that nothing awaits, and then exits with its threads idle", async () => {
  const script = `
    import { cacheReport } from "levy-excel";
    import { evaluate } from "levy-excel/sheet";
    // One trade alone would be priced on the calling thread.
    const barriers = Array.from({ length: 20 }, (_, n) => [120 + n]);
    evaluate("UOC", "${NIG}", 100, 100, barriers, 1).then(async ([[price]]) => {
      console.log(typeof price, (await cacheReport()).workers > 0);
    });`;
  expect(await run(script)).toBe("number true\n");
});
