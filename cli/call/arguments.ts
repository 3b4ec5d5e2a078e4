// A subcommand's arguments, to a call.

import { didYouMean } from "../../syntax/spelling.ts";
import {
  type Call,
  type Command,
  type Flag,
  type Flags,
  optionsOf,
  UsageError,
} from "./command.ts";

/** The flags of other tools, and what each is called here. */
export const FOREIGN: Record<string, string> = {
  "--env-file": "file",
  "--env-keys-file": "keys-file",
  "--overload": "override",
  "-c": "mode",
  "-o": "override",
  "-v": "env",
};

/** The flags of other tools that ask for what we do anyway, and why. */
const NEEDLESS = new Map([
  ["--no-override", "the environment wins unless you add --override"],
  ["--silent", "a missing file is no error unless you add --must-exist"],
]);

export function flagsOf(command: Command): Flags {
  return {
    ...command.flags,
    quiet: { short: "q", help: "no notices; warnings and errors stay" },
    help: { short: "h", help: "show this help" },
  };
}

/**
 * Reads a subcommand's arguments into a call. It does not use `parseArgs`, which is
 * slow to load on Deno, and whose errors quote what may be a secret.
 */
export function readCall(command: Command, args: string[]): Call {
  const known = flagsOf(command);
  const flags: Call["flags"] = {};
  const operands: string[] = [];
  let at = 0;
  for (; at < args.length && args[at] !== "--"; at++) {
    if (!isFlag(args[at]!)) {
      if (command.wraps) break;
      operands.push(args[at]!);
      continue;
    }
    const [typed, inline] = splitFlag(args[at]!);
    const name = Object.keys(known).find((each) =>
      typed === `--${each}` || typed === `-${known[each]!.short}`
    );
    if (!name) throw unknownFlag(typed, known, operands);
    const flag = known[name]!;
    const takesNext = flag.value && inline === undefined &&
      !isFlag(args[at + 1] ?? "");
    const value = takesNext ? args[++at] : inline;
    checkValue(name, flag, value);
    flags[name] = flag.many
      ? [...flags[name] as string[] ?? [], value!]
      : value ?? true;
  }
  const rest = args.slice(args[at] === "--" ? at + 1 : at);
  return {
    flags,
    operands: operands.concat(rest),
    options: optionsOf(flags),
    variables: {},
  };
}

function isFlag(word: string): boolean {
  return word.length > 1 && word.startsWith("-");
}

/** Splits a word such as `--file=a` or `-fa` into the flag and the value that it holds. */
function splitFlag(word: string): [typed: string, value: string | undefined] {
  // It would pass for the file "k".
  if (word === "-fk") throw new UsageError("dotenvx's -fk is --keys-file here");
  if (word[1] !== "-") return [word.slice(0, 2), word.slice(2) || undefined];
  const end = word.indexOf("=", 3);
  return end < 0
    ? [word, undefined]
    : [word.slice(0, end), word.slice(end + 1)];
}

function unknownFlag(
  typed: string,
  known: Flags,
  operands: string[],
): UsageError {
  const names = Object.keys(known).filter((name) => !known[name]!.hidden);
  const reason = NEEDLESS.get(typed);
  if (reason) {
    return new UsageError(`unknown flag ${typed}\nLeave it out: ${reason}.`);
  }
  // "--expand" is spelled much like "--no-expand", but means the opposite.
  const isNegative = (name: string) => name.startsWith("no-");
  const alike = names.filter((name) =>
    isNegative(name) === isNegative(typed.slice(2))
  );
  const guess = names.includes(FOREIGN[typed]!)
    ? `; use --${FOREIGN[typed]}`
    : didYouMean(typed.slice(2), alike, (name) => `--${name}`);
  // After a key, it may be a value that starts with a dash.
  return new UsageError(
    operands.length === 0
      ? `unknown flag ${typed}${guess}`
      : `unknown flag${guess}\nPut -- before a value that starts with a dash.`,
  );
}

function checkValue(name: string, flag: Flag, value: string | undefined): void {
  if (!flag.value) {
    if (value !== undefined) throw new UsageError(`--${name} takes no value`);
  } else if (value === undefined) {
    throw new UsageError(`--${name} needs a value: ${flag.value}`);
  } else if (flag.choices && !flag.choices.includes(value)) {
    // Anything but a plain word may be a secret that has slipped into its place.
    const typed = /^[a-z]{1,12}$/i.test(value) ? `"${value}"` : "that";
    const noun = name === "pick" ? "way to pick" : name;
    throw new UsageError(
      `${typed} is not a ${noun}; --${name} takes ${flag.value}`,
    );
  }
}
