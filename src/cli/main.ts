#!/usr/bin/env node
/** `levy`: picks the command, and turns whatever goes wrong into one message and an exit status. */
import { InputError, UnavailableError } from "../core/errors.js";
import { either, quote, suggest } from "../core/spelling.js";
import { VERSION } from "../core/version.js";
import { type Command, helpOf, readArguments, UsageError } from "./command.js";
import { COMMANDS } from "./commands.js";
import { print, tell } from "./output.js";

const FAILED = 1;
const MISUSED = 2;

/** The flags that supply what a reader or the fit may say is lacking. */
const FLAG_OF_FIELD: Readonly<Record<string, string>> = { S: "spot", r: "rate", q: "yield" };

const HELP_FOOTER = `A FILE is CSV, TSV or xlsx, or - for standard input. The result goes to standard output, and notes and
warnings to standard error. The exit status is ${FAILED} if anything failed, and ${MISUSED} for a wrong command line.

levy --help, levy --version`;

async function run(command: Command | undefined, args: readonly string[]): Promise<void> {
  const options = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  if (args[0] === "help" || options.includes("--help") || options.includes("-h")) {
    return print([...(command ? [command] : COMMANDS).map(helpOf), HELP_FOOTER].join("\n\n"));
  }
  if (options.includes("--version")) return print(VERSION);
  const names = COMMANDS.map(({ name }) => name);
  if (args.length === 0) throw new UsageError(`Give a command: ${either(names)}. See levy --help.`);
  if (!command) throw new UsageError(`There is no command ${quote(args[0])}. ${suggest(args[0], names)}`);
  const { files, flags } = readArguments(command, args.slice(1));
  return command.run(files, flags);
}

function messageOf(error: unknown, command: Command | undefined): string {
  if (error instanceof UnavailableError) return error.message;
  if (!(error instanceof InputError)) {
    return `LEVY failed on this input (${error instanceof Error ? error.message : String(error)}). Please report it.`;
  }
  const flag = FLAG_OF_FIELD[error.field ?? ""] ?? error.field ?? "";
  const isHinted = command && Object.hasOwn(command.flags, flag) && !error.message.includes(`--${flag}`);
  return isHinted ? `${error.message} (The option is --${flag}.)` : error.message;
}

// A reader that has seen enough, such as head, closes the pipe. That is no failure.
process.stdout.on("error", ({ code }: NodeJS.ErrnoException) => {
  if (code === "EPIPE") return;
  tell(`levy: The result could not be written (${code}).`);
  process.exitCode = FAILED;
});
process.stderr.on("error", () => undefined);

const args = process.argv.slice(2);
const command = COMMANDS.find(({ name }) => name === args[0]);
try {
  await run(command, args);
} catch (error) {
  tell(`levy: ${messageOf(error, command)}`);
  process.exitCode = error instanceof UsageError ? MISUSED : FAILED;
}
