/**
 * Writes `.env` text. Pure: it touches no file, environment or console.
 *
 * @module
 */

import { MAX_SIZE, tooLarge } from "./syntax/diagnostics.ts";
import { dialectOf } from "./syntax/dialect.ts";
import { checkOptions, PARSE_RULES } from "./syntax/options.ts";
import { entriesOf, quote, textOf, type Value } from "./syntax/quote.ts";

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
  dialect?: "std" | undefined;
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
  const text = entriesOf(values)
    .map(([key, value]) =>
      `${key}=${quote(textOf(key, value, dialect), dialect)}`
    )
    .join("\n");
  // A character takes at most three bytes, so most texts need no count.
  const bytes = text.length * 3 > MAX_SIZE
    ? new TextEncoder().encode(text)
    : "";
  if (bytes.length > MAX_SIZE) throw tooLarge();
  return text;
}
