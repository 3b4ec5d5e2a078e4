/**
 * Typed configuration: values that the compiler knows about, and one error at
 * start-up that lists everything wrong.
 *
 * @example
 * ```ts
 * import { loadConfig } from "@x/dotenv/schema";
 * import assert from "node:assert/strict";
 *
 * const config = await loadConfig({
 *   PORT: "port",
 *   STAGE: { type: ["dev", "prod"], default: "dev" },
 * }, { env: { PORT: "8000" } });
 * assert.deepEqual(config, { PORT: 8000, STAGE: "dev" });
 * ```
 *
 * @module
 */

export { defineSchema } from "./define.ts";
export { InvalidEnvError, type Issue } from "./error.ts";
export { type ConfigOptions, loadConfig, loadConfigSync } from "./load.ts";
export { parseSchema, type ParseSchemaOptions } from "./notation/parse.ts";
export { template } from "./template.ts";
export type {
  Field,
  FieldType,
  Infer,
  Schema,
  StandardSchema,
} from "./types.ts";
export { validate, type ValidateOptions } from "./validate.ts";
