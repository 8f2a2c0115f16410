// @vitest-environment jsdom
import { screen, waitFor, within } from "@testing-library/react";
import { expect, it, vi } from "vitest";
import { createRuntime, DEFAULT_CACHE_CAP } from "../../../src/runtime/runtime.js";
import { MEGABYTE, restoreSettings } from "../../../src/taskpane/settings.js";
import { workbookWithSpx } from "../support/fixtures.js";
import { renderPane, retype } from "../support/render-pane.js";

const button = (name) => screen.findByRole("button", { name });

async function openCache(options = {}) {
  const { book, workbook } = await workbookWithSpx();
  const pane = renderPane(workbook, options);
  await button(/^SPX/);
  await pane.user.click(screen.getByRole("tab", { name: "Cache" }));
  return { book, ...pane };
}

it("warms up, lists what is held, and clears it without changing a price", async () => {
  const { book, user, runtime, evaluate } = await openCache();
  await screen.findByText(/Nothing is held yet/);
  await retype(user, screen.getByLabelText("Years to expiry"), "0.5");
  await user.keyboard("{Enter}");
  await screen.findByText("Warmed up 1 model at 1 expiry.");
  const table = screen.getByRole("table").textContent;
  expect(table).toMatch(/subordinator grid/i);
  expect(table).toMatch(/Wiener-Hopf kernel/);

  const price = () => evaluate("UOC", [book.block("SPX"), 100, 100, 120, 0.5]);
  const warm = await price();
  await user.click(await button("Clear"));
  await screen.findByText(/Nothing is held yet/);
  expect((await runtime.cacheReport()).bytes).toBe(0);
  expect(warm).toEqual([[expect.any(Number)]]);
  expect(await price()).toEqual(warm);
});

it("shows what the sheet's own pricing adds", async () => {
  const { book, evaluate } = await openCache();
  await screen.findByText(/Nothing is held yet/);
  await evaluate("UOC", [book.block("SPX"), 100, 100, 120, 0.5]);
  expect((await screen.findByRole("table")).textContent).toContain("NIG");
});

it("sets the cap and keeps it for the next start, but not a bad one", async () => {
  const { user, runtime } = await openCache();
  const cap = await screen.findByLabelText("Cap in MB");
  for (const text of ["0", "lots", "1e9"]) {
    await retype(user, cap, text);
    await user.keyboard("{Enter}");
    screen.getByText("Give a number from 16 to 4096.");
  }
  expect((await runtime.cacheReport()).capBytes).toBe(DEFAULT_CACHE_CAP);

  await retype(user, cap, "64");
  await user.keyboard("{Enter}");
  await screen.findByText("0 B of 64 MB");
  const next = createRuntime();
  restoreSettings(next);
  expect((await next.cacheReport()).capBytes).toBe(64 * MEGABYTE);
});

it("pages, sorts and filters thousands of entries", async () => {
  const entries = Array.from({ length: 3000 }, (_, i) => ({
    kind: i % 2 ? "subordinator grid" : "Wiener-Hopf kernel",
    label: `entry ${i}.`,
    nodes: 3000 - i,
    bytes: 1024 * i,
    hits: 3,
    misses: 1,
  }));
  const runtime = createRuntime();
  vi.spyOn(runtime, "cacheReport").mockResolvedValue({ ...(await createRuntime().cacheReport()), entries, held: 5000 });
  const { user } = await openCache({ runtime });
  const table = within(await screen.findByRole("table"));
  const labels = () => table.getAllByText(/^entry/).map((cell) => cell.textContent);
  screen.getByText("3,000 most recent");
  expect(labels()).toHaveLength(20);
  expect(table.getAllByText(/grid|kernel/)[0].closest("tr").textContent).toBe("subordinator grid12.9 MB75%");

  await user.click(screen.getByLabelText("Next page"));
  expect([labels()[0], screen.getByText(/of 3,000/).textContent]).toEqual(["entry 2979.", "21–40 of 3,000"]);
  await user.click(table.getByText("Nodes"));
  expect(labels()[0]).toBe("entry 0.");
  await retype(user, screen.getByLabelText("Filter the entries"), "GRID 777.");
  await waitFor(() => expect(labels()).toEqual(["entry 777.", "entry 1777.", "entry 2777."]));
});
