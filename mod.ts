/**
 * Reads, checks and writes `.env` files, and never changes a value in silence.
 *
 * @example
 * ```ts
 * import { load, parse, stringify } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "PASSWORD='pa$sword#1'");
 *
 * const values = await load({ path });
 * assert.equal(values.PASSWORD, "pa$sword#1");
 * assert.deepEqual(parse(stringify(values)), values);
 * await Deno.remove(path);
 * ```
 *
 * @module
 */

export type { Curve } from "./secrets/curve.ts";
export { expand } from "./expand.ts";
export { config, configSync } from "./loader/config_names.ts";
export { explain, explainSync, type Explanation } from "./loader/explain.ts";
export { load, loadSync } from "./loader/load.ts";
export type { LoadOptions } from "./loader/options.ts";
export { MissingEnvVarsError } from "./loader/safe.ts";
export type { Source } from "./loader/source.ts";
export { parse } from "./parse.ts";
export { stringify, type StringifyOptions, type Value } from "./stringify.ts";
export type { ErrorCode, WarningCode } from "./syntax/codes.ts";
export {
  type Diagnostic,
  DotenvError,
  type Place,
} from "./syntax/diagnostics.ts";
export type { DialectName, Env, ParseOptions } from "./syntax/options.ts";
