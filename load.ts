/**
 * Import this for its side effect: it loads `.env` into the process
 * environment. It is synchronous, so the next import already sees the
 * variables. Those that are set already keep their values, and a missing file
 * is no error.
 *
 * On Deno it needs `--allow-read=.env`, and `--allow-env` for the file's keys.
 *
 * Its options come from variables: `DOTENV_CONFIG_PATH`, `_MODE`, `_ENCODING`,
 * `_DIALECT`, `_PROFILE`, `_KEYS_FILE`, `_OVERRIDE`, `_SAFE`, `_STRICT`,
 * `_MUST_EXIST` and `_DEBUG`.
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
import { isFound } from "./loader/files.ts";
import { configure, type Survey, withProfile } from "./loader/pipeline.ts";
import { skippedFiles } from "./loader/skipped.ts";
import {
  optionsFromVariables,
  warnOfOptionsInFile,
} from "./loader/variables.ts";

// An earlier run may have exported these very options.
if (onDeno) undoEarlierRun();
const asked = { ...optionsFromVariables().options, export: true };
const options = runSync(withProfile(asked));
const skipsBlocked = !options.mustExist && !options.safe;
exportValues(runSync(configure(options, { skipsBlocked, onSurvey })));

function onSurvey(survey: Survey): void {
  if (survey.layers.some(isFound)) return warnOfOptionsInFile(survey);
  for (const { name, what } of skippedFiles(survey)) {
    console.warn(`dotenv: ${what}; to load it, set DOTENV_CONFIG_PATH=${name}`);
  }
}
