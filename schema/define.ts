import { checkOptions, TEXT } from "../syntax/options.ts";
import { fieldsOf, longForm } from "./fields.ts";
import type { Checked, FieldType, Schema } from "./types.ts";

/**
 * A schema with each field in its long form.
 *
 * @internal
 */
export type Long<S> = {
  [K in keyof S]: S[K] extends FieldType ? { readonly type: S[K] } : S[K];
};

/**
 * Checks a schema and keeps its exact types, so that it can be exported, or
 * spread into a larger one.
 *
 * @example
 * ```ts
 * import { defineSchema, validate } from "@x/dotenv/schema";
 * import assert from "node:assert/strict";
 *
 * const http = defineSchema({ PORT: "port" }, { group: "HTTP" });
 * const config = validate({ ...http, NAME: String }, { PORT: "80", NAME: "a" });
 * assert.equal(config.PORT + 1, 81);
 * ```
 *
 * @param fields The fields.
 * @param options `group` is the `template` heading of fields that have none.
 * @returns The same fields, each in its long form.
 * @throws {TypeError} For a malformed field.
 */
export function defineSchema<const S extends Schema & Checked<S>>(
  fields: S,
  options: { group?: string | undefined } = {},
): Long<S> {
  fieldsOf(fields);
  checkOptions("define the schema", options, { group: TEXT });
  const entries = Object.entries(fields)
    .map(([key, field]) => [key, { ...options, ...longForm(field) }]);
  return Object.fromEntries(entries);
}
