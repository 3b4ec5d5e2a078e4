/**
 * Expands references in a text. Pure: it reads only the `env` that it is given.
 *
 * @module
 */

import { MAX_SIZE, SourceText, tooLarge } from "./syntax/diagnostics.ts";
import { dialectOf } from "./syntax/dialect.ts";
import { type Env, isRecord, readEnv } from "./syntax/options.ts";
import { expandWith } from "./syntax/references.ts";

export type { Env } from "./syntax/options.ts";

/**
 * Expands the references in one text, as in an unquoted value. An unset
 * `${NAME}` is empty, and an unset `$NAME` stays as typed.
 *
 * @example
 * ```ts
 * import { expand } from "@x/dotenv/expand";
 * import assert from "node:assert/strict";
 *
 * assert.equal(expand("${HOST}:${PORT:-80}", { HOST: "db" }), "db:80");
 * assert.equal(expand("pa$sword", {}), "pa$sword");
 * ```
 *
 * @param text The text; only `$` and `\$` are special in it.
 * @param env What the references read. Its values are never expanded.
 * @returns The text with its references replaced.
 * @throws {DotenvError} For an unmet `${NAME:?}` or a limit.
 */
export function expand(text: string, env: Env): string {
  if (typeof text !== "string" || !isRecord(env)) {
    throw new TypeError("Cannot expand: pass a string and the variables");
  }
  if (text.length > MAX_SIZE) throw tooLarge();
  const source = new SourceText(text);
  return expandWith(
    { key: undefined, raw: text, quote: "", source, offset: 0 },
    dialectOf({}),
    (name) => readEnv(env, name),
  );
}
