// Values to text that the scanner reads back unchanged.

import type { Dialect } from "./dialect.ts";
import { KEY, NAME } from "./scanner.ts";

/**
 * A value that can be written. `null` and `undefined` are written as empty.
 *
 * @example
 * ```ts
 * import { stringify, type Value } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const port: Value = 80;
 * assert.equal(stringify({ PORT: port }), "PORT=80");
 * ```
 */
export type Value = string | number | bigint | boolean | null | undefined;

/** The entries of a plain object; a `Map` would look empty, so it is refused. */
export function entriesOf(values: unknown): [string, unknown][] {
  if (typeof values !== "object" || !values || Symbol.iterator in values) {
    throw new TypeError("Cannot write values: pass them as a plain object");
  }
  return Object.entries(values);
}

/** The text of a value, once it and its key are known to be writable. */
export function textOf(key: string, value: unknown, dialect: Dialect): string {
  if (!(dialect.keysAreNames ? NAME : KEY).test(key)) {
    const allowed = dialect.keysAreNames
      ? 'letters, digits and "_", and no digit first'
      : 'letters, digits, "_", "." and "-"';
    throw unwritable(key, `a key may hold only ${allowed}`);
  }
  if (value === null || value === undefined) return "";
  if (!["string", "number", "bigint", "boolean"].includes(typeof value)) {
    throw unwritable(
      key,
      `its value is of type ${typeof value}; pass a string`,
    );
  }
  const text = String(value);
  if (text.includes("\0")) {
    throw unwritable(key, "its value holds a NUL; encode it, as base64 say");
  }
  return text;
}

export function unwritable(key: string, why: string): TypeError {
  // A "key" that holds "=" is likely a whole assignment, secret and all.
  const name = JSON.stringify(key.replace(/=.+/s, "=..."));
  return new TypeError(`Cannot write ${name}: ${why}`);
}

/** The plainest form that holds a text. */
export function quote(text: string, dialect: Dialect): string {
  if (!/\W/.test(text)) return text;
  return /['\n\r]/.test(text) ? doubleQuote(text, dialect) : `'${text}'`;
}

export function doubleQuote(text: string, dialect: Dialect): string {
  const special = dialect.keepsDollarEscape ? /[\\"\n\r]/g : /[\\"\n\r$]/g;
  return `"${text.replace(special, escape)}"`;
}

/**
 * A form that keeps the references in an unquoted text, bare if `bare` asks
 * for that and it can be. There is none if quotes would turn them off.
 */
export function quoteTemplate(
  text: string,
  dialect: Dialect,
  bare: boolean,
): string | undefined {
  if (!dialect.expand || !text.includes("$")) return quote(text, dialect);
  const canBeBare = !/^[\s'"`“‘]|\s$|[#\n\r]/.test(text);
  if (dialect.literalDoubleQuotes) return canBeBare ? text : undefined;
  return bare && canBeBare
    ? text
    : `"${text.replace(/\\(?!\$)|["\n\r]/g, escape)}"`;
}

function escape(character: string): string {
  if (character === "\n") return "\\n";
  return character === "\r" ? "\\r" : `\\${character}`;
}
