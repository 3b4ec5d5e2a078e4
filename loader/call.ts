// Where every call of `load` starts: its options are checked, the stages are run
// with the notices of a call, and the result is made.

import type { OnRead } from "../host/read.ts";
import { undoEarlierRun } from "../host/rerun.ts";
import { onDeno } from "../host/runtime.ts";
import { done, type Task } from "../host/task.ts";
import { decrypterWith } from "../secrets/curve.ts";
import { asyncStep } from "../sources/remote.ts";
import type { Env } from "../syntax/options.ts";
import { beforeExports } from "./before_exports.ts";
import { printFileNotices, printNotice, printOtherLoader } from "./notices.ts";
import type { LoadOptions } from "./options.ts";
import { externalOf } from "./external.ts";
import { type Finish, loadAndExport, type Stages } from "./overlap.ts";
import { checkValues, resolveValues, surveyFiles } from "./pipeline.ts";
import { withProfile } from "./profile.ts";
import { printingWarnings } from "./report.ts";
import { resultOf } from "./result.ts";
import { checkedOptions } from "./rules.ts";
import {
  type FromVariables,
  type Variables,
  withVariables,
} from "./variables.ts";
import { printWithheldNotice } from "./withheld.ts";
import { printWrongFileNotice } from "./wrong_file.ts";

interface CallSettings {
  /** Is told of each file that is looked for, and each folder that is listed. */
  onRead?: OnRead | undefined;
  /** Names the keys of the call's result, if those are not all. */
  alsoUses?: string[];
}

/** Loads, and gives the result of `load`. */
export function loadTask(
  options: LoadOptions,
  settings: CallSettings = {},
): Task<Record<string, string>> {
  return loadWith(
    options,
    settings,
    ({ values, demanded }) => done(resultOf(values, demanded)),
  );
}

/** Loads, and exports if asked to. `finish` makes the result, and by throwing prevents the export. */
export function* loadWith<T>(
  given: LoadOptions,
  { onRead, alsoUses }: CallSettings,
  finish: Finish<T>,
): Task<T> {
  const { options, variables } = yield* prepare(given, onRead);
  const keys = {
    decrypterOf: decrypterWith(options.curve),
    onKeyMiss: printNotice,
  };
  const stages: Stages = function* (options, { shell, ...settings }) {
    const survey = yield* surveyFiles(options, { ...settings, onRead, keys });
    if (variables) printFileNotices(survey, variables);
    const values = yield* resolveValues(survey, { shell });
    printWrongFileNotice(survey, values, alsoUses);
    printOtherLoader(survey, values);
    return checkValues(survey, values, { alsoUses });
  };
  const notifyAndFinish: Finish<T> = (config) => {
    printWithheldNotice(config.values, alsoUses);
    return finish(config);
  };
  if (options.export) {
    return yield* loadAndExport(options, stages, notifyAndFinish);
  }
  const config = yield* printingWarnings(
    options,
    (options) => stages(options, externalOf(options)),
  );
  return yield* notifyAndFinish(config);
}

/** Checks a call's options, and adds those of its variables and its profile. */
export function* prepare(
  given: LoadOptions,
  onRead?: OnRead,
): Task<{ options: LoadOptions; variables: Variables | undefined }> {
  const checked = checkedOptions(given);
  if (onDeno) undoEarlierRun();
  const asked = checked.configFromEnv
    ? yield* withOwnVariables(checked, onRead)
    : { options: checked, variables: undefined };
  // This fails at once under the sync driver, whether or not a URL comes up.
  if (checked.remote) yield* asyncStep(() => Promise.resolve());
  const options = yield* withProfile(asked.options, onRead);
  if (options.export && options.env && !isWritable(options.env)) {
    throw new TypeError(
      'Cannot load: to export, "env" must be a record or have set()',
    );
  }
  return { options, variables: asked.variables };
}

/** Adds to a call's checked options what `configFromEnv` takes from variables. */
export function withOwnVariables(
  options: LoadOptions,
  onRead?: OnRead,
): Task<FromVariables> {
  const environment = beforeExports(options.env);
  return withVariables(options, { environment, onRead });
}

function isWritable(env: Env): boolean {
  return typeof env.get !== "function" || "set" in env;
}
