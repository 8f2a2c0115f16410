import type { ReactElement } from "react";
import { Page, Section } from "../ui/page.js";

export function InsertTab(): ReactElement {
  return (
    <Page>
      <Section title="Contract">Type =LEVY. in a cell to see the contracts.</Section>
    </Page>
  );
}
