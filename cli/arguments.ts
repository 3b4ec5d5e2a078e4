// A subcommand's arguments, to a call.

import { builtin } from "../host/runtime.ts";
import { nearest } from "../syntax/options.ts";
import {
  type Call,
  type Command,
  type Flag,
  type Flags,
  optionsOf,
  UsageError,
} from "./command.ts";

export function flagsOf(command: Command): Flags {
  return { ...command.flags, help: { short: "h", help: "show this help" } };
}

export function readCall(command: Command, args: string[]): Call {
  // With no flags there is nothing to parse, and node:util is slow to load on Deno.
  if (args[0] === "--") {
    return { flags: {}, operands: args.slice(1), options: {} };
  }
  const known = flagsOf(command);
  const options = Object.entries(known).map(([name, { value, short }]) => [
    name,
    { type: value ? "string" : "boolean", ...short && { short } },
  ]);
  // Not strict, since parseArgs's own errors quote what may be a secret.
  const { tokens } = builtin("node:util")
    .parseArgs({
      args,
      options: Object.fromEntries(options),
      strict: false,
      tokens: true,
    });

  const flags: Call["flags"] = {};
  let operands: string[] = [];
  for (const token of tokens) {
    if (token.kind === "positional" && command.wraps) {
      operands = args.slice(token.index);
      break;
    }
    if (token.kind === "positional") operands.push(token.value);
    if (token.kind !== "option") continue;
    const { name, value, inlineValue } = token;
    if (!Object.hasOwn(known, name)) {
      throw unknownFlag(token.rawName, known, operands);
    }
    const flag = known[name]!;
    checkValue(
      name,
      flag,
      !inlineValue && /^-./.test(value ?? "") ? undefined : value,
    );
    flags[name] = flag.many
      ? [...flags[name] as string[] ?? [], value!]
      : value ?? true;
  }
  return { flags, operands, options: optionsOf(flags) };
}

function unknownFlag(
  typed: string,
  known: Flags,
  operands: string[],
): UsageError {
  const guess = `did you mean --${
    nearest(
      typed.slice(2),
      Object.keys(known).filter((name) => !known[name]!.hidden),
    )
  }?`;
  // After a key, it may be a value that starts with a dash.
  return new UsageError(
    operands.length === 0
      ? `unknown flag ${typed}; ${guess}`
      : `unknown flag; ${guess} Put -- before a value that starts with a dash`,
  );
}

function checkValue(name: string, flag: Flag, value: string | undefined): void {
  if (!flag.value) {
    if (value !== undefined) throw new UsageError(`--${name} takes no value`);
  } else if (value === undefined || flag.choices?.includes(value) === false) {
    throw new UsageError(`--${name} needs a value: ${flag.value}`);
  }
}
