import { isolatedPage } from "./pages.js";

/** Small, because the grid is drawn with no GPU. */
const VIEWPORT = { width: 900, height: 600 };

/** Opens the built workbench, with ways to work it as a user does: by the name box, the keyboard and the bottom line. */
export async function openWorkbench(browser, url) {
  const opened = await isolatedPage(browser, url, { viewport: VIEWPORT });
  const { page } = opened;
  const status = page.getByRole("status", { name: "Selected cell" });
  const showing = (address) => status.filter({ hasText: new RegExp(`^${address}:`) }).waitFor();
  await page.goto(url);
  await showing("B5");

  async function select(address) {
    const nameBox = page.locator("[data-u-comp=defined-name] input");
    await nameBox.click();
    await nameBox.fill(address);
    await nameBox.press("Enter");
    await showing(address);
  }

  return {
    ...opened,
    pane: page.getByRole("complementary", { name: "LEVY pane" }),

    async type(address, text) {
      await select(address);
      await page.keyboard.type(text);
      await page.keyboard.press("Enter");
    },

    /** The cell's number, or else its text or its error and message. */
    async read(address) {
      await select(address);
      const text = (await status.textContent()).slice(`${address}: `.length);
      return text === "" || Number.isNaN(Number(text)) ? text : Number(text);
    },
  };
}
