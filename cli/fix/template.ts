// A value as any dialect typed it, in the default dialect's double quotes.

import {
  allowsReferences,
  type Dialect,
  unescape,
} from "../../syntax/dialect.ts";
import { escape } from "../../syntax/quote.ts";
import type { Line } from "../../syntax/scanner.ts";

export interface Translation {
  /** The text between the double quotes. */
  body: string;
  /** The value itself, if it refers to nothing. */
  literal: string | undefined;
}

export interface Names {
  /** Whether `$NAME` may be meant as a reference. */
  mayBeSet(name: string): boolean;
  /** Whether `$NAME` is assigned above the offset, and so sure to be set. */
  isAssigned(name: string, above: number): boolean;
}

/**
 * Matches one token of a value: `$$`; `${NAME` with its operator; `$NAME` with
 * any `:-`; or one character.
 */
const TOKEN =
  /\$\$|\$\{[A-Za-z_][\w.]*(?:\}|\||:?[-+?=])|\$[A-Za-z_]\w*(?::-)?|[^]/;

export function translate(
  { raw, quote, start }: Pick<Line, "raw" | "quote" | "start">,
  dialect: Dialect,
  names: Names,
): Translation {
  if (!allowsReferences(quote, dialect)) {
    const literal = unescape(raw, quote, dialect);
    return { body: escaped(literal), literal };
  }
  const escapedDollar = dialect.escapes.$ ? /\\\$/ : /\\\$(?!\{)/;
  const backslash = quote === '"' ? /\\[^]/ : escapedDollar;
  const tokens =
    raw.match(new RegExp(`${backslash.source}|${TOKEN.source}`, "g")) ?? [];
  let body = "";
  let literal = "";
  let refers = false;
  /** The `}` that each `$NAME:-word` lacks. */
  let closers = "";
  for (const token of tokens) {
    const reference = referenceFor(token, start, dialect, names);
    const text = unescape(token, quote, dialect);
    body += reference ?? escaped(text);
    literal += text;
    refers ||= reference !== undefined;
    if (dialect.bareDefaults && /^\$\w+:-$/.test(token)) closers += "}";
  }
  return { body: body + closers, literal: refers ? undefined : literal };
}

function escaped(text: string): string {
  return text.replace(/[\\"$`\n\r]/g, escape);
}

/**
 * Writes a token that starts a reference as the default dialect would, or
 * returns `undefined` if the token is text.
 */
function referenceFor(
  token: string,
  lineStart: number,
  dialect: Dialect,
  names: Names,
): string | undefined {
  // The default dialect reads "-" as std reads ":-".
  if (token.startsWith("${")) {
    return dialect.bareDefaults ? token.replace(/:-$/, "-") : token;
  }
  const [, name, operator = ""] = /^\$(\w+)(:-)?$/.exec(token) ?? [];
  if (!name) return;
  if (operator && dialect.bareDefaults) return `\${${name}-`;
  // To a shell an unset $NAME is empty, and to us only ${NAME} is.
  if (dialect.words && !names.isAssigned(name, lineStart)) {
    return `\${${name}}${operator}`;
  }
  return names.mayBeSet(name) ? token : undefined;
}
