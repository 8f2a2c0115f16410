/**
 * Stands in for Excel on Windows, below Microsoft's own office.js, and runs in the page before it.
 *
 * Office.js reaches desktop Excel through `window.external`. That bridge is undocumented: its numbers and shapes are
 * those that @microsoft/office-js uses. The workbook behind this one is empty and coerces nothing.
 */

export interface HostOptions {
  /** Whether Excel starts the runtime with its pane open, or only to calculate. */
  readonly paneOpen?: boolean;
  readonly darkTheme?: boolean;
}

export interface Call {
  readonly id: number;
  readonly name: string;
  /** One for each parameter, as Excel would send it. */
  readonly values: readonly unknown[];
}

/** What Excel is told of a call: a matrix for the sheet, or an error's code and message for the cell. */
export type Outcome = { readonly rows: unknown[][] } | { readonly error: string; readonly message: string };

export interface ExcelHost {
  /** Resolves when office.js has said that functions may be called. */
  readonly ready: Promise<void>;
  /** Sends the calls in one message, and with them the cancellation of those named. */
  call(calls: readonly Call[], cancelled?: readonly number[]): Promise<Outcome[]>;
  cancel(ids: readonly number[]): void;
  /** Reports that the user opened the pane. */
  openPane(): void;
}

const BATCH_METHOD = 93;
const MESSAGE_EVENT = 33;
const CATEGORY = { objectEvent: 0x10000, customFunction: 1 };
const MESSAGE = { invoke: 1000, cancel: 1001, visibilityChanged: 65539 };
const FLAG = { cancelable: 1, errorsAllowed: 4 };
const DISPLAY_MODE = { hidden: 1, taskpane: 2 };
const ERROR_CODES: Record<number, string> = { 1: "#N/A", 7: "#VALUE!" };
const SUPPORTED = { excelapi: "1.14", customfunctions: "1.8", customfunctionsruntime: "1.4", sharedruntime: "1.1" };

/** Arrays cross the bridge as COM safe arrays. */
interface SafeArray {
  dimensions(): number;
  toArray(): unknown[];
}

type Callback = (reply: SafeArray) => void;
type Result = [id: number, succeeded: boolean, value: unknown, errorCode?: number];

/** One step of the batch that `context.sync()` sends. */
interface Action {
  readonly Id: number;
  readonly Name?: string;
  readonly QueryInfo?: object;
  readonly ArgumentInfo?: { readonly Arguments: unknown[] };
}

function safeArray(...items: unknown[]): SafeArray {
  return { dimensions: () => 1, toArray: () => items };
}

function succeed(callback: Callback, ...payload: unknown[]): void {
  setTimeout(() => callback(safeArray(0, ...payload)));
}

function message(category: number, type: number, body: unknown): SafeArray {
  return safeArray(category, type, "", JSON.stringify(body), "", false);
}

function cancellation(invocationId: number): SafeArray {
  return message(CATEGORY.customFunction, MESSAGE.cancel, { invocationId });
}

function invocation({ id, name, values }: Call): SafeArray {
  const flags = FLAG.cancelable | FLAG.errorsAllowed;
  return message(CATEGORY.customFunction, MESSAGE.invoke, [id, name, values, `Sheet1!A${id}`, flags]);
}

function outcomeOf([, succeeded, value, code = 0]: Result): Outcome {
  return succeeded ? { rows: value as unknown[][] } : { error: ERROR_CODES[code] ?? `${code}`, message: `${value}` };
}

function controlContext({ paneOpen, darkTheme }: HostOptions): Record<string, () => unknown> {
  const facts = {
    AppType: 1,
    AppVersionMajor: 16,
    AppVersionMinor: 1,
    HostFullVersion: "16.0.17328.20000",
    AppUILocale: "en-US",
    AppDataLocale: "en-US",
    AppCapabilities: 0,
    ActivationMode: 1,
    ControlIntegrationLevel: 0,
    DocUrl: "Book1.xlsx",
    SolutionRef: "LEVY",
    SolutionToken: "",
    SupportedMatrix: JSON.stringify(SUPPORTED),
    InitialDisplayMode: paneOpen ? DISPLAY_MODE.taskpane : DISPLAY_MODE.hidden,
    OfficeThemeInfo: JSON.stringify({ bodyBackgroundColor: darkTheme ? 0x262626 : 0xffffff }),
    Settings: { Read: () => undefined },
  };
  return Object.fromEntries(Object.entries(facts).map(([name, value]) => [`Get${name}`, () => value]));
}

export function installHost(options: HostOptions): ExcelHost {
  const pending = new Map<number, (outcome: Outcome) => void>();
  let listener: (event: number, messages: SafeArray) => void;
  let announceReady: () => void;
  const send = (messages: SafeArray[]): void => listener(MESSAGE_EVENT, safeArray(...messages));

  function perform({ Id, Name, QueryInfo, ArgumentInfo }: Action): object[] {
    if (Name?.endsWith("ReadyForCustomFunctions")) announceReady();
    if (Name === "SetInvocationArrayResults") {
      for (const result of ArgumentInfo!.Arguments[0] as Result[]) pending.get(result[0])?.(outcomeOf(result));
    }
    // Office.js adds an event handler only once the marker queued with it has come back.
    if (Name === "Trace") return [{ ActionId: Id }];
    return QueryInfo ? [{ ActionId: Id, Value: { _Items: [] } }] : [];
  }

  const context = controlContext(options);
  const bridge = {
    // The last field's bits say: a shared runtime, with custom functions.
    GetHostInfo: () => ["Excel", "Win32", "16.01", "en-US", "", "", "disableLogging", 3].join("$"),
    GetLoggingAllowed: () => false,
    GetContext: () => context,
    RegisterEvent(event: number, _target: string, handler: typeof listener, callback: Callback) {
      if (event === MESSAGE_EVENT) listener = handler;
      succeed(callback);
    },
    UnregisterEvent: (_event: number, _target: string, callback: Callback) => succeed(callback),
    Execute(method: number, [request]: string[][], callback: Callback) {
      if (method !== BATCH_METHOD) return succeed(callback);
      const actions: Action[] = JSON.parse(request[4]).Actions;
      succeed(callback, safeArray(200, [], JSON.stringify({ Results: actions.flatMap(perform) })));
    },
  };
  Object.defineProperty(window, "external", { value: bridge });

  return {
    ready: new Promise((resolve) => (announceReady = resolve)),
    call(calls, cancelled = []) {
      const outcomes = calls.map(({ id }) => new Promise<Outcome>((resolve) => pending.set(id, resolve)));
      send([...calls.map(invocation), ...cancelled.map(cancellation)]);
      return Promise.all(outcomes);
    },
    cancel: (ids) => send(ids.map(cancellation)),
    openPane: () => send([message(CATEGORY.objectEvent, MESSAGE.visibilityChanged, { visibility: "Visible" })]),
  };
}
