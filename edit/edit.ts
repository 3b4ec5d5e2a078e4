import { decode } from "../syntax/decode.ts";
import {
  allowsReferences,
  dialectOf,
  ENCRYPTED,
  type Quote,
  unescape,
} from "../syntax/dialect.ts";
import {
  checkOptions,
  type DialectName,
  PARSE_RULES,
} from "../syntax/options.ts";
import {
  entriesOf,
  type Forms,
  formsOf,
  quote,
  type Value,
  writableText,
} from "../syntax/quote.ts";
import type { Line } from "../syntax/scanner.ts";
import { Draft } from "./draft.ts";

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
  /**
   * The dialect that the text is read with, if that is not our own format.
   *
   * @default {undefined}
   */
  dialect?: DialectName | undefined;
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
  apply(draft, checkedChanges(changes, options));
  return draft.toString();
}

/** Checks the changes, and returns each key's new text, or `null` for a key to remove. */
export function checkedChanges(
  changes: unknown,
  options: EditOptions,
): Map<string, string | null> {
  const dialect = dialectOf(options);
  return new Map(
    entriesOf(changes).map(([key, value]) => {
      const text = writableText(key, value, dialect);
      return [key, value === null ? null : text];
    }),
  );
}

export function apply(draft: Draft, texts: Map<string, string | null>): void {
  const winners = new Map<string, Line>();
  draft.remove((key) => texts.get(key) === null);
  for (const line of draft.assignments) {
    if (texts.has(line.key)) winners.set(line.key, line);
  }
  for (const [key, text] of texts) {
    if (text === null) continue;
    const line = winners.get(key);
    if (!line) draft.append(key, formsIn(draft, key, text));
    else if (!alreadyHasText(line, text, draft)) {
      draft.change(line, formsIn(draft, key, text, draft.styleOf(line)));
    }
  }
}

function alreadyHasText(
  line: Line,
  text: string,
  { dialect, source }: Draft,
): boolean {
  const { raw, quote, valueStart, valueEnd } = line;
  const mayRefer = allowsReferences(quote, dialect) &&
    (raw + source.text.slice(valueStart, valueEnd)).includes("$");
  // A shell would run what is in backticks.
  return !mayRefer && quote !== "`" && unescape(raw, quote, dialect) === text;
}

/** Returns the ways to write a text, starting with the old style if that will do. */
export function formsIn(
  { dialect, eol }: Draft,
  key: string,
  text: string,
  style?: Quote,
): Forms {
  // Only single quotes keep a "$" in the decrypted text literal.
  if (text.startsWith(ENCRYPTED)) return [quote(key, text, dialect)];
  return formsOf(key, text, dialect, style, eol);
}
