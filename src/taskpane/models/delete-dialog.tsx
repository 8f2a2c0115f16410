import { Checkbox, Spinner } from "@fluentui/react-components";
import { type ReactElement, useState } from "react";
import { describeArea } from "../address.js";
import { abridged, counted } from "../format.js";
import { useServices } from "../services.js";
import { ConfirmDialog } from "../ui/confirm-dialog.js";
import { Notice } from "../ui/notice.js";
import { isConstant } from "./block.js";
import { layoutOf } from "./layout.js";
import type { StoredModel } from "./list.js";
import { deleteModel } from "./store.js";
import { describeDoubts, isFullyKnown } from "./usage.js";
import { useUsage } from "./use-usage.js";

interface Props {
  readonly stored: StoredModel;
  readonly onDeleted: () => Promise<void>;
  readonly onCancel: () => void;
}

/** True if the cells hold a valid model that the pane wrote, and no formula. */
function holdsOnlyOurs({ names, model, cells }: StoredModel): boolean {
  return isConstant(cells) && model !== undefined && layoutOf(names[0].comment) !== undefined;
}

export function DeleteDialog({ stored, onDeleted, onCancel }: Props): ReactElement {
  const { workbook } = useServices();
  const { name, area } = stored;
  const names = stored.names.map((defined) => defined.name);
  const { usage, failure } = useUsage(names);
  const [clearCells, setClearCells] = useState(holdsOnlyOurs(stored));

  async function remove(): Promise<void> {
    await deleteModel(workbook, name, clearCells);
    await onDeleted();
  }

  return (
    <ConfirmDialog
      title={`Delete ${name}?`}
      confirmLabel="Delete"
      ready={usage !== undefined}
      onConfirm={remove}
      onCancel={onCancel}
    >
      {names.length > 1 && <span>Its other names go too: {names.slice(1).join(", ")}.</span>}
      {failure && <Notice intent="error">{failure}</Notice>}
      {!usage && !failure && <Spinner size="tiny" label="Searching the formulas" />}
      {usage && usage.plain.length > 0 && (
        <Notice intent="warning">
          {counted(usage.plain.length, "formula")} will show an error:{" "}
          {abridged(usage.plain.map(({ cell }) => describeArea(cell)))}.
        </Notice>
      )}
      {usage && !isFullyKnown(usage) && <Notice intent="warning">It may be needed by {describeDoubts(usage)}.</Notice>}
      {usage && isFullyKnown(usage) && usage.plain.length === 0 && <span>No cell's formula uses its name.</span>}
      {area && (
        <Checkbox
          label={`Clear its cells, ${describeArea(area)}`}
          checked={clearCells}
          onChange={(_, { checked }) => setClearCells(checked === true)}
        />
      )}
    </ConfirmDialog>
  );
}
