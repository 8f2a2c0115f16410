/** Following what changes in the open Excel workbook. Each function resolves to one that stops it. */

type Subscription = Pick<OfficeExtension.EventHandlerResult<unknown>, "remove">;
type Subscribe = (sheets: Excel.WorksheetCollection, notify: () => Promise<void>) => Subscription[];

/** Excel has no event for defined names, so they are also taken to have changed whenever the pane gains focus. */
export function watch(listener: () => void): Promise<() => void> {
  return follow(listener, (sheets, notify) => [
    sheets.onChanged.add(notify),
    sheets.onCalculated.add(notify),
    sheets.onAdded.add(notify),
    sheets.onDeleted.add(notify),
    ...(Office.context.requirements.isSetSupported("ExcelApi", "1.17") ? [sheets.onNameChanged.add(notify)] : []),
  ]);
}

export function watchSelection(listener: () => void): Promise<() => void> {
  return follow(listener, (sheets, notify) => [sheets.onSelectionChanged.add(notify), sheets.onActivated.add(notify)]);
}

function follow(listener: () => void, subscribe: Subscribe): Promise<() => void> {
  return Excel.run({ delayForCellEdit: true }, async (context) => {
    const subscriptions = subscribe(context.workbook.worksheets, async () => listener());
    await context.sync();
    globalThis.addEventListener("focus", listener);

    return () => {
      globalThis.removeEventListener("focus", listener);
      // A handler can be removed only through the context that added it.
      Excel.run(context, async (original) => {
        subscriptions.forEach((subscription) => subscription.remove());
        await original.sync();
      }).catch((error: unknown) => console.warn("LEVY could not stop watching the workbook.", error));
    };
  });
}
