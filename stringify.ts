/**
 * Writes `.env` text. Pure: it touches no file, environment or console.
 *
 * @module
 */

import { MAX_SIZE, tooLarge } from "./syntax/diagnostics.ts";
import { dialectOf } from "./syntax/dialect.ts";
import {
  checkOptions,
  type DialectName,
  PARSE_RULES,
} from "./syntax/options.ts";
import {
  entriesOf,
  formsOf,
  quote,
  textOf,
  unwritable,
  type Value,
} from "./syntax/quote.ts";
import { lastClose } from "./syntax/scanner.ts";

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
  /** The dialect that the text will be read with. */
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
  /** dotenv reads past a closing `\'`, if the next quote could end a value. */
  let open = false;
  const text = entriesOf(values).map(([key, value]) => {
    const text = textOf(key, value, dialect);
    let form = quote(key, text, dialect);
    if (open && closesAbove(form)) {
      const other = formsOf(key, text, dialect).find((each) =>
        !closesAbove(each)
      );
      if (other === undefined && dialect.closing === "last") {
        throw unwritable(
          key,
          "it would be read as part of a value above that ends in a backslash; put it first",
        );
      }
      form = other ?? form;
    }
    open = form.endsWith("\\'") || (open && !/(?<!\\)'/.test(form));
    return `${key}=${form}`;
  }).join("\n");
  // A character takes at most three bytes, so most texts need no count.
  const bytes = text.length * 3 > MAX_SIZE
    ? new TextEncoder().encode(text)
    : "";
  if (bytes.length > MAX_SIZE) throw tooLarge();
  return text;
}

function closesAbove(form: string): boolean {
  return lastClose(form.replace(/[\u2028\u2029]/g, "\n"), "'", 0) < form.length;
}
