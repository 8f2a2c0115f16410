import { createContext, useContext } from "react";
import type { Runtime } from "../runtime/runtime.js";
import type { Evaluator } from "../sheet/evaluator.js";
import type { Workbook } from "./workbook.js";

/** What the host gives the pane. */
export interface Services {
  readonly workbook: Workbook;
  readonly evaluate: Evaluator;
  readonly runtime: Runtime;
}

export const ServicesContext = createContext<Services | undefined>(undefined);

export function useServices(): Services {
  const services = useContext(ServicesContext);
  if (!services) throw new Error("The pane's components work only inside mountPane.");
  return services;
}
