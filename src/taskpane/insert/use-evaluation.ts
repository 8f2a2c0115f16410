import { useEffect, useState } from "react";
import type { Argument, Cell } from "../../sheet/cells.js";
import { useServices } from "../services.js";
import { argumentsOf, type Call } from "./call.js";

export interface Evaluation {
  /** The latest result, which may be that of an earlier call. */
  readonly cells?: Cell[][];
  /** True if the cells are those of this call. */
  readonly current: boolean;
}

/** Equal for calls that give the same result. */
function keyOf(call: Call): string {
  return JSON.stringify([call.contract.name, argumentsOf(call)]);
}

/** Evaluates the call as a cell would, while `running`. Work on a call that is no longer wanted is cancelled. */
export function useEvaluation(call: Call | undefined, running: boolean): Evaluation {
  const { evaluate } = useServices();
  const [last, setLast] = useState<{ key: string; cells: Cell[][] }>();
  const key = call && keyOf(call);
  const current = last !== undefined && last.key === key;
  useEffect(() => {
    if (!running || current || key === undefined) return undefined;
    const controller = new AbortController();
    const [name, args] = JSON.parse(key) as [string, Argument[]];
    void evaluate(name, args, controller.signal).then((cells) => controller.signal.aborted || setLast({ key, cells }));
    return () => controller.abort();
  }, [evaluate, key, running, current]);
  return { cells: last?.cells, current };
}

/** One output of the first row. A fault of the whole call is one cell, which stands for every output. */
export function outputAt({ cells }: Evaluation, index: number): Cell | undefined {
  return cells && (cells[0][index] ?? cells[0][0]);
}

/** Whether slow work was asked for. A request lapses when the call changes. */
export function useRequest(call: Call): [requested: boolean, setRequested: (requested: boolean) => void] {
  const [requested, request] = useState<string>();
  const key = keyOf(call);
  return [requested === key, (wanted) => request(wanted ? key : undefined)];
}
