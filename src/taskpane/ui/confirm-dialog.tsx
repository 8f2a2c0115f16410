import {
  Button,
  Dialog,
  DialogActions,
  DialogBody,
  DialogContent,
  DialogSurface,
  DialogTitle,
  makeStyles,
  mergeClasses,
} from "@fluentui/react-components";
import type { ReactElement, ReactNode, SyntheticEvent } from "react";
import { MessageNotice } from "./notice.js";
import { useSharedStyles } from "./page.js";
import { useAction } from "./use-action.js";

const useStyles = makeStyles({
  surface: { width: "calc(100% - 16px)", maxWidth: "400px", padding: "16px" },
  title: { overflowWrap: "anywhere" },
  // Fluent stacks the buttons on a screen as narrow as a pane, where these two fit side by side.
  actions: { justifyContent: "flex-end", "@media screen and (max-width: 480px)": { flexDirection: "row" } },
});

interface Props {
  readonly title: string;
  readonly confirmLabel: string;
  readonly ready?: boolean;
  /** If it rejects, the dialog shows why and stays open. */
  readonly onConfirm: () => Promise<void>;
  readonly onCancel: () => void;
  readonly children: ReactNode;
}

/** A dialog that is open for as long as it is mounted. */
export function ConfirmDialog({
  title,
  confirmLabel,
  ready = true,
  onConfirm,
  onCancel,
  children,
}: Props): ReactElement {
  const styles = useStyles();
  const shared = useSharedStyles();
  const { busy, message, run } = useAction();

  function submit(event: SyntheticEvent): void {
    event.preventDefault();
    if (ready) run(onConfirm);
  }

  return (
    <Dialog open onOpenChange={(_, { open }) => !open && !busy && onCancel()}>
      <DialogSurface className={styles.surface}>
        <form onSubmit={submit}>
          <DialogBody>
            <DialogTitle className={styles.title}>{title}</DialogTitle>
            <DialogContent className={shared.stack}>
              {children}
              <MessageNotice message={message} />
            </DialogContent>
            <DialogActions className={mergeClasses(shared.row, styles.actions)}>
              <Button disabledFocusable={busy} onClick={onCancel}>
                Cancel
              </Button>
              <Button type="submit" appearance="primary" disabledFocusable={busy || !ready}>
                {confirmLabel}
              </Button>
            </DialogActions>
          </DialogBody>
        </form>
      </DialogSurface>
    </Dialog>
  );
}
