import { useEffect, useState } from "react";
import { messageOf } from "../format.js";
import { useServices } from "../services.js";
import { findUsage, type Usage } from "./usage.js";

/** Neither, while the search is under way. */
export interface Search {
  readonly usage?: Usage;
  readonly failure?: string;
}

/** Searches once, for the names that are given first. */
export function useUsage(names: readonly string[]): Search {
  const { workbook } = useServices();
  const [sought] = useState(names);
  const [search, setSearch] = useState<Search>({});
  useEffect(() => {
    findUsage(workbook, sought).then(
      (usage) => setSearch({ usage }),
      (error: unknown) => setSearch({ failure: `The formulas could not be searched. ${messageOf(error)}` }),
    );
  }, [workbook, sought]);
  return search;
}
