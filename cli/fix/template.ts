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

const TOKEN =
  /\$\$|\$\{[A-Za-z_][\w.]*(?:\}|\||:?[-+?=])|\$[A-Za-z_]\w*(?::-)?|[^]/;

export function translate(
  { raw, quote, start }: Pick<Line, "raw" | "quote" | "start">,
  dialect: Dialect,
  names: Names,
): Translation {
  const escaped = (text: string) => text.replace(/[\\"$`\n\r]/g, escape);
  if (!allowsReferences(quote, dialect)) {
    const literal = unescape(raw, quote, dialect);
    return { body: escaped(literal), literal };
  }
  const backslash = quote === '"' ? /\\[^]/ : /\\\$/;
  let [body, literal, refers] = ["", "", false];
  /** The `}` that each `$NAME:-word` lacks. */
  let closers = "";
  for (
    const [token] of raw.matchAll(
      new RegExp(`${backslash.source}|${TOKEN.source}`, "g"),
    )
  ) {
    const [, name, operator = ""] = /^\$(\w+)(:-)?$/.exec(token) ?? [];
    let reference: string | undefined;
    if (token.startsWith("${")) {
      // The default reads "-" as std reads ":-".
      reference = dialect.bareDefaults ? token.replace(/:-$/, "-") : token;
    } else if (name && operator && dialect.bareDefaults) {
      reference = `\${${name}-`;
      closers += "}";
    } else if (name && dialect.words && !names.isAssigned(name, start)) {
      reference = `\${${name}}${operator}`;
    } else if (name && names.mayBeSet(name)) reference = token;
    const text = unescape(token, quote, dialect);
    body += reference ?? escaped(text);
    literal += text;
    refers ||= reference !== undefined;
  }
  return { body: body + closers, literal: refers ? undefined : literal };
}
