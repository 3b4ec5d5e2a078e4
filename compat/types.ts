// dotenv's types, under its own names, so that type imports keep working.

/**
 * Options of `config`. A switch may also be text, as `process.env.DEBUG` is:
 * `"false"`, `"0"`, `"no"`, `"off"` and `""` are off.
 *
 * @example
 * ```ts
 * import { config, type DotenvConfigOptions } from "@x/dotenv/compat";
 *
 * const options: DotenvConfigOptions = { path: [".env.local", ".env"] };
 * config(options);
 * ```
 */
export interface DotenvConfigOptions {
  /**
   * The file, or files of which the first wins; with `override`, the last.
   *
   * @default {".env"}
   */
  path?: string | URL | readonly (string | URL)[] | undefined;
  /**
   * One of Node's names, such as `"latin1"`. UTF-16 is detected without it.
   *
   * @default {"utf8"}
   */
  encoding?: string | undefined;
  /**
   * Replaces variables that are set already.
   *
   * @default {false}
   */
  override?: boolean | string | undefined;
  /**
   * Prints on stderr which files were read, and which keys were set already.
   *
   * @default {false}
   */
  debug?: boolean | string | undefined;
  /**
   * The object to write to.
   *
   * @default {process.env}
   */
  processEnv?: DotenvPopulateInput | undefined;
  /**
   * Does nothing: no banner is ever printed.
   *
   * @default {false}
   */
  quiet?: boolean | string | undefined;
  /**
   * Does nothing: there is only one parser.
   *
   * @default {false}
   */
  fast?: boolean | string | undefined;
}

/**
 * What `config` returns.
 *
 * @example
 * ```ts
 * import { config, type DotenvConfigOutput } from "@x/dotenv/compat";
 * import assert from "node:assert/strict";
 *
 * const result: DotenvConfigOutput = config({ path: "absent.env" });
 * assert.equal(result.error?.code, "ENOENT");
 * ```
 */
export interface DotenvConfigOutput {
  /** The files' own values, even where a variable has another. */
  parsed?: DotenvParseOutput;
  /** The error, if a file could not be opened. Its `code` is such as `"ENOENT"`. */
  error?: Error & { code: string };
}

/**
 * Options of `parse`.
 *
 * @example
 * ```ts
 * import { type DotenvParseOptions, parse } from "@x/dotenv/compat";
 *
 * const options: DotenvParseOptions = { fast: true };
 * parse("A=1", options);
 * ```
 */
export interface DotenvParseOptions {
  /**
   * Does nothing: there is only one parser.
   *
   * @default {false}
   */
  fast?: boolean | undefined;
}

/**
 * The value of each key.
 *
 * @example
 * ```ts
 * import { type DotenvParseOutput, parse } from "@x/dotenv/compat";
 *
 * const values: DotenvParseOutput = parse("A=1");
 * ```
 */
export interface DotenvParseOutput {
  /** The value of one key. */
  [name: string]: string;
}

/**
 * Options of `populate`.
 *
 * @example
 * ```ts
 * import { type DotenvPopulateOptions, populate } from "@x/dotenv/compat";
 *
 * const options: DotenvPopulateOptions = { override: true };
 * populate({ A: "1" }, { A: "2" }, options);
 * ```
 */
export type DotenvPopulateOptions = Pick<
  DotenvConfigOptions,
  "debug" | "override"
>;

/**
 * Variables by name, as in `process.env`.
 *
 * @example
 * ```ts
 * import { config, type DotenvPopulateInput } from "@x/dotenv/compat";
 *
 * const processEnv: DotenvPopulateInput = {};
 * config({ processEnv });
 * ```
 */
export interface DotenvPopulateInput {
  /** The value of one variable. */
  [name: string]: string | undefined;
}

/**
 * The variables that `populate` has set.
 *
 * @example
 * ```ts
 * import { type DotenvPopulateOutput, populate } from "@x/dotenv/compat";
 *
 * const written: DotenvPopulateOutput = populate({}, { A: "1" });
 * ```
 */
export type DotenvPopulateOutput = DotenvPopulateInput;
