// Options that come from outside the code: a profile, or DOTENV_CONFIG_*.

import { readFile } from "../host/read.ts";
import type { Host } from "../host/runtime.ts";
import type { Task } from "../host/task.ts";
import { decode } from "../syntax/decode.ts";
import { DotenvError, type SourceText } from "../syntax/diagnostics.ts";
import { isRecord, isText } from "../syntax/options.ts";
import { Environment } from "./environment.ts";
import { type LoadOptions, settle } from "./options.ts";
import { Paths } from "./paths.ts";

const CONFIG = "env.config.json";
const CODE_ONLY = [
  "profile",
  "env",
  "onWarning",
  "privateKey",
  "commands",
  "remote",
];

/** The options in the profile that `options` names. */
export function* profileOptions(
  host: Host,
  { profile, dir = [] }: LoadOptions,
): Task<LoadOptions> {
  if (!profile) return {};
  const paths = new Paths(host.windows);
  for (const folder of [dir, ""].flat()) {
    const path = paths.join(paths.from(folder), CONFIG);
    const bytes = yield* readFile(host, path);
    if (bytes) return optionsIn(decode(bytes, {}, path), profile);
  }
  const what = `there is no such file to take the profile "${profile}" from; ` +
    "create it, or name no profile";
  throw new DotenvError("missing-file", what, { path: CONFIG });
}

function optionsIn(source: SourceText, profile: string): LoadOptions {
  const { path } = source;
  const profiles = profilesIn(source);
  if (!Object.hasOwn(profiles, profile)) {
    const known = Object.keys(profiles).join(", ") || "none";
    const what =
      `there is no profile "${profile}"; the known ones are: ${known}`;
    throw new DotenvError("unknown-profile", what, { path });
  }
  const action = `use the profile "${profile}" of ${path}`;
  const entry = profiles[profile];
  if (!isRecord(entry)) {
    throw new TypeError(`Cannot ${action}: it must be an object`);
  }
  const banned = CODE_ONLY.find((name) => name in entry);
  if (banned) {
    throw new TypeError(
      `Cannot ${action}: "${banned}" can be set only in code`,
    );
  }
  const { paths, ...options } = entry;
  if (paths !== undefined) {
    options["path" in options ? "envPath" : "path"] = isText(paths)
      ? splitList(paths)
      : paths;
  }
  return settle(options, action);
}

function profilesIn(source: SourceText): Record<string, unknown> {
  let line: number | undefined;
  try {
    const profiles = JSON.parse(source.text.replace(/^\ufeff/, " "));
    if (isRecord(profiles)) return profiles;
  } catch (error) {
    // The parser's own message quotes the text, so only its position is kept.
    const position = /at position (\d+)/.exec((error as Error).message)?.[1];
    if (position) line = source.lineAt(Number(position));
  }
  const what = "this is not a valid JSON object of profiles; " +
    "look for a trailing comma, a comment or a missing quote";
  throw new DotenvError("invalid-config", what, { path: source.path, line });
}

function splitList(text: string): string[] {
  return text.split(",").map((item) => item.trim()).filter(Boolean);
}

/** The options of the side-effect import. */
export function variableOptions(host: Host): LoadOptions {
  const environment = new Environment(host, {});
  const options: LoadOptions = {};
  const take = (
    option: string,
    convert: (text: string) => unknown,
    off?: unknown,
  ) => {
    let name = `DOTENV_CONFIG_${option.toUpperCase()}`;
    if (option === "profile" && !environment.get(name)) name = "LOAD_CONFIG";
    const text = environment.get(name)?.trim();
    if (text === undefined) return;
    const value = /^(?:false|0|no|off|)$/i.test(text) ? off : convert(text);
    Object.assign(options, settle({ [option]: value }, `use ${name}`));
  };
  take("path", splitList);
  take("mode", (text) => /^(?:true|1|yes|on)$/i.test(text) || text, false);
  for (const option of ["encoding", "dialect", "profile"]) take(option, String);
  for (const option of ["override", "debug", "safe", "strict"]) {
    take(option, Boolean, false);
  }
  return options;
}
