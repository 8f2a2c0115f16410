/* global window */
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { transformSync } from "esbuild";
import { isolatedPage } from "./pages.js";

const OFFICE_CDN = "https://appsforoffice.microsoft.com/lib/1/hosted/";

const local = (path) => fileURLToPath(new URL(path, import.meta.url));

function officeFileFor(address) {
  if (!address.startsWith(OFFICE_CDN)) return undefined;
  const path = local(`../../node_modules/@microsoft/office-js/dist/${address.slice(OFFICE_CDN.length)}`);
  return existsSync(path) ? path : undefined;
}

function hostScript(options) {
  const source = readFileSync(local("excel-host.ts"), "utf8");
  const { code } = transformSync(source, { loader: "ts", format: "iife", globalName: "standIn" });
  return `${code}\nwindow.excel = standIn.installHost(${JSON.stringify(options)});`;
}

/** As Excel does for these parameters: a scalar becomes a matrix, an omitted one null, the repeating ones a list. */
function parameterValues({ parameters }, args) {
  const matrix = (value) => (value === null || Array.isArray(value) ? value : [[value]]);
  return parameters.map(({ repeating }, i) => (repeating ? args.slice(i).map(matrix) : matrix(args[i] ?? null)));
}

/** A cell that holds an error, as Excel sends it. */
export function excelError(code) {
  return { type: "CustomFunctionError", code };
}

/**
 * Loads the built add-in from `url` under the real office.js and the stand-in host, ready to be called.
 * `prepare` gets the page before it loads. The other options are the host's.
 */
export async function openAddin(browser, url, { prepare, ...hostOptions } = {}) {
  const opened = await isolatedPage(browser, url, { fileFor: officeFileFor, viewport: { width: 320, height: 700 } });
  const { page } = opened;
  await page.addInitScript(hostScript(hostOptions));
  await prepare?.(page);
  // Not "load", which also waits for the pane's script. Office.js calls the functions without waiting for either.
  await page.goto(`${url}index.html`, { waitUntil: "domcontentloaded" });
  await page.evaluate(() => window.excel.ready);

  const { functions } = JSON.parse(readFileSync(local("../../dist/addin/functions.json"), "utf8"));
  const described = new Map(functions.map((metadata) => [metadata.id, metadata]));
  let lastId = 0;
  const formula = (name, ...args) => ({ id: ++lastId, name, values: parameterValues(described.get(name), args) });

  // As text, because Playwright takes seconds to pass ten thousand objects.
  const send = async (calls, cancelled = []) =>
    JSON.parse(
      await page.evaluate(
        async (json) => JSON.stringify(await window.excel.call(...JSON.parse(json))),
        JSON.stringify([calls, cancelled.map(({ id }) => id)]),
      ),
    );

  return { ...opened, formula, send, call: async (name, ...args) => (await send([formula(name, ...args)]))[0] };
}

/** For `prepare`: a runtime that has no Web Workers. */
export function withoutWorkers(page) {
  return page.addInitScript(() => delete window.Worker);
}
