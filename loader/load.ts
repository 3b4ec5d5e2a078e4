import { runAsync, runSync } from "../host/task.ts";
import { loadTask } from "./opt_in.ts";
import type { LoadOptions } from "./options.ts";

/**
 * Reads `.env`, above `.env.defaults`, and gives each key the value that the
 * program will really have: the environment's where it has one, unless
 * `override`. The environment is changed only with `export`.
 *
 * @example
 * ```ts
 * import { load } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const values = await load({
 *   path: "examples/safe/.env",
 *   env: { DB_HOST: "localhost" },
 * });
 * assert.equal(values.DB_URL, "postgres://localhost/shop");
 * ```
 *
 * @param options Which files to read, what to check, and whether to export.
 * @returns The keys that the files define, and those that `safe` or
 * `required` name.
 * @throws {DotenvError} For a fault in a file, or a missing key.
 * @throws {TypeError} For an unknown or malformed option.
 */
export function load(
  options: LoadOptions = {},
): Promise<Record<string, string>> {
  return runAsync(loadTask(options));
}

/**
 * Does what {@linkcode load} does, synchronously.
 *
 * @example
 * ```ts
 * import { loadSync } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const env: Record<string, string> = {};
 * loadSync({ path: "examples/safe/.env", env, export: true });
 * assert.equal(env.DB_HOST, "db.internal");
 * ```
 *
 * @param options Which files to read, what to check, and whether to export.
 * @returns The keys that the files define, and those that `safe` or
 * `required` name.
 */
export function loadSync(options: LoadOptions = {}): Record<string, string> {
  return runSync(loadTask(options));
}
