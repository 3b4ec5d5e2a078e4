/**
 * In place of `dotenv`: the functions of dotenv 18, with its reading of a file.
 * You gain warnings, UTF-16 and decryption, and no banner is printed.
 *
 * @example
 * ```ts
 * import dotenv from "@x/dotenv/compat";
 *
 * dotenv.config(); // .env is now in process.env
 * ```
 *
 * @module
 */

import { parse as parseText } from "../parse.ts";
import { isSwitchedOn, loadAsDotenv, reportSetKey } from "./load.ts";
import type {
  DotenvConfigOptions,
  DotenvConfigOutput,
  DotenvParseOptions,
  DotenvParseOutput,
  DotenvPopulateInput,
  DotenvPopulateOptions,
  DotenvPopulateOutput,
} from "./types.ts";

export type {
  DotenvConfigOptions,
  DotenvConfigOutput,
  DotenvParseOptions,
  DotenvParseOutput,
  DotenvPopulateInput,
  DotenvPopulateOptions,
  DotenvPopulateOutput,
};

/**
 * Reads `.env` and sets its variables, synchronously. Those that are set
 * already stay, unless `override` is on. `${NAME}` is not expanded, and any
 * unquoted `#` starts a comment.
 *
 * On Deno it needs `--allow-read` for the file and `--allow-env` for its keys.
 *
 * @example
 * ```ts
 * import { config } from "@x/dotenv/compat";
 * import assert from "node:assert/strict";
 *
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "HOST=db\nPORT=80");
 * const processEnv = { PORT: "9" };
 * assert.deepEqual(config({ path, processEnv }).parsed, { HOST: "db", PORT: "80" });
 * assert.deepEqual(processEnv, { HOST: "db", PORT: "9" });
 * await Deno.remove(path);
 * ```
 *
 * @param options Which files to read, and where to write.
 * @returns The files' values, and an `error` if a file could not be opened.
 * @throws {DotenvError} If a value cannot be decrypted, or a file is not text.
 */
export function config(options?: DotenvConfigOptions): DotenvConfigOutput {
  return loadAsDotenv(options);
}

/**
 * Another name for {@linkcode config}.
 *
 * @example
 * ```ts
 * import { configDotenv } from "@x/dotenv/compat";
 *
 * configDotenv({ path: ".env.local" });
 * ```
 *
 * @param options Which files to read, and where to write.
 * @returns The files' values, and an `error` if a file could not be opened.
 */
export function configDotenv(
  options?: DotenvConfigOptions,
): DotenvConfigOutput {
  return loadAsDotenv(options);
}

/**
 * Reads `.env` text as dotenv does. It prints nothing, and decrypts nothing.
 *
 * @example
 * ```ts
 * import { parse } from "@x/dotenv/compat";
 * import assert from "node:assert/strict";
 *
 * assert.deepEqual(parse("A=$B#note"), { A: "$B" });
 * ```
 *
 * @typeParam T The keys that you expect. They are not checked.
 * @param source The text, or its bytes.
 * @param _options They do nothing.
 * @returns The value of each key.
 */
export function parse<T extends DotenvParseOutput = DotenvParseOutput>(
  source: string | Uint8Array,
  _options?: DotenvParseOptions,
): T {
  const input = ArrayBuffer.isView(source) ? source : source.toString();
  return parseText(input, { dialect: "dotenv" }) as T;
}

/**
 * Copies values into an object. Keys that it has already stay, unless
 * `override` is on.
 *
 * @example
 * ```ts
 * import { populate } from "@x/dotenv/compat";
 * import assert from "node:assert/strict";
 *
 * assert.deepEqual(populate({ A: "1" }, { A: "2", B: "3" }), { B: "3" });
 * ```
 *
 * @param processEnv The object to write to, such as `process.env`.
 * @param parsed The values.
 * @param options `override` and `debug`.
 * @returns The values that were written.
 * @throws {Error} With the code `OBJECT_REQUIRED`, unless both are objects.
 */
export function populate(
  processEnv: DotenvPopulateInput,
  parsed: DotenvPopulateInput,
  options?: DotenvPopulateOptions,
): DotenvPopulateOutput {
  if ([processEnv, parsed].some((each) => !each || typeof each !== "object")) {
    const message = "OBJECT_REQUIRED: pass populate() two objects";
    throw Object.assign(new Error(message), { code: "OBJECT_REQUIRED" });
  }
  const override = isSwitchedOn(options?.override);
  const written: DotenvPopulateOutput = {};
  for (const [key, value] of Object.entries(parsed)) {
    const wasSet = Object.hasOwn(processEnv, key);
    if (wasSet && isSwitchedOn(options?.debug)) reportSetKey(key, override);
    if (wasSet && !override) continue;
    processEnv[key] = value;
    written[key] = value;
  }
  return written;
}

/**
 * The four functions, for `import dotenv from`.
 *
 * @example
 * ```ts
 * import dotenv from "@x/dotenv/compat";
 *
 * dotenv.populate({}, dotenv.parse("A=1"));
 * ```
 */
const dotenv: {
  config: typeof config;
  configDotenv: typeof configDotenv;
  parse: typeof parse;
  populate: typeof populate;
} = { config, configDotenv, parse, populate };

export default dotenv;
