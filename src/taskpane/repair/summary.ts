import { describeArea } from "../address.js";
import { abridged, counted } from "../format.js";
import type { Message } from "../ui/notice.js";
import type { Area } from "../workbook.js";
import type { RepairReport } from "./repair.js";

const listed = (cells: readonly Area[]): string => abridged(cells.map(describeArea));

/** What a repair did, and what is left for the user. */
export function summarise(report: RepairReport): Message {
  const { entered, remaining, unknown, refused, protectedSheets, stopped, failure } = report;
  const left = [
    remaining.length > 0 && `Still #NAME?: ${listed(remaining)}. Check the other names there, or reload the add-in.`,
    unknown.length > 0 && `No such LEVY function: ${listed(unknown)}. Check the spelling, or update the add-in.`,
    refused.length > 0 && `Could not change ${listed(refused.map(({ cell }) => cell))}: ${refused[0].reason}`,
    protectedSheets.length > 0 &&
      `Protected, so left alone: ${abridged(protectedSheets)}. Unprotect, then repair again.`,
    stopped && "Stopped before the end of the workbook.",
    failure !== undefined && `The repair ended early. ${failure}`,
  ].filter((sentence) => sentence !== false);

  if (entered === 0 && left.length === 0) return { intent: "info", text: "Found no stuck LEVY formula." };
  const done = entered === 0 ? "Changed nothing." : `Entered ${counted(entered, "formula")} again.`;
  const intent = failure !== undefined ? "error" : left.length > 0 ? "warning" : "success";
  return { intent, text: [done, ...left].join(" ") };
}
