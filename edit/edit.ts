import { decode } from "../syntax/decode.ts";
import {
  allowsReferences,
  dialectOf,
  ENCRYPTED,
  type Quote,
  unescape,
} from "../syntax/dialect.ts";
import { checkOptions, PARSE_RULES } from "../syntax/options.ts";
import {
  doubleQuote,
  entriesOf,
  quote,
  textOf,
  type Value,
} from "../syntax/quote.ts";
import type { Line } from "../syntax/scanner.ts";
import { Draft, type Forms } from "./draft.ts";

/**
 * Options of `edit`.
 *
 * @example
 * ```ts
 * import { edit, type EditOptions } from "@x/dotenv/edit";
 * import assert from "node:assert/strict";
 *
 * const options: EditOptions = { dialect: "std" };
 * assert.equal(edit('A="1"', { A: "$5" }, options), 'A="$5"');
 * ```
 */
export interface EditOptions {
  /** The dialect that the text is read with. */
  dialect?: "std" | undefined;
}

/**
 * Sets and removes keys in `.env` text. Comments, order, spacing and line ends
 * stay, and so does a value's quote style where it can hold the new value.
 *
 * @example
 * ```ts
 * import { edit } from "@x/dotenv/edit";
 * import assert from "node:assert/strict";
 *
 * assert.equal(
 *   edit('export A="1"\nB=2\n', { A: "x", B: null, C: "$5" }),
 *   `export A="x"\nC='$5'\n`,
 * );
 * ```
 *
 * @param text The text.
 * @param changes `null` removes a key; any other value is set literally.
 * @param options The dialect.
 * @returns The new text.
 * @throws {TypeError} For a key or a value that could not be read back.
 */
export function edit<T extends { [K in keyof T]: Value }>(
  text: string,
  changes: T & object,
  options: EditOptions = {},
): string {
  if (typeof text !== "string") {
    throw new TypeError("Cannot edit: pass the text as a string");
  }
  checkOptions("edit", options, { dialect: PARSE_RULES.dialect });
  const draft = new Draft(decode(text, {}), dialectOf(options));
  apply(draft, textsOf(changes, options));
  return draft.toString();
}

/** Checked changes: each key's new text, or `null`. */
export function textsOf(
  changes: unknown,
  options: EditOptions,
): Map<string, string | null> {
  const dialect = dialectOf(options);
  return new Map(
    entriesOf(changes).map(([key, value]) => {
      const text = textOf(key, value, dialect);
      return [key, value === null ? null : text];
    }),
  );
}

export function apply(draft: Draft, texts: Map<string, string | null>): void {
  const winners = new Map<string, Line>();
  for (const line of draft.assignments) {
    if (texts.get(line.key) === null) draft.change(line, null);
    else if (texts.has(line.key)) winners.set(line.key, line);
  }
  for (const [key, text] of texts) {
    if (text === null) continue;
    const line = winners.get(key);
    if (!line) draft.append(key, formsOf(text, undefined, draft));
    else if (!holds(line, text, draft)) {
      draft.change(line, formsOf(text, line.quote, draft));
    }
  }
}

function holds(
  { raw, quote }: Line,
  text: string,
  { dialect }: Draft,
): boolean {
  return !(allowsReferences(quote, dialect) && raw.includes("$")) &&
    unescape(raw, quote, dialect) === text;
}

/** What is special to us, to another loader, or to a shell that sources the file. */
const NEEDS_QUOTES = /[\s\p{Cc}'"`“‘$#\\;&|<>()~]/u;

/** The ways to write a text, starting with the old style if that can hold it. */
export function formsOf(
  text: string,
  style: Quote | undefined,
  draft: Draft,
): Forms {
  const { dialect, eol } = draft;
  const double = doubleQuote(text, dialect);
  const usual: Forms = [quote(text, dialect), double];
  // Only single quotes keep a "$" in the decrypted text literal.
  if (text.startsWith(ENCRYPTED)) return [usual[0]];
  if (style === '"') return [double, ...usual];
  if (style === "") return NEEDS_QUOTES.test(text) ? usual : [text];
  if (style === undefined || text.includes(style) || text.includes("\r")) {
    return usual;
  }
  if (dialect.trimsQuotedBreaks && /^\n|\n$/.test(text)) return usual;
  return [style + text.replaceAll("\n", eol) + style, ...usual];
}
