/**
 * Import this for its side effect: it loads `.env` into the process
 * environment. It is synchronous, so the next import already sees the
 * variables. Those that are set already keep their values.
 *
 * Its options come from `DOTENV_CONFIG_PATH`, `_ENCODING`, `_OVERRIDE`,
 * `_DEBUG`, `_SAFE`, `_STRICT`, `_MODE`, `_DIALECT` and `_PROFILE`.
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
import { configure, exportValues } from "./loader/pipeline.ts";
import { variableOptions } from "./loader/variables.ts";

exportValues(runSync(configure({ ...variableOptions(), export: true }, {})));
