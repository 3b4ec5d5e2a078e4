// Where a `$(command)` ends, and what it mentions.

import type { Quote } from "./dialect.ts";
import type { CommandSyntax, Expansion } from "./references.ts";

export const COMMAND_SYNTAX: CommandSyntax = { end, ask };

function end(raw: string, quote: Quote, dollar: number): number {
  let depth = 0;
  /** The shell's quote that the cursor is in, where brackets are text. */
  let inside = "";
  for (let at = dollar + 1; at < raw.length; at++) {
    // In a double-quoted value, the shell's " and \ are written \" and \\.
    if (quote === '"' && /^\\["\\]/.test(raw.slice(at, at + 2))) at++;
    const character = raw[at];
    if (character === "\\" && inside !== "'") {
      at += quote === '"' && /^\\["\\]/.test(raw.slice(at + 1, at + 3)) ? 2 : 1;
    } else if (inside) inside = character === inside ? "" : inside;
    else if (character === "'" || character === '"') inside = character;
    else if (character === "(") depth++;
    else if (character === ")" && --depth === 0) return at;
  }
  return -1;
}

/** Values reach a command as variables, and are never pasted into it. */
function* ask(raw: string, quote: Quote): Expansion {
  const command = quote === '"' ? raw.replace(/\\(["\\])/g, "$1") : raw;
  const variables: [string, string][] = [];
  for (const name of namesIn(command)) {
    const value = yield { name, braced: false };
    if (value !== undefined) variables.push([name, value]);
  }
  return (yield { command, variables })!;
}

/** The names that a command may read: `$NAME`, `${NAME}` and `%NAME%`. */
function namesIn(command: string): Set<string> {
  const mentions = command.matchAll(/\$\{?([A-Za-z_]\w*)|%([A-Za-z_]\w*)%/g);
  return new Set(Array.from(mentions, (match) => match[1] ?? match[2]!));
}
