// The `DOTENV_CONFIG_*` variables, as the defaults of a command's flags.

import { Environment, isOn } from "../../host/environment.ts";
import { infoAt } from "../../host/read.ts";
import { runSync } from "../../host/task.ts";
import { lostModeFile } from "../../loader/notices.ts";
import type { LoadOptions } from "../../loader/options.ts";
import type { Survey } from "../../loader/pipeline.ts";
import { profilePaths } from "../../loader/profile.ts";
import type { Values } from "../../loader/values.ts";
import { withVariables as addVariables } from "../../loader/variables.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import { type Call, UsageError } from "./command.ts";
import { notify } from "./output.ts";

/** How a file is read, and never which one. */
export const FILE_OPTIONS = ["dialect", "encoding", "keysFile"];

/** A call with the options that no flag has set taken from variables: all, or `only` some. */
export function withVariables(call: Call, only?: string[]): Call {
  if (call.flags["ignore-env"]) return call;
  const isWanted = (option: string, variable: string) =>
    (only?.includes(option) ?? true) &&
    (variable !== "LOAD_CONFIG" || mayObeyLoadConfig(call));
  return { ...call, ...runSync(addVariables(call.options, { isWanted })) };
}

export function hasProfiles({ dir }: LoadOptions): boolean {
  return profilePaths(dir)
    .some((path) => runSync(infoAt(path))?.isDirectory === false);
}

/** With no profiles here, `LOAD_CONFIG` may be another program's variable. */
function mayObeyLoadConfig(call: Call): boolean {
  if (!isOn(new Environment().get("LOAD_CONFIG")?.trim() ?? "")) return false;
  if (hasProfiles(call.options)) return true;
  notify(
    call,
    "LOAD_CONFIG is ignored here, since there is no env.config.json, " +
      "but a program that imports /load would stop; unset the variable, or create that file",
  );
  return false;
}

/** `DOTENV_CONFIG_PATH=.env.production dotenv run --mode test` must not test on production's values. */
export function refuseLostMode(
  { flags, variables }: Call,
  survey: Survey,
): void {
  const lost = variables.path && flags.mode && lostModeFile(survey);
  if (!lost) return;
  throw new UsageError(
    `--mode would not read ${lost}, since ${variables.path} names another file; ` +
      "unset that variable, or add -f .env, or leave out --mode",
  );
}

/**
 * With `--dialect std`, a command shows what `load` returns, where the files
 * win. But variables are for programs on `/load`, and those keep what their
 * environment had.
 */
export function showAsExported(
  { flags, variables }: Call,
  values: Values,
  options: LoadOptions,
): void {
  const isFromVariable = variables.dialect ||
    (variables.profile && !flags.dialect);
  if (!isFromVariable || !dialectOf(options).filesWin || options.override) {
    return;
  }
  for (const last of values.assignments.winners()) {
    const outside = values.environment.get(last.key);
    if (outside === undefined || values.isRawCopy(last.key, outside)) continue;
    values.overruled.set(last, outside);
  }
}
