import { makeStyles, tokens, typographyStyles } from "@fluentui/react-components";
import { type DragEvent, type ReactElement, type ReactNode, useState } from "react";

const useStyles = makeStyles({
  zone: { height: "100%", position: "relative" },
  cover: {
    ...typographyStyles.subtitle2,
    position: "absolute",
    inset: "6px",
    zIndex: 1,
    display: "grid",
    placeItems: "center",
    pointerEvents: "none",
    opacity: 0.94,
    color: tokens.colorBrandForeground2,
    backgroundColor: tokens.colorBrandBackground2,
    border: `2px dashed ${tokens.colorBrandStroke1}`,
    borderRadius: tokens.borderRadiusLarge,
  },
});

/** Takes files that are dropped anywhere on it. Left to the browser, they would replace the page. */
export function DropZone({
  onFiles,
  children,
}: {
  onFiles: (files: File[]) => void;
  children: ReactNode;
}): ReactElement {
  const styles = useStyles();
  const [isOver, setOver] = useState(false);
  const withFiles = (handle: (event: DragEvent) => void) => (event: DragEvent) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    handle(event);
  };
  return (
    <div
      className={styles.zone}
      onDragOver={withFiles(() => setOver(true))}
      onDragLeave={({ currentTarget, relatedTarget }) =>
        currentTarget.contains(relatedTarget as Node) || setOver(false)
      }
      onDrop={withFiles(({ dataTransfer }) => {
        setOver(false);
        onFiles([...dataTransfer.files]);
      })}
    >
      {children}
      {isOver && <div className={styles.cover}>Drop to import</div>}
    </div>
  );
}
