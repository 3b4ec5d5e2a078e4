// The options that come from `DOTENV_CONFIG_*` variables. The side-effect import
// and the command both take them from here, and so read the same files.

import { Environment, isOn } from "../host/environment.ts";
import type { LoadOptions } from "./options.ts";
import type { Survey } from "./pipeline.ts";
import { checkedOptions, splitList } from "./rules.ts";

/** Each option, by what follows `DOTENV_CONFIG_` in the name of its variable. */
const TEXTS = {
  PATH: "path",
  MODE: "mode",
  ENCODING: "encoding",
  DIALECT: "dialect",
  PROFILE: "profile",
  KEYS_FILE: "keysFile",
};
const SWITCHES = {
  OVERRIDE: "override",
  DEBUG: "debug",
  SAFE: "safe",
  STRICT: "strict",
  MUST_EXIST: "mustExist",
};

export interface FromVariables {
  options: LoadOptions;
  /** For each of those options, the name of its variable. */
  variables: Record<string, string>;
}

/** The variable of an option that `isWanted` turns down is not read, so it may hold anything. */
export function optionsFromVariables(
  isWanted?: (option: string) => boolean,
): FromVariables {
  const environment = new Environment();
  const result: FromVariables = { options: {}, variables: {} };
  for (const [ending, option] of Object.entries({ ...TEXTS, ...SWITCHES })) {
    if (isWanted && !isWanted(option)) continue;
    let name = `DOTENV_CONFIG_${ending}`;
    if (option === "profile" && !environment.get(name)) name = "LOAD_CONFIG";
    const text = environment.get(name)?.trim();
    if (text === undefined) continue;
    const value = ending in SWITCHES ? isOn(text) : settingOf(option, text);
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
  return option === "path" ? splitList(text) : text;
}

/** The options are settled before a file is read, so a file cannot set them. */
export function warnOfOptionsInFile(
  { assignments, environment }: Survey,
): void {
  for (const ending of ["DIALECT", "MODE", "SAFE"]) {
    const last = assignments.find(`DOTENV_CONFIG_${ending}`);
    if (!last || !isOn(last.raw)) continue;
    if (environment.get(last.key) !== undefined) continue;
    const what = `${last.key} is set only in a file, which is too late ` +
      "to change how the files are loaded; set it in the environment";
    last.source.warn("no-effect", what, last.offset, last.key);
  }
}
