/**
 * Reads `.env` text. Pure: it touches no file, environment or console.
 *
 * @module
 */

import { Assignments } from "./syntax/assignments.ts";
import { decode } from "./syntax/decode.ts";
import { type Dialect, dialectOf } from "./syntax/dialect.ts";
import {
  checkOptions,
  type Env,
  PARSE_RULES,
  type ParseOptions,
  readEnv,
} from "./syntax/options.ts";
import { Resolver } from "./syntax/resolver.ts";
import { Scanner } from "./syntax/scanner.ts";

export { type Diagnostic, DotenvError } from "./syntax/diagnostics.ts";
export type { DialectName, Env, ParseOptions } from "./syntax/options.ts";

/**
 * Reads `.env` text or bytes into a plain object, in file order.
 *
 * @example
 * ```ts
 * import { parse } from "@x/dotenv/parse";
 * import assert from "node:assert/strict";
 *
 * assert.deepEqual(parse("HOST=db\nURL=https://${HOST}/#top"), {
 *   HOST: "db",
 *   URL: "https://db/#top",
 * });
 * ```
 *
 * @param source The text, or bytes in UTF-8, UTF-16 or `options.encoding`.
 * @param options How to read it, and where warnings go.
 * @returns The value of each key.
 * @throws {DotenvError} For bad bytes, a cycle, an unmet `${NAME:?}` or a
 * limit; with `strict`, for any warning.
 */
export function parse(
  source: string | Uint8Array,
  options: ParseOptions = {},
): Record<string, string> {
  if (typeof source !== "string" && !ArrayBuffer.isView(source)) {
    throw new TypeError("Cannot parse: pass a string or a Uint8Array");
  }
  checkOptions("parse", options, PARSE_RULES);
  const dialect = dialectOf(options);
  const line = new Scanner(decode(source, options), dialect);
  const values =
    dialect.expand && (dialect.words || line.source.text.includes("$"))
      ? expandedValues(line, dialect, options.env ?? {})
      : literalValues(line);
  // It had no prototype while it was filled, so that "__proto__" is ordinary.
  return Object.setPrototypeOf(values, Object.prototype);
}

function literalValues(line: Scanner): Record<string, string> {
  const values: Record<string, string> = Object.create(null);
  while (line.next()) {
    if (line.kind === "assignment") values[line.key] = line.literal();
    else line.warnIfInvalid();
  }
  return values;
}

function expandedValues(
  line: Scanner,
  dialect: Dialect,
  env: Env,
): Record<string, string> {
  const assignments = new Assignments();
  const resolver = new Resolver<never>(assignments, dialect, {
    lookup: (name) => readEnv(env, name),
  });
  while (line.next()) {
    if (line.kind === "assignment") assignments.add(line);
    else line.warnIfInvalid();
  }
  for (const last of assignments.winners()) {
    // With nothing to wait for, it finishes in one step.
    if (last.value === undefined) resolver.resolve(last).next();
  }
  return assignments.intoValues((last) => last.value!);
}
