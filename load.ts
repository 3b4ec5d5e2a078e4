/**
 * Import this for its side effect: it loads `.env` into the process
 * environment. It is synchronous, so the next import already sees the
 * variables. Those that are set already keep their values, and a missing file
 * is no error.
 *
 * On Deno it needs `--allow-read=.env`, and `--allow-env` for the file's keys.
 *
 * It is much like `loadSync({ export: true, configFromEnv: true })`, so its
 * options come from variables: `DOTENV_CONFIG_PATH`, `_MODE`, `_FIND_UP`,
 * `_ENCODING`, `_DIALECT`, `_PROFILE`, `_KEYS_FILE`, `_OVERRIDE`, `_SAFE`,
 * `_STRICT`, `_MUST_EXIST` and `_DEBUG`.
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

import { undoEarlierRun } from "./host/rerun.ts";
import { onDeno } from "./host/runtime.ts";
import { runSync } from "./host/task.ts";
import { exportValues } from "./loader/export.ts";
import {
  printFileNotices,
  printNotice,
  printOtherLoader,
} from "./loader/notices.ts";
import { checkValues, resolveValues, surveyFiles } from "./loader/pipeline.ts";
import { withProfile } from "./loader/profile.ts";
import { printingWarnings } from "./loader/report.ts";
import { withVariables } from "./loader/variables.ts";
import { advisingDecrypterOf } from "./secrets/ecies.ts";

// It does not call `loadSync`, which would bring in the modules that run
// commands and fetch URLs.

// An earlier run may have exported these very options.
if (onDeno) undoEarlierRun();
const asked = runSync(withVariables({ export: true }));
const chosen = runSync(withProfile(asked.options));
exportValues(runSync(printingWarnings(chosen, function* (options) {
  const survey = yield* surveyFiles(options, {
    skipsBlocked: !options.mustExist && !options.safe,
    keys: { decrypterOf: advisingDecrypterOf, onKeyMiss: printNotice },
  });
  printFileNotices(survey, asked.variables);
  const values = yield* resolveValues(survey);
  printOtherLoader(survey, values);
  return checkValues(survey, values);
})));
