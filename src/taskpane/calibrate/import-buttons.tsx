import {
  Button,
  Field,
  Input,
  makeStyles,
  Spinner,
  Textarea,
  tokens,
  useRestoreFocusTarget,
} from "@fluentui/react-components";
import { AddRegular, ClipboardPasteRegular, FolderOpenRegular, TableSimpleRegular } from "@fluentui/react-icons";
import { type ReactElement, useRef, useState } from "react";
import { ConfirmDialog } from "../ui/confirm-dialog.js";
import { MessageNotice } from "../ui/notice.js";
import { useSharedStyles } from "../ui/page.js";
import type { Importer } from "./use-import.js";

const useStyles = makeStyles({
  buttons: { display: "flex", gap: "6px" },
  button: { flexGrow: 1, minWidth: 0, paddingLeft: "6px", paddingRight: "6px" },
  text: { fontFamily: tokens.fontFamilyMonospace, fontSize: tokens.fontSizeBase200, whiteSpace: "pre" },
});

/** The three ways in. They stay in one place, so that the keyboard's focus survives an import. */
export function ImportButtons({ importer, isFirst }: { importer: Importer; isFirst: boolean }): ReactElement {
  const styles = useStyles();
  const restoreFocus = useRestoreFocusTarget();
  const [pasting, setPasting] = useState(false);
  const [input, choose] = useFileInput("Files to import", importer.files);
  const button = { className: styles.button, disabledFocusable: importer.action.busy };
  return (
    <div className={styles.buttons}>
      {input}
      <Button {...button} appearance={isFirst ? "primary" : "secondary"} icon={<FolderOpenRegular />} onClick={choose}>
        Files
      </Button>
      <Button {...button} icon={<TableSimpleRegular />} onClick={importer.selection}>
        Selection
      </Button>
      <Button {...button} {...restoreFocus} icon={<ClipboardPasteRegular />} onClick={() => setPasting(true)}>
        Paste
      </Button>
      {pasting && <PasteDialog importer={importer} onClose={() => setPasting(false)} />}
    </div>
  );
}

export function AddFilesButton({ importer }: { importer: Importer }): ReactElement {
  const [input, choose] = useFileInput("Files to add", (files) => importer.files(files, true));
  return (
    <>
      {input}
      <Button size="small" appearance="subtle" icon={<AddRegular />} onClick={choose}>
        Add files
      </Button>
    </>
  );
}

/** How the last import is going, or why it failed. */
export function ImportStatus({ importer: { action, withSheet } }: { importer: Importer }): ReactElement {
  const shared = useSharedStyles();
  const [sheet, setSheet] = useState("");
  return (
    <>
      {action.busy && <Spinner size="tiny" label="Reading" />}
      <MessageNotice message={action.message} />
      {withSheet && (
        <form
          className={shared.row}
          onSubmit={(event) => {
            event.preventDefault();
            withSheet(sheet.trim());
          }}
        >
          <Input
            aria-label="Sheet to read"
            placeholder="Sheet's name"
            className={shared.grow}
            value={sheet}
            onChange={(_, { value }) => setSheet(value)}
          />
          <Button type="submit">Read</Button>
        </form>
      )}
    </>
  );
}

/** A hidden input, and the function that opens its dialog. */
function useFileInput(label: string, onFiles: (files: File[]) => void): [ReactElement, () => void] {
  const ref = useRef<HTMLInputElement>(null);
  const input = (
    <input
      ref={ref}
      type="file"
      multiple
      hidden
      aria-label={label}
      onChange={({ target }) => {
        onFiles([...(target.files ?? [])]);
        // Or else choosing the same file again, once it has been updated, would be no change.
        target.value = "";
      }}
    />
  );
  return [input, () => ref.current?.click()];
}

function PasteDialog({ importer, onClose }: { importer: Importer; onClose: () => void }): ReactElement {
  const styles = useStyles();
  const [text, setText] = useState("");
  return (
    <ConfirmDialog
      title="Paste a table"
      confirmLabel="Import"
      ready={text.trim() !== ""}
      onConfirm={async () => {
        await importer.text(text);
        onClose();
      }}
      onCancel={onClose}
    >
      <Field label="Quotes or prices, with their headers">
        <Textarea
          rows={9}
          spellCheck={false}
          textarea={{ className: styles.text }}
          placeholder={"T,strike,type,bid,ask\n0.5,100,call,6.2,6.4"}
          value={text}
          onChange={(_, { value }) => setText(value)}
        />
      </Field>
    </ConfirmDialog>
  );
}
