// The options that every entry point shares.

import type { Diagnostic } from "./diagnostics.ts";

/**
 * Variables by name: a record such as `process.env`, or anything with `get`,
 * such as `Deno.env` or a `Map`.
 *
 * @example
 * ```ts
 * import { type Env, expand } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const env: Env = new Map([["HOST", "db"]]);
 * assert.equal(expand("${HOST}:5432", env), "db:5432");
 * ```
 */
export type Env =
  | Record<string, string | undefined>
  | { get(name: string): string | undefined };

/**
 * Options of `parse`.
 *
 * @example
 * ```ts
 * import { parse, type ParseOptions } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const options: ParseOptions = { env: { HOME: "/home/app" } };
 * assert.deepEqual(parse("DATA=$HOME/data", options), { DATA: "/home/app/data" });
 * ```
 */
export interface ParseOptions {
  /** What references read where the text has no such key. */
  env?: Env | undefined;
  /** `false` makes `$` plain text. Default: `true`. */
  expand?: boolean | undefined;
  /** `"std"` reads values as `@std/dotenv` does. */
  dialect?: "std" | undefined;
  /** A `TextDecoder` label. UTF-8 and UTF-16 are detected without it. */
  encoding?: string | undefined;
  /** Gets each warning. */
  onWarning?: ((diagnostic: Diagnostic) => void) | undefined;
  /** Throws the first warning as a `DotenvError`. Default: `false`. */
  strict?: boolean | undefined;
}

/** Reads a variable. What a record inherits, such as `toString`, is not one. */
export function readEnv(env: Env, name: string): string | undefined {
  const value = typeof env.get === "function"
    ? env.get(name)
    : (env as Record<string, unknown>)[name];
  return typeof value === "string" ? value : undefined;
}
