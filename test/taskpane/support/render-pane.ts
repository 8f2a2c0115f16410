import { act, configure } from "@testing-library/react";
import { userEvent } from "@testing-library/user-event";
import { onTestFinished, vi } from "vitest";
import { createRuntime } from "../../../src/runtime/runtime.js";
import { createEvaluator } from "../../../src/sheet/evaluator.js";
import { mountPane } from "../../../src/taskpane/mount.js";

// A wait ends when what it waits for appears. The limit only ends a hang.
configure({ asyncUtilTimeout: 60_000 });

const { insertRule } = CSSStyleSheet.prototype;

/** The rules that decide what a query can see, or what a click can reach. */
const DECISIVE = /display:|visibility:|pointer-events:/;

/** Gives jsdom the browser features that it lacks and that Fluent UI and the chart need. */
function completeBrowser() {
  vi.stubGlobal("matchMedia", () => Object.assign(new EventTarget(), { matches: false }));
  vi.stubGlobal(
    "ResizeObserver",
    class {
      observe() {}
      unobserve() {}
      disconnect() {}
    },
  );
  // jsdom matches every rule against every element that a query meets, and Fluent UI has thousands.
  vi.spyOn(CSSStyleSheet.prototype, "insertRule").mockImplementation(function (rule) {
    return DECISIVE.test(rule) ? insertRule.call(this, rule, this.cssRules.length) : 0;
  });
  // Nothing is laid out, and Fluent UI moves the focus only to what has a size and a place.
  vi.spyOn(Element.prototype, "getBoundingClientRect").mockReturnValue(new DOMRect(0, 0, 320, 200));
  vi.spyOn(HTMLElement.prototype, "offsetParent", "get").mockImplementation(function () {
    return this.parentElement;
  });
}

/** Mounts the pane on a workbook, with the real pricing code, until the test ends. */
export function renderPane(workbook, options = {}) {
  completeBrowser();
  const runtime = options.runtime ?? createRuntime();
  const evaluate = createEvaluator(runtime);
  const container = document.body.appendChild(document.createElement("div"));
  let unmount;
  act(() => {
    unmount = mountPane(container, { workbook, evaluate, runtime, ...options });
  });
  onTestFinished(() => {
    act(unmount);
    container.remove();
    vi.restoreAllMocks();
    localStorage.clear();
  });
  return { user: userEvent.setup(), runtime, evaluate, container };
}

/** Replaces what a text box holds. */
export async function retype(user, box, text) {
  await user.clear(box);
  await user.paste(text);
}
