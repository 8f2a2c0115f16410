import {
  FluentProvider,
  makeStyles,
  Tab,
  TabList,
  tokens,
  webDarkTheme,
  webLightTheme,
} from "@fluentui/react-components";
import { DatabaseRegular, MathFormulaRegular } from "@fluentui/react-icons";
import { type ReactElement, useId, useMemo, useState } from "react";
import { CacheTab } from "./cache/cache-tab.js";
import { ModelsTab } from "./models/models-tab.js";
import { useListing } from "./models/use-listing.js";
import { type Services, ServicesContext } from "./services.js";
import { SimulationProgress } from "./simulation-progress.js";
import { Boundary } from "./ui/boundary.js";
import { usePrefersDark } from "./ui/use-prefers-dark.js";

export interface PaneOptions extends Services {
  /** Omitted, the pane follows the system's theme. */
  readonly dark?: boolean;
}

const useStyles = makeStyles({
  provider: { height: "100%" },
  frame: { height: "100%", display: "flex", flexDirection: "column", backgroundColor: tokens.colorNeutralBackground2 },
  tabs: {
    backgroundColor: tokens.colorNeutralBackground1,
    borderBottom: `1px solid ${tokens.colorNeutralStroke2}`,
    paddingLeft: tokens.spacingHorizontalXXS,
  },
  panel: { flexGrow: 1, minHeight: 0 },
});

export function Pane({ workbook, evaluate, runtime, dark }: PaneOptions): ReactElement {
  const styles = useStyles();
  const prefersDark = usePrefersDark();
  const isDark = dark ?? prefersDark;
  const services = useMemo(() => ({ workbook, evaluate, runtime }), [workbook, evaluate, runtime]);
  return (
    <FluentProvider
      theme={isDark ? webDarkTheme : webLightTheme}
      className={styles.provider}
      style={{ colorScheme: isDark ? "dark" : "light" }}
      applyStylesToPortals={false}
    >
      <ServicesContext value={services}>
        <Tabs />
      </ServicesContext>
    </FluentProvider>
  );
}

/** Every tab stays mounted, so that what was typed in one survives a look at another. */
function Tabs(): ReactElement {
  const styles = useStyles();
  const id = useId();
  const listing = useListing();
  const [selected, select] = useState("Models");
  const tabs = [
    { title: "Models", icon: <MathFormulaRegular />, content: <ModelsTab listing={listing} /> },
    {
      title: "Cache",
      icon: <DatabaseRegular />,
      content: <CacheTab models={listing.models} active={selected === "Cache"} />,
    },
  ];
  return (
    <div className={styles.frame}>
      <TabList
        aria-label="LEVY"
        className={styles.tabs}
        selectedValue={selected}
        onTabSelect={(_, { value }) => select(String(value))}
      >
        {tabs.map(({ title, icon }) => (
          <Tab key={title} value={title} icon={icon} aria-controls={id + title}>
            {title}
          </Tab>
        ))}
      </TabList>
      {tabs.map(({ title, content }) => (
        <div
          key={title}
          id={id + title}
          role="tabpanel"
          aria-label={title}
          hidden={title !== selected}
          className={styles.panel}
        >
          <Boundary>{content}</Boundary>
        </div>
      ))}
      <SimulationProgress />
    </div>
  );
}
