/**
 * Changes keys in `.env` text and files, and leaves every other byte as it is.
 *
 * @example
 * ```ts
 * import { edit } from "@x/dotenv/edit";
 * import assert from "node:assert/strict";
 *
 * assert.equal(edit("PORT=80 # http\n", { PORT: 8080 }), "PORT=8080 # http\n");
 * ```
 *
 * @module
 */

export type { DialectName } from "../syntax/options.ts";
export type { Value } from "../syntax/quote.ts";
export { edit, type EditOptions } from "./edit.ts";
export { update, type UpdateOptions, updateSync } from "./update.ts";
