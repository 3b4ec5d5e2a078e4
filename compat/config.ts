/**
 * In place of `dotenv/config`. Import this for its side effect: it calls the
 * `config()` of `@x/dotenv/compat`, which loads `.env` as dotenv does.
 *
 * Its options come from variables: `DOTENV_CONFIG_PATH`, `_ENCODING`,
 * `_OVERRIDE`, `_DEBUG` and `_MUST_EXIST`.
 *
 * @example
 * ```ts
 * import "@x/dotenv/config";
 *
 * console.log(process.env.GREETING);
 * ```
 *
 * @module
 */

import { loadAsDotenv } from "./load.ts";

loadAsDotenv({});
