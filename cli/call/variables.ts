// The `DOTENV_CONFIG_*` variables, as the defaults of a command's flags.

import { Environment, isOn } from "../../host/environment.ts";
import { infoAt } from "../../host/read.ts";
import { runSync } from "../../host/task.ts";
import type { LoadOptions } from "../../loader/options.ts";
import { profilePaths } from "../../loader/profile.ts";
import { withVariables } from "../../loader/variables.ts";
import type { Call } from "./command.ts";
import { notify } from "./output.ts";

/** The options that say how a file is read, and never which one. */
export const FILE_OPTIONS = ["dialect", "encoding", "keysFile"];

/** Returns a call whose unset options come from their variables: all of them, or `only` some. */
export function withDefaultFlags(call: Call, only?: string[]): Call {
  if (call.flags["ignore-env"]) return call;
  const isWanted = (option: string, variable: string) =>
    (only?.includes(option) ?? true) &&
    (variable !== "LOAD_CONFIG" || mayObeyLoadConfig(call));
  return { ...call, ...runSync(withVariables(call.options, { isWanted })) };
}

export function hasProfiles({ dir }: LoadOptions): boolean {
  return profilePaths(dir)
    .some((path) => runSync(infoAt(path))?.isDirectory === false);
}

/**
 * Whether `LOAD_CONFIG` is on and is to be obeyed. With no profiles here, it may be
 * another program's variable, so it is ignored with a notice.
 */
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
