import { Button } from "@fluentui/react-components";
import { Component, type ReactNode } from "react";
import { messageOf } from "../format.js";
import { Notice } from "./notice.js";
import { Page } from "./page.js";

interface State {
  readonly failure?: string;
}

/** Keeps a fault in one tab from blanking the pane, which cannot be reloaded without restarting the functions. */
export class Boundary extends Component<{ children: ReactNode }, State> {
  override state: State = {};

  static getDerivedStateFromError(error: unknown): State {
    return { failure: messageOf(error) };
  }

  override render(): ReactNode {
    if (this.state.failure === undefined) return this.props.children;
    return (
      <Page>
        <Notice intent="error">This tab failed: {this.state.failure}</Notice>
        <Button onClick={() => this.setState({ failure: undefined })}>Try again</Button>
      </Page>
    );
  }
}
