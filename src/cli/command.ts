/** What a command of `levy` is, and how its arguments are read. */
import { parseArgs } from "node:util";
import { InputError } from "../core/errors.js";
import { either, quote, suggest } from "../core/spelling.js";

export interface Flag {
  /** What the help shows in place of its value. */
  readonly value: string;
  readonly help: string;
}

export type Flags = Readonly<Partial<Record<string, string>>>;

export interface Command {
  readonly name: string;
  readonly usage: string;
  readonly summary: string;
  /** Omitted: it needs at least one. */
  readonly takesFiles?: false;
  readonly flags: Readonly<Record<string, Flag>>;
  /** Prints the result. Rejects if anything failed. */
  run(files: readonly string[], flags: Flags): Promise<void>;
}

/** The command line is wrong, and no file was read. */
export class UsageError extends InputError {}

/** parseArgs is not strict here, since it would refuse `--rate -0.01`, and its messages name no way out. */
export function readArguments(command: Command, args: readonly string[]): { files: string[]; flags: Flags } {
  const names = Object.keys(command.flags);
  const options = Object.fromEntries(names.map((name) => [name, { type: "string" as const }]));
  const { tokens, positionals } = parseArgs({ args: [...args], options, strict: false, tokens: true });
  const flags: Record<string, string> = {};
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const { name, rawName, value } = token;
    if (!names.includes(name)) {
      const known = names.map((each) => `--${each}`);
      throw new UsageError(`${command.name} has no option ${quote(rawName)}. ${suggest(rawName, known)}`);
    }
    if (!value?.trim() || value.startsWith("--")) {
      throw new UsageError(`${rawName} needs a value: ${rawName} ${command.flags[name].value}.`);
    }
    if (name in flags) throw new UsageError(`${rawName} is given twice. Keep one.`);
    flags[name] = value;
  }
  if (positionals.length === 0 && command.takesFiles !== false)
    throw new UsageError(`No file is given. Usage: levy ${command.name} ${command.usage}`);
  return { files: positionals, flags };
}

export function oneOf<Word extends string>(flags: Flags, name: string, words: readonly Word[]): Word | undefined {
  const typed = flags[name];
  if (typed === undefined) return undefined;
  const word = words.find((each) => each === typed.trim().toLowerCase());
  if (!word) throw new UsageError(`--${name} must be ${either(words)}, but is ${quote(typed)}.`);
  return word;
}

export function helpOf({ name, usage, summary, flags }: Command): string {
  const rows = Object.entries(flags).map(([flag, { value, help }]) => [`--${flag} ${value}`, help]);
  const width = Math.max(...rows.map(([left]) => left.length));
  const lines = rows.map(([left, help]) => `  ${left.padEnd(width)}  ${help}`);
  return [`levy ${name} ${usage}`, `  ${summary}`, "", ...lines].join("\n");
}
