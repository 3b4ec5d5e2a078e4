/**
 * Import this for its side effect: it loads `.env` into the process
 * environment. It is synchronous, so the next import already sees the
 * variables. Those that are set already keep their values.
 *
 * Its options come from `DOTENV_CONFIG_PATH`, `_ENCODING`, `_OVERRIDE`,
 * `_DEBUG`, `_SAFE`, `_STRICT`, `_MODE`, `_DIALECT`, `_PROFILE` and `_KEYS_FILE`.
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

import { Environment } from "./host/environment.ts";
import { heedNote } from "./host/rerun.ts";
import { runSync } from "./host/task.ts";
import { exportValues } from "./loader/export.ts";
import type { LoadOptions } from "./loader/options.ts";
import { configure, withProfile } from "./loader/pipeline.ts";
import { checkedOptions, splitList } from "./loader/rules.ts";

const TEXTS = ["path", "mode", "encoding", "dialect", "profile", "keysFile"];
const SWITCHES = ["override", "debug", "safe", "strict"];

// An earlier run may have exported these very options.
heedNote();
const environment = new Environment();
const options: LoadOptions = { export: true };
for (const option of TEXTS.concat(SWITCHES)) {
  let name = `DOTENV_CONFIG_${
    option === "keysFile" ? "KEYS_FILE" : option.toUpperCase()
  }`;
  if (option === "profile" && !environment.get(name)) name = "LOAD_CONFIG";
  const text = environment.get(name);
  if (text === undefined) continue;
  const given = { [option]: valueOf(option, text.trim()) };
  Object.assign(options, checkedOptions(given, `use ${name}`));
}

exportValues(runSync(configure(runSync(withProfile(options)), {})));

function valueOf(option: string, text: string): unknown {
  const off = /^(?:false|0|no|off|)$/i.test(text);
  if (SWITCHES.includes(option)) return !off;
  if (option === "mode") {
    return !off && (/^(?:true|1|yes|on)$/i.test(text) || text);
  }
  if (!off) return option === "path" ? splitList(text) : text;
}
