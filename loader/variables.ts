// `configFromEnv`: the options that come from `DOTENV_CONFIG_*` variables. Code,
// the side-effect import and the command all take them from here, and so read
// the same files.

import { Environment, isOn } from "../host/environment.ts";
import type { OnRead } from "../host/read.ts";
import type { Task } from "../host/task.ts";
import { labelOfNodeEncoding } from "../syntax/options.ts";
import type { LoadOptions } from "./options.ts";
import { withProfile } from "./profile.ts";
import { checkedOptions, splitList } from "./rules.ts";

/** The option of each variable. */
const TEXTS = {
  DOTENV_CONFIG_PATH: "path",
  DOTENV_CONFIG_MODE: "mode",
  DOTENV_CONFIG_ENCODING: "encoding",
  DOTENV_CONFIG_DIALECT: "dialect",
  DOTENV_CONFIG_PROFILE: "profile",
  DOTENV_CONFIG_KEYS_FILE: "keysFile",
};
const SWITCHES = {
  DOTENV_CONFIG_FIND_UP: "findUp",
  DOTENV_CONFIG_OVERRIDE: "override",
  DOTENV_CONFIG_DEBUG: "debug",
  DOTENV_CONFIG_SAFE: "safe",
  DOTENV_CONFIG_STRICT: "strict",
  DOTENV_CONFIG_MUST_EXIST: "mustExist",
};
export const VARIABLES = { ...TEXTS, ...SWITCHES };

/** The name of the variable behind each option that came from one. */
export type Variables = Record<string, string>;

export interface FromVariables {
  options: LoadOptions;
  variables: Variables;
}

interface Reading {
  /** Where the variables are read; by default, the process's own. */
  environment?: Environment;
  onRead?: OnRead | undefined;
  /**
   * Tells whether to read a variable. One that it turns down is not read, so it may
   * hold anything.
   */
  isWanted?: (option: string, variable: string) => boolean;
}

/**
 * Adds to checked options, from its variable, each one that neither they nor their
 * profile set. A profile that a variable names will rank below all of these.
 */
export function* withVariables(
  given: LoadOptions,
  { environment = new Environment(), onRead, isWanted }: Reading = {},
): Task<FromVariables> {
  const set = yield* withProfile(given, onRead);
  const result: FromVariables = { options: { ...given }, variables: {} };
  for (const [variable, option] of Object.entries(VARIABLES)) {
    // Naming an example turns safe mode on.
    if (option in set || (option === "safe" && set.example)) continue;
    let name = variable;
    if (option === "profile" && !environment.get(name)) name = "LOAD_CONFIG";
    if (isWanted && !isWanted(option, name)) continue;
    const text = environment.get(name)?.trim();
    if (text === undefined) continue;
    const value = variable in SWITCHES ? isOn(text) : settingOf(option, text);
    if (value === undefined) continue;
    const checked = checkedOptions({ [option]: value }, `use ${name}`);
    Object.assign(result.options, checked);
    result.variables[option] = name;
  }
  return result;
}

function settingOf(option: string, text: string): unknown {
  if (!isOn(text)) return option === "mode" ? false : undefined;
  if (option === "mode" && /^(?:true|1|yes|on)$/i.test(text)) return true;
  if (option === "encoding") return labelOfNodeEncoding(text);
  return option === "path" ? splitList(text) : text;
}
