import { type RefObject, useEffect, useState } from "react";

/** False while the element's tab is hidden, so that a preview which nobody sees does not hold up the sheet. */
export function useVisible(element: RefObject<Element | null>): boolean {
  const [visible, setVisible] = useState(true);
  useEffect(() => {
    const observer = new ResizeObserver((entries) => setVisible(entries.at(-1)!.contentRect.width > 0));
    observer.observe(element.current!);
    return () => observer.disconnect();
  }, [element]);
  return visible;
}
