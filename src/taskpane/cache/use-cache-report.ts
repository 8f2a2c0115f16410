import { useCallback, useEffect, useRef, useState } from "react";
import type { CacheReport } from "../../runtime/runtime.js";
import { messageOf } from "../format.js";
import { useServices } from "../services.js";

/** Milliseconds from one report to the request for the next. */
const POLL_INTERVAL = 1000;

export interface LiveReport {
  readonly report?: CacheReport;
  readonly failure?: string;
  refresh(): Promise<void>;
}

/** What the caches hold, kept up to date while it is on screen. */
export function useCacheReport(active: boolean): LiveReport {
  const { runtime } = useServices();
  const [report, setReport] = useState<CacheReport>();
  const [failure, setFailure] = useState<string>();
  const latest = useRef(0);

  const refresh = useCallback(async () => {
    const request = ++latest.current;
    try {
      const answer = await runtime.cacheReport();
      if (request === latest.current) setReport(answer);
      setFailure(undefined);
    } catch (error) {
      setFailure(`The cache could not be read. ${messageOf(error)}`);
    }
  }, [runtime]);

  useEffect(() => {
    if (!active) return undefined;
    let stopped = false;
    let timer: ReturnType<typeof setTimeout>;
    const poll = async (): Promise<void> => {
      if (!document.hidden) await refresh();
      if (!stopped) timer = setTimeout(poll, POLL_INTERVAL);
    };
    void poll();
    return () => {
      stopped = true;
      clearTimeout(timer);
    };
  }, [active, refresh]);

  return { report, failure, refresh };
}
