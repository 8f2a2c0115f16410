import { type ReactElement, useState } from "react";
import { FAMILIES } from "../../core/models/families.js";
import { DEFAULT_FORM } from "../models/forms.js";
import type { LiveListing } from "../models/use-listing.js";
import { MessageNotice } from "../ui/notice.js";
import { useAction } from "../ui/use-action.js";
import { DropZone } from "./drop-zone.js";
import { ALL_FAMILIES, FitControls } from "./fit-controls.js";
import { ResultView } from "./result-view.js";
import { provenanceOf, type Request, type Run } from "./run.js";
import { SaveForm } from "./save-form.js";
import { SetupView } from "./setup-view.js";
import { type Inputs, NO_INPUTS, withTables } from "./source.js";
import { useFitting } from "./use-fitting.js";
import { useImport } from "./use-import.js";
import { useReading } from "./use-reading.js";
import { useSaving } from "./use-saving.js";

/** The data to fit, or the last fit. Both are kept here, so that going from one to the other loses nothing. */
export function CalibrateTab({ listing }: { listing: LiveListing }): ReactElement {
  const [inputs, setInputs] = useState(NO_INPUTS);
  const [family, setFamily] = useState(DEFAULT_FORM.family.name);
  const [result, setResult] = useState<{ run: Run; chosen: string }>();
  const [showsResult, showResult] = useState(false);
  const [name, setName] = useState("");
  const reading = useReading(inputs);
  const fitting = useFitting();
  const attempt = useAction();
  const saving = useSaving(listing);
  const importer = useImport((tables, isAdded) => {
    fitting.abandon();
    attempt.report(undefined);
    setInputs((old) => withTables(old, tables, isAdded));
  });

  function change(changes: Partial<Inputs>): void {
    fitting.abandon();
    attempt.report(undefined);
    setInputs((old) => ({ ...old, ...changes }));
  }

  function fit(request: Request): void {
    attempt.run(async () => {
      const families = family === ALL_FAMILIES ? FAMILIES.map((one) => one.name) : [family];
      const outcomes = await fitting.start(request, families);
      if (outcomes.length === 0) return { intent: "info", text: "The fit was cancelled." };
      if (!outcomes[0].fit) throw new Error([...new Set(outcomes.map(({ failure }) => failure))].join(" "));
      saving.action.report(undefined);
      setResult({ run: { request, outcomes }, chosen: outcomes[0].family });
      return showResult(true);
    });
  }

  function resultView({ run, chosen }: NonNullable<typeof result>): ReactElement {
    const shown = run.outcomes.find((outcome) => outcome.family === chosen)!.fit!;
    const record = provenanceOf(run.request, shown);
    return (
      <ResultView
        run={run}
        fit={shown}
        footer={
          <SaveForm
            name={name}
            onName={setName}
            model={shown.model}
            record={record}
            listing={listing}
            saving={saving}
          />
        }
        onChoose={(other) => {
          saving.action.report(undefined);
          setResult({ run, chosen: other });
        }}
        onBack={() => showResult(false)}
      />
    );
  }

  function setupView(): ReactElement {
    const { request } = reading;
    const onFit = request && (() => fit(request));
    const footer = inputs.sources.length > 0 && (
      <>
        <MessageNotice message={attempt.message} />
        <FitControls family={family} onFamily={setFamily} onFit={onFit} fitting={fitting} />
      </>
    );
    return (
      <SetupView
        inputs={inputs}
        reading={reading}
        importer={importer}
        footer={footer}
        onChange={change}
        onFit={onFit}
        onLastFit={result && !fitting.progress ? () => showResult(true) : undefined}
      />
    );
  }

  return (
    <DropZone
      onFiles={(files) => {
        showResult(false);
        importer.files(files);
      }}
    >
      {showsResult && result ? resultView(result) : setupView()}
    </DropZone>
  );
}
