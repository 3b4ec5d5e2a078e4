// The options of the side-effect import, which come from DOTENV_CONFIG_*.

import { Environment } from "../host/environment.ts";
import type { LoadOptions } from "./options.ts";
import { splitList } from "./profile.ts";
import { checkedOptions } from "./rules.ts";

const TEXTS = ["path", "mode", "encoding", "dialect", "profile"];
const SWITCHES = ["override", "debug", "safe", "strict"];

export function variableOptions(): LoadOptions {
  const environment = new Environment({});
  const options: LoadOptions = {};
  for (const option of TEXTS.concat(SWITCHES)) {
    let name = `DOTENV_CONFIG_${option.toUpperCase()}`;
    if (option === "profile" && !environment.get(name)) name = "LOAD_CONFIG";
    const text = environment.get(name);
    if (text === undefined) continue;
    const given = { [option]: valueOf(option, text.trim()) };
    Object.assign(options, checkedOptions(given, `use ${name}`));
  }
  return options;
}

function valueOf(option: string, text: string): unknown {
  const off = /^(?:false|0|no|off|)$/i.test(text);
  if (SWITCHES.includes(option)) return !off;
  if (option === "mode") {
    return !off && (/^(?:true|1|yes|on)$/i.test(text) || text);
  }
  if (!off) return option === "path" ? splitList(text) : text;
}
