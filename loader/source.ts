/**
 * A place that sets a key.
 *
 * @example
 * ```ts
 * import { explain, type Source } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const { keys } = await explain({ required: ["PORT"], env: { PORT: "9" } });
 * const source: Source | undefined = keys.PORT?.source;
 * assert.equal(source, "environment");
 * ```
 */
export type Source = { path: string; line: number } | "environment";
