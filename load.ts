/**
 * Import this for its side effect: it loads `.env` into the process
 * environment. It is synchronous, so the next import already sees the
 * variables. Those that are set already keep their values.
 *
 * @example
 * ```ts
 * import "@x/dotenv/load";
 *
 * console.log(Deno.env.get("GREETING"));
 * ```
 *
 * @module
 */

import { runSync } from "./host/task.ts";
import { loadTask } from "./loader/pipeline.ts";

runSync(loadTask({ export: true }));
