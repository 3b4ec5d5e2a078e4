// What a `$(command)` asks for.

import type { Quote } from "./dialect.ts";
import type { CommandSyntax, Expansion } from "./references.ts";
import { commandEnd } from "./shell_word.ts";

export const COMMAND_SYNTAX: CommandSyntax = { end: commandEnd, ask };

/**
 * Asks for the value of each name that a command mentions, and then for the
 * command's output. Values reach a command as variables, and are never pasted
 * into it.
 */
function* ask(raw: string, quote: Quote): Expansion {
  const command = quote === '"' ? raw.replace(/\\(["\\])/g, "$1") : raw;
  const variables: [string, string][] = [];
  for (const name of namesIn(command)) {
    const value = yield { name, braced: false };
    if (value !== undefined) variables.push([name, value]);
  }
  return (yield { command, variables })!;
}

/** Returns the names that a command may read: `$NAME`, `${NAME}` and `%NAME%`. */
function namesIn(command: string): Set<string> {
  const mentions = command.matchAll(/\$\{?([A-Za-z_]\w*)|%([A-Za-z_]\w*)%/g);
  return new Set(Array.from(mentions, (match) => match[1] ?? match[2]!));
}
