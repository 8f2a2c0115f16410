import { useEffect, useState } from "react";
import { messageOf } from "../format.js";
import { useServices } from "../services.js";
import { type Draft, draftOf } from "./draft.js";
import type { Form } from "./form.js";

/** In milliseconds: longer than the gap between two keys of a number. */
const TYPING_PAUSE = 250;

export interface LiveDraft {
  readonly draft?: Draft;
  /** True while the draft is that of an earlier form. */
  readonly stale: boolean;
}

/** The form's draft, made once typing pauses, and again whenever `revision` says that the workbook has changed. */
export function useDraft(form: Form, sheet: string | undefined, revision: unknown, enabled: boolean): LiveDraft {
  const { workbook } = useServices();
  const [last, setLast] = useState<{ form: Form; draft: Draft }>();
  const [settled, setSettled] = useState(form);

  // Apart from the reading below, so that a sheet which changes without pause cannot put the preview off for ever.
  useEffect(() => {
    const timer = setTimeout(() => setSettled(form), TYPING_PAUSE);
    return () => clearTimeout(timer);
  }, [form]);

  const [reading, setReading] = useState(false);
  const [read, setRead] = useState<readonly unknown[]>([]);
  useEffect(() => {
    const wanted = [settled, sheet, revision];
    if (!enabled || reading || settled !== form || wanted.every((part, i) => part === read[i])) return;
    setReading(true);
    setRead(wanted);
    const make = async (): Promise<Draft> => draftOf(workbook, form, sheet ?? (await workbook.sheets())[0].name);
    void make()
      .catch((error: unknown): Draft => ({ readings: new Map(), problems: new Map(), problem: messageOf(error) }))
      .then((draft) => {
        setLast({ form, draft });
        setReading(false);
      });
  }, [workbook, form, settled, sheet, revision, enabled, reading, read]);

  return { draft: last?.draft, stale: last?.form !== form };
}
