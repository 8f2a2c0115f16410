import type { Runtime } from "../runtime/runtime.js";
import type { Evaluator } from "../sheet/evaluator.js";

export interface Pricing {
  readonly evaluate: Evaluator;
  readonly runtime: Runtime;
}

/** What `Office.onReady` reports. Office.js sets `addin` in a shared runtime, but its typings leave that out. */
interface Start {
  readonly host: Office.HostType | null;
  readonly addin?: { readonly visibilityMode?: string } | null;
}

/** Only a page that is on screen gets these. They cover a pane opened before Office began to report it. */
const SIGNS_OF_BEING_SHOWN = ["resize", "focus", "pointerover"];

/** Fetches the pane's code once the pane is on screen. A workbook that only calculates never pays for it. */
export async function loadPaneWhenShown(start: Start, pricing: Pricing): Promise<void> {
  if (!start.host) {
    showNotice("This page is LEVY's task pane and runs inside Excel. To try LEVY in a browser: npx levy serve");
    return;
  }
  if (start.addin?.visibilityMode === "Hidden") await shown();
  await loadPane(pricing);
}

function shown(): Promise<unknown> {
  return new Promise((resolve) => {
    for (const sign of SIGNS_OF_BEING_SHOWN) window.addEventListener(sign, resolve, { once: true });
    Office.addin
      .onVisibilityModeChanged((change) => change.visibilityMode === Office.VisibilityMode.taskpane && resolve(change))
      .catch(resolve);
  });
}

async function loadPane(pricing: Pricing): Promise<void> {
  try {
    const { showPane } = await import(/* webpackChunkName: "pane" */ "./pane.js");
    showPane(document.getElementById("pane")!, pricing);
  } catch (error) {
    console.error(error);
    // Reloading the page would also restart the functions, so only the pane is tried again.
    showNotice("The pane could not be loaded. The LEVY functions do not need it.", () => void loadPane(pricing));
  }
}

function showNotice(text: string, retry?: () => void): void {
  document.querySelector("#notice p")!.textContent = text;
  const button = document.querySelector<HTMLButtonElement>("#notice button")!;
  button.hidden = !retry;
  button.onclick = retry ?? null;
}
