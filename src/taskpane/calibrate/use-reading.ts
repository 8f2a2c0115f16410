import { useMemo } from "react";
import { InputError } from "../../core/errors.js";
import { chainReading, readChains } from "./chain-reading.js";
import { historyReading, readPrices } from "./history-reading.js";
import type { Reading } from "./reading.js";
import type { Inputs } from "./source.js";

/** The tables are read again only when something that bears on them changes. `column` is the history's that was read. */
export function useReading(inputs: Inputs): Reading & { readonly column?: string } {
  const { kind, sources, column } = inputs;
  const { today, expiry } = inputs.texts;
  const read = useMemo(
    () => (kind === "chain" ? readChains(sources, today, expiry) : readPrices(sources, column)),
    [kind, sources, today, expiry, column],
  );
  return useMemo(() => {
    if (Array.isArray(read)) return chainReading(inputs, read);
    return { ...historyReading(inputs, read), column: read instanceof InputError ? undefined : read.column };
  }, [inputs, read]);
}
