import { runAsync, runSync } from "../host/task.ts";
import { loadTask } from "./call.ts";
import type { LoadOptions } from "./options.ts";

/**
 * Reads `.env`, and returns its values. It sets environment variables only with
 * `export: true`. A variable that is already set wins over the file, in the
 * result too, unless you pass `override`. `.env.defaults` is read as well, and a
 * missing file is no error.
 *
 * On Deno it needs `--allow-read` for the files. Without `--allow-env` the
 * environment is ignored, with no prompt. That permission is asked for only by
 * `export`, `mode: true`, a `~/` path, and a `${NAME}` that no file sets.
 *
 * @example
 * ```ts
 * import { load } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "DB_HOST=db\nDB_URL=postgres://${DB_HOST}/shop");
 *
 * const values = await load({ path });
 * assert.equal(values.DB_URL, "postgres://db/shop");
 * assert.equal(Deno.env.get("DB_URL"), undefined); // it needs `export: true`
 * await Deno.remove(path);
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
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "HOST=db\nPORT=80");
 *
 * const env = { PORT: "9" };
 * loadSync({ path, env, export: true });
 * assert.deepEqual(env, { HOST: "db", PORT: "9" });
 * await Deno.remove(path);
 * ```
 *
 * @param options Which files to read, what to check, and whether to export.
 * @returns The keys that the files define, and those that `safe` or
 * `required` name.
 */
export function loadSync(options: LoadOptions = {}): Record<string, string> {
  return runSync(loadTask(options));
}
