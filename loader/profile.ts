// Options that come from a profile in env.config.json.

import { inFolderOf, paths } from "../host/paths.ts";
import { type OnRead, readFile } from "../host/read.ts";
import type { Task } from "../host/task.ts";
import { decode } from "../syntax/decode.ts";
import { DotenvError, type SourceText } from "../syntax/diagnostics.ts";
import { isRecord, isText } from "../syntax/options.ts";
import type { LoadOptions } from "./options.ts";
import { checkedOptions, splitList } from "./rules.ts";

const CONFIG = "env.config.json";
const CODE_ONLY = [
  "profile",
  "configFromEnv",
  "env",
  "onWarning",
  "privateKey",
  "curve",
  "commands",
  "remote",
];

/** Returns where the profiles are looked for: in `dir`, and then here. */
export function profilePaths(dir: LoadOptions["dir"] = []): string[] {
  return [dir, ""].flat()
    .map((folder) => paths.join(paths.from(folder), CONFIG));
}

/** Gives checked options, with those of their profile below them. */
export function* withProfile(
  options: LoadOptions,
  onRead?: OnRead,
): Task<LoadOptions> {
  const { profile, dir } = options;
  if (!profile) return options;
  return { ...yield* profileOptions(profile, dir, onRead), ...options };
}

function* profileOptions(
  profile: string,
  dir: LoadOptions["dir"],
  onRead?: OnRead,
): Task<LoadOptions> {
  const candidates = profilePaths(dir);
  for (const path of candidates) {
    const bytes = yield* readFile(path, onRead);
    if (bytes) return optionsIn(decode(bytes, {}, path), profile);
  }
  const what = `there is no such file${inFolderOf(...candidates)} ` +
    `to take the profile "${profile}" from; create it, or name no profile`;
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
  const { paths: list, ...options } = entry;
  if (list !== undefined) {
    options["path" in options ? "envPath" : "path"] = isText(list)
      ? splitList(list)
      : list;
  }
  return checkedOptions(options, action);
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
