/**
 * Writes `.env` text. Pure: it touches no file, environment or console.
 *
 * @module
 */

import { lastClose } from "./syntax/closing.ts";
import { MAX_SIZE, tooLarge } from "./syntax/diagnostics.ts";
import { type Dialect, dialectOf } from "./syntax/dialect.ts";
import {
  checkOptions,
  type DialectName,
  PARSE_RULES,
} from "./syntax/options.ts";
import {
  entriesOf,
  formsOf,
  quote,
  unwritable,
  type Value,
  writableText,
} from "./syntax/quote.ts";

export type { DialectName } from "./syntax/options.ts";
export type { Value } from "./syntax/quote.ts";

/**
 * Options of `stringify`.
 *
 * @example
 * ```ts
 * import { stringify, type StringifyOptions } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const options: StringifyOptions = { dialect: "std" };
 * assert.equal(stringify({ A: "it's $5" }, options), `A="it's $5"`);
 * ```
 */
export interface StringifyOptions {
  /**
   * The dialect that the text will be read with, if that is not our own
   * format.
   *
   * @default {undefined}
   */
  dialect?: DialectName | undefined;
}

/**
 * Writes one `KEY=value` a line, with no final line end. `parse` gives back
 * exactly these values, whatever the environment holds.
 *
 * @example
 * ```ts
 * import { stringify } from "@x/dotenv/stringify";
 * import assert from "node:assert/strict";
 *
 * assert.equal(
 *   stringify({ PORT: 80, PASSWORD: "pa$s #1" }),
 *   "PORT=80\nPASSWORD='pa$s #1'",
 * );
 * ```
 *
 * @param values The value of each key.
 * @param options The dialect to write for.
 * @returns The text.
 * @throws {TypeError} For a key or a value that could not be read back.
 * @throws {DotenvError} If the text would be over the size limit.
 */
export function stringify<T extends { [K in keyof T]: Value }>(
  values: T & object,
  options: StringifyOptions = {},
): string {
  checkOptions("stringify", options, { dialect: PARSE_RULES.dialect });
  const dialect = dialectOf(options);
  const lines: string[] = [];
  // dotenv reads on past a closing `\'`, if the next quote could end a value.
  let isLeftOpen = false;
  for (const [key, value] of entriesOf(values)) {
    const text = writableText(key, value, dialect);
    let form = quote(key, text, dialect);
    if (isLeftOpen && closesAbove(form)) {
      form = formBelowOpenQuote(key, text, dialect) ?? form;
    }
    isLeftOpen = form.endsWith("\\'") || (isLeftOpen && !/(?<!\\)'/.test(form));
    lines.push(`${key}=${form}`);
  }
  const result = lines.join("\n");
  // A character takes at most three bytes, so most texts need no count.
  const mayBeTooLarge = result.length * 3 > MAX_SIZE;
  if (mayBeTooLarge && new TextEncoder().encode(result).length > MAX_SIZE) {
    throw tooLarge();
  }
  return result;
}

/**
 * Finds a form that dotenv would not take for the end of a value above. If there
 * is none, it throws in the dotenv dialect, and returns `undefined` in any other.
 */
function formBelowOpenQuote(
  key: string,
  text: string,
  dialect: Dialect,
): string | undefined {
  const form = formsOf(key, text, dialect).find((each) => !closesAbove(each));
  if (form !== undefined || dialect.closing !== "last") return form;
  throw unwritable(
    key,
    "it would be read as part of a value above that ends in a backslash; put it first",
  );
}

function closesAbove(form: string): boolean {
  return lastClose(form.replace(/[\u2028\u2029]/g, "\n"), "'", 0) < form.length;
}
