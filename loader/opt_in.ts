// The pipeline as code calls it: with options that have yet to be checked, and
// with what `commands` and `remote` need. The side-effect import does not come
// this way, so no variable or file can make it run or fetch anything.

import type { OnRead } from "../host/read.ts";
import { undoEarlierRun } from "../host/rerun.ts";
import { onDeno } from "../host/runtime.ts";
import { done, type Task } from "../host/task.ts";
import { runCommand } from "../sources/commands.ts";
import { asyncStep, fetchBytes, layerOf } from "../sources/remote.ts";
import { COMMAND_SYNTAX } from "../syntax/substitution.ts";
import { beforeExports } from "./before_exports.ts";
import { onNotice, printFileNotices, printValueNotices } from "./notices.ts";
import type { LoadOptions } from "./options.ts";
import { type Finish, loadAndExport } from "./overlap.ts";
import {
  type Configuration,
  configure,
  type Hooks,
  withProfile,
} from "./pipeline.ts";
import type { Replay } from "./replay.ts";
import { checkedOptions } from "./rules.ts";
import { resultOf } from "./result.ts";
import {
  type FromVariables,
  type Variables,
  withVariables,
} from "./variables.ts";
import { printWithheldNotice } from "./withheld.ts";
import { printWrongFileNotice } from "./wrong_file.ts";

/** Every stage but the export. Loads that share a `replay` run each command once. */
export function* configureAll(
  given: LoadOptions,
  givenHooks: Hooks = {},
  replay?: Replay,
): Task<Configuration> {
  const { options, hooks } = yield* prepare(given, givenHooks);
  return yield* configure(options, replay?.wrap(hooks) ?? hooks);
}

/** Every stage, with the notices of a call. `finish` makes the result, and by throwing prevents the export. */
export function* loadWith<T>(
  given: LoadOptions,
  givenHooks: Hooks,
  finish: Finish<T>,
): Task<T> {
  const prepared = yield* prepare(given, givenHooks);
  const { options, variables } = prepared;
  const hooks: Hooks = {
    ...prepared.hooks,
    onSurvey: (survey) => variables && printFileNotices(survey, variables),
    advisesCurve: true,
    onNotice,
    onResolved(survey, values) {
      printWrongFileNotice(survey, values, hooks.alsoUses);
      printValueNotices(survey, values);
    },
  };
  const notifyAndFinish: Finish<T> = (config) => {
    printWithheldNotice(config.values, hooks.alsoUses);
    return finish(config);
  };
  return options.export
    ? yield* loadAndExport(options, hooks, notifyAndFinish)
    : yield* notifyAndFinish(yield* configure(options, hooks));
}

/** Every stage, with the result of `load`. */
export function loadTask(
  options: LoadOptions,
  hooks: Hooks = {},
): Task<Record<string, string>> {
  return loadWith(
    options,
    hooks,
    ({ values, demanded }) => done(resultOf(values, demanded)),
  );
}

/** What `configFromEnv` makes of a call's checked options. */
export function withOwnVariables(
  options: LoadOptions,
  onRead?: OnRead,
): Task<FromVariables> {
  const environment = beforeExports(options.env);
  return withVariables(options, { environment, onRead });
}

function* prepare(
  given: LoadOptions,
  givenHooks: Hooks,
): Task<
  { options: LoadOptions; hooks: Hooks; variables: Variables | undefined }
> {
  let checked = checkedOptions(given);
  const hooks = { ...givenHooks };
  if (onDeno) undoEarlierRun();
  let variables: Variables | undefined;
  if (checked.configFromEnv) {
    ({ options: checked, variables } = yield* withOwnVariables(
      checked,
      hooks.onRead,
    ));
  }
  if (checked.commands) hooks.shell ??= { ...COMMAND_SYNTAX, run: runCommand };
  if (checked.remote) {
    // Fails at once under the sync driver, whether or not a URL comes up.
    yield* asyncStep(() => Promise.resolve());
    hooks.remote = { fetchBytes, layerOf };
  }
  return {
    options: yield* withProfile(checked, hooks.onRead),
    hooks,
    variables,
  };
}
