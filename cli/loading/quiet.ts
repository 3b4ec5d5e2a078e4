// A load that only looks: it gives no notice or warning, and passes over faults.

import type { Task } from "../../host/task.ts";
import { prepare } from "../../loader/call.ts";
import type { LoadOptions } from "../../loader/options.ts";
import { type External, externalOf } from "../../loader/external.ts";
import {
  checkValues,
  resolveValues,
  surveyFiles,
} from "../../loader/pipeline.ts";
import type { Configuration, SurveySettings } from "../../loader/stages.ts";
import { unnamedKeysOf } from "../example/false_keys.ts";

export function* loadQuietly(
  given: LoadOptions,
  settings: SurveySettings = {},
  { shell, remote }: External = externalOf(given),
): Task<Configuration> {
  const { options } = yield* prepare({
    ...given,
    strict: false,
    onWarning() {},
  });
  const survey = yield* surveyFiles(options, {
    ...settings,
    remote,
    fail() {},
  });
  const values = yield* resolveValues(survey, { shell });
  return checkValues(survey, values, { unnamed: unnamedKeysOf(survey) });
}
