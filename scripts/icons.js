// Redraws the PNG icons that the manifest names from assets/icon.svg: node scripts/icons.js
import { fileURLToPath } from "node:url";
import { launchBrowser } from "./chromium.js";

const assets = new URL("../assets/", import.meta.url);
const browser = await launchBrowser();
const page = await browser.newPage();
await page.goto(new URL("icon.svg", assets).href);
for (const size of [16, 32, 64, 80]) {
  await page.setViewportSize({ width: size, height: size });
  await page.screenshot({ path: fileURLToPath(new URL(`icon-${size}.png`, assets)), omitBackground: true });
}
await browser.close();
