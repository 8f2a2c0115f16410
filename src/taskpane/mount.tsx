import { createRoot } from "react-dom/client";
import { Pane, type PaneOptions } from "./pane.js";

export type { PaneOptions };

/** Shows the pane, filling a container that has a height. Returns a function that removes it. */
export function mountPane(container: HTMLElement, options: PaneOptions): () => void {
  const root = createRoot(container);
  root.render(<Pane {...options} />);
  return () => root.unmount();
}
