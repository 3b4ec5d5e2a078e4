// Values to text that the scanner reads back unchanged.

import { SourceText } from "./diagnostics.ts";
import {
  type Dialect,
  dialectOf,
  isKey,
  keyRule,
  type Quote,
} from "./dialect.ts";
import { isInert, misleadsCompose, readByNode } from "./others.ts";
import { expansion } from "./references.ts";
import { assignmentsOf, Scanner } from "./scanner.ts";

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
  if (!isKey(key, dialect)) throw unwritable(key, keyRule(dialect));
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

/** Ways to write one value, quotes included, the best first. */
export type Forms = [string, ...string[]];

/** The best form that holds a text. */
export function quote(key: string, text: string, dialect: Dialect): string {
  if (!/\W/.test(text)) return text;
  return /['\n\r]/.test(text) ? formsOf(key, text, dialect)[0] : `'${text}'`;
}

/** What is special to us, to another loader, or to a shell that sources the file. */
const NEEDS_QUOTES = /[\s\p{Cc}'"`“‘$#\\;&|<>()~]/u;

/**
 * Every form that holds a text. First come those that a shell can source
 * without running anything, which backticks never are; of them, those that
 * dotenv and Node read alike; then those that Docker Compose does too; and of
 * them, the one in the given `style`.
 */
export function formsOf(
  key: string,
  text: string,
  dialect: Dialect,
  style?: Quote,
  eol = "\n",
): Forms {
  const single = `'${text.replaceAll("\n", eol)}'`;
  const double = doubleQuote(text, dialect);
  const unescaped = `"${text.replace(/[\n\r]/g, escape)}"`;
  const bare = style === ""
    ? !NEEDS_QUOTES.test(text)
    : style !== "'" && !/\W/.test(text);
  const candidates = new Set([
    ...style === '"' ? [double, unescaped] : bare ? [text] : [],
    ...style !== "'" && /[\n\r]/.test(text) ? [double] : [],
    single,
    double,
    unescaped,
    `"${text.replaceAll("\n", eol)}"`,
    ...text.includes("'") ? [text] : [],
    ...dialect.words ? [shellQuote(text)] : [],
  ]);
  const ranked: string[][] = [[], [], [], [], []];
  for (const form of candidates) {
    const reading = read(form, dialect);
    if (reading?.value !== text) continue;
    if (!isInert(form)) {
      // This dialect has no escape for "$" or "`", and has always been written so.
      if (dialect.literalDoubleQuotes && form === double) ranked[4]!.push(form);
    } else if (reading.warns) {
      if (form === double) ranked[3]!.push(form);
    } else if (!isPortable(form, text)) ranked[2]!.push(form);
    else ranked[misleadsCompose(form) ? 1 : 0]!.push(form);
  }
  const [best, ...others] = ranked.flat();
  if (best !== undefined) return [best, ...others];
  throw unwritable(
    key,
    "no quotes that are safe in a shell hold its value in this dialect; use the default dialect, or encode it",
  );
}

function isPortable(form: string, text: string): boolean {
  return readByNode(form) === text &&
    read(form, dialectOf({ dialect: "dotenv" }))?.value === text;
}

/** The value of a form, if it is all of one line and refers to nothing. */
function read(
  form: string,
  dialect: Dialect,
): { value: string; warns: boolean } | undefined {
  let warns = false;
  const source = new SourceText(`A=${form}`, undefined, {
    onWarning: () => warns = true,
  });
  const line = new Scanner(source, dialect);
  line.next();
  if (
    line.kind !== "assignment" || line.valueEnd < source.text.length ||
    line.stray
  ) return;
  if (line.mayRefer()) {
    const { raw, quote } = line;
    if (
      !expansion({ key: "A", raw, quote, source, offset: 0 }, dialect).next()
        .done
    ) return;
  }
  return { value: line.literal(), warns };
}

function doubleQuote(text: string, { escapes, words }: Dialect): string {
  const special = (character: string) =>
    words ? /[^\n\r]/.test(character) : escape(character)[1]! in escapes;
  return `"${
    text.replace(/[\\"\n\r$`]/g, (each) => special(each) ? escape(each) : each)
  }"`;
}

/**
 * A form that keeps the references in an unquoted text, bare if `bare` asks
 * for that and it can be. There is none if quotes would turn them off.
 */
export function quoteTemplate(
  key: string,
  text: string,
  dialect: Dialect,
  bare: boolean,
): string | undefined {
  if (!dialect.expand || !text.includes("$")) return quote(key, text, dialect);
  const canBeBare = !/^[\s'"`“‘]|\s$|[#\n\r]/.test(text);
  if (dialect.literalDoubleQuotes) {
    const [line] = assignmentsOf(new SourceText(`A=${text}`), dialect);
    return line?.raw === text ? text : undefined;
  }
  if (bare && canBeBare && !dialect.words) return text;
  // In a shell, `${A:=x}` would also assign, which it did not as a template.
  if (dialect.words) text = text.replace(/(?<!\\)(\$\{\w+:?)=/g, "$1-");
  const special = dialect.words ? /\\(?!\$)|["`]/g : /\\(?!\$)|["`\n\r]/g;
  return `"${text.replace(special, escape)}"`;
}

/** One word, in which nothing is special to a shell. */
export function shellQuote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

export function escape(character: string): string {
  if (character === "\n") return "\\n";
  return character === "\r" ? "\\r" : `\\${character}`;
}

/** A word of a command line, in quotes only if it needs them. */
export function shellWord(text: string): string {
  return /^[\w/.:=@-]+$/.test(text) ? text : shellQuote(text);
}
