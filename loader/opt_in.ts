// The pipeline as code calls it: with options that have yet to be checked, and
// with what `commands` and `remote` need. The side-effect import does not come
// this way, so no variable or file can make it run or fetch anything.

import { heedNote } from "../host/rerun.ts";
import type { Task } from "../host/task.ts";
import { runCommand } from "../sources/commands.ts";
import { asyncStep, fetchBytes, layerOf } from "../sources/remote.ts";
import { COMMAND_SYNTAX } from "../syntax/substitution.ts";
import type { LoadOptions } from "./options.ts";
import {
  type Configuration,
  configure,
  exportValues,
  type Hooks,
} from "./pipeline.ts";
import { checkedOptions } from "./rules.ts";
import { resultOf } from "./values.ts";

/** Every stage but the export. */
export function* configureAll(
  given: LoadOptions,
  hooks: Hooks = {},
): Task<Configuration> {
  const options = checkedOptions(given);
  heedNote();
  if (options.commands) {
    hooks = { ...hooks, shell: { ...COMMAND_SYNTAX, run: runCommand } };
  }
  if (options.remote) {
    // Fails at once under the sync driver, whether or not a URL comes up.
    yield* asyncStep(() => Promise.resolve());
    hooks = { ...hooks, remote: { fetchBytes, layerOf } };
  }
  return yield* configure(options, hooks);
}

/** Every stage. */
export function* loadTask(
  options: LoadOptions,
  hooks?: Hooks,
): Task<Record<string, string>> {
  const config = yield* configureAll(options, hooks);
  exportValues(config);
  return resultOf(config.values, config.demanded);
}
