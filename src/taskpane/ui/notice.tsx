import { Button, makeStyles, MessageBar, MessageBarBody, tokens } from "@fluentui/react-components";
import type { ReactElement, ReactNode } from "react";

export interface Message {
  readonly intent: "success" | "info" | "warning" | "error";
  readonly text: string;
}

const useStyles = makeStyles({
  bar: { flexShrink: 0 },
  body: { overflowWrap: "anywhere", fontSize: tokens.fontSizeBase200, lineHeight: tokens.lineHeightBase200 },
  retry: { display: "block", marginTop: tokens.spacingVerticalS },
});

interface Props {
  readonly intent: Message["intent"];
  readonly children: ReactNode;
  readonly onRetry?: () => void;
}

export function Notice({ intent, children, onRetry }: Props): ReactElement {
  const styles = useStyles();
  return (
    <MessageBar
      intent={intent}
      layout="multiline"
      role={intent === "error" ? "alert" : "status"}
      className={styles.bar}
    >
      <MessageBarBody className={styles.body}>
        {children}
        {onRetry && (
          <Button size="small" className={styles.retry} onClick={onRetry}>
            Try again
          </Button>
        )}
      </MessageBarBody>
    </MessageBar>
  );
}

export function MessageNotice({ message }: { message: Message | undefined }): ReactNode {
  return message && <Notice intent={message.intent}>{message.text}</Notice>;
}
