/**
 * A ref that takes the focus if the control that had it has just gone. A fit may end while the user is typing in the
 * sheet, and must not take the keyboard from there.
 */
export function catchFocus(element: HTMLElement | null): void {
  if (document.hasFocus() && document.activeElement === document.body) element?.focus({ preventScroll: true });
}
