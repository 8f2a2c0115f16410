import { type ReactElement, useState } from "react";
import { useAction } from "../ui/use-action.js";
import { type Draft, resolveDraft, UNTOUCHED } from "./draft.js";
import { ModelEditor } from "./model-editor.js";
import { ModelList } from "./model-list.js";
import type { LiveListing } from "./use-listing.js";

/** Stands for the model that is being created. No defined name is empty. */
const NEW_MODEL = "";

/** The list of models, or the editor of one. Drafts are kept here, so that leaving the editor loses nothing. */
export function ModelsTab({ listing }: { listing: LiveListing }): ReactElement {
  const [view, setView] = useState<{ open?: string; cameFrom?: string }>({});
  const [drafts, setDrafts] = useState<ReadonlyMap<string, Draft>>(new Map());
  const action = useAction();
  const { open } = view;
  const stored = listing.models.find(({ name }) => name === open);

  function setDraft(name: string, draft: Draft | undefined): void {
    setDrafts((all) => {
      const next = new Map(all);
      if (draft) next.set(name, draft);
      else next.delete(name);
      return next;
    });
  }

  function go(name: string | undefined): void {
    action.report(undefined);
    setView({ open: name, cameFrom: open });
  }

  if (open === undefined || (open !== NEW_MODEL && !stored)) {
    const unsaved = listing.models.filter((model) => {
      const draft = drafts.get(model.name);
      return draft && resolveDraft(draft, model).changed;
    });
    return (
      <ModelList
        listing={listing}
        action={action}
        unsaved={unsaved}
        focusOn={open ?? view.cameFrom}
        onOpen={go}
        onNew={() => go(NEW_MODEL)}
      />
    );
  }

  return (
    <ModelEditor
      key={open}
      stored={stored}
      listing={listing}
      action={action}
      draft={drafts.get(open) ?? UNTOUCHED}
      onDraft={(draft) => setDraft(open, draft)}
      onNamed={(name) => {
        setDraft(name, open === NEW_MODEL ? undefined : drafts.get(open));
        setDraft(open, undefined);
        setView({ open: name });
      }}
      onClose={() => go(undefined)}
    />
  );
}
