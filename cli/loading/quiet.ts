// A load that only looks: it gives no notice or warning, and passes over faults.

import type { Task } from "../../host/task.ts";
import { prepare } from "../../loader/call.ts";
import type { LoadOptions } from "../../loader/options.ts";
import { externalOf } from "../../loader/external.ts";
import {
  checkValues,
  resolveValues,
  surveyFiles,
} from "../../loader/pipeline.ts";
import type {
  Configuration,
  Survey,
  SurveySettings,
} from "../../loader/stages.ts";
import type { Shell } from "../../loader/values.ts";
import { unnamedKeysOf } from "../example/false_keys.ts";

/** Runs the three stages with no notice or warning, and passes over their faults. */
export function* loadQuietly(
  options: LoadOptions,
  settings: SurveySettings = {},
): Task<Configuration> {
  const { shell, remote } = externalOf(options);
  const survey = yield* surveyQuietly(options, { ...settings, remote });
  return yield* finishQuietly(survey, shell);
}

/** Runs the first stage, for a caller that must act before any command is run. */
export function* surveyQuietly(
  given: LoadOptions,
  settings: SurveySettings,
): Task<Survey> {
  const { options } = yield* prepare({
    ...given,
    strict: false,
    onWarning() {},
  });
  return yield* surveyFiles(options, { ...settings, fail() {} });
}

/** Runs the other two stages. */
export function* finishQuietly(
  survey: Survey,
  shell: Shell | undefined,
): Task<Configuration> {
  const values = yield* resolveValues(survey, { shell });
  return checkValues(survey, values, { unnamed: unnamedKeysOf(survey) });
}
