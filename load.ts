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

import { Environment, isOn } from "./host/environment.ts";
import { isBlockedRead } from "./host/file_system.ts";
import { undoEarlierRun } from "./host/rerun.ts";
import { onDeno } from "./host/runtime.ts";
import { runSync } from "./host/task.ts";
import { exportValues } from "./loader/export.ts";
import type { LoadOptions } from "./loader/options.ts";
import { configure, withProfile } from "./loader/pipeline.ts";
import { checkedOptions, splitList } from "./loader/rules.ts";
import type { DotenvError } from "./syntax/diagnostics.ts";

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

// An earlier run may have exported these very options.
if (onDeno) undoEarlierRun();
const options = runSync(withProfile(optionsFromVariables()));
exportValues(runSync(configure(options, { onFault })));

function optionsFromVariables(): LoadOptions {
  const environment = new Environment();
  const options: LoadOptions = { export: true };
  for (const [ending, option] of Object.entries({ ...TEXTS, ...SWITCHES })) {
    let name = `DOTENV_CONFIG_${ending}`;
    if (option === "profile" && !environment.get(name)) name = "LOAD_CONFIG";
    const text = environment.get(name)?.trim();
    if (text === undefined) continue;
    const value = ending in SWITCHES ? isOn(text) : settingOf(option, text);
    Object.assign(options, checkedOptions({ [option]: value }, `use ${name}`));
  }
  return options;
}

function settingOf(option: string, text: string): unknown {
  if (!isOn(text)) return option === "mode" ? false : undefined;
  if (option === "mode" && /^(?:true|1|yes|on)$/i.test(text)) return true;
  return option === "path" ? splitList(text) : text;
}

/** Where files cannot be read synchronously, the import takes them to be absent. */
function onFault(error: DotenvError): void {
  if (!isBlockedRead(error) || options.mustExist || options.safe) throw error;
}
