// Options to the files that they ask for, before any is read.

import type { Environment } from "../host/environment.ts";
import { isRemote, paths } from "../host/paths.ts";
import type { Assignments } from "../syntax/assignments.ts";
import type { Origin } from "./export_history.ts";
import { type FileLookup, isFound } from "./files.ts";
import type { LoadOptions } from "./options.ts";
import { isMode } from "./rules.ts";

export interface Plan {
  /** The folder that the others start from. */
  cwd: string;
  folders: string[];
  /** The paths, patterns and URLs of `path`. */
  names: string[];
  /** The path of the defaults file, as a list of one. It is empty if that file is turned off. */
  defaults: string[];
  example: string;
  /** Is true if the keys of the example are demanded. */
  safe: boolean;
  keysFile: string | undefined;
  mode: string | boolean;
  /** What the mode adds to each name, lowest layer first. */
  suffixes: string[];
  /** Is true if the search ends at the first file found. */
  first: boolean;
  findUp: boolean;
}

export function planOf(options: LoadOptions, cwd: string): Plan {
  const {
    path = ".env",
    defaults = ".env.defaults",
    dir = "",
    example,
    keysFile,
  } = options;
  const toPath = (location: string | URL) => paths.from(location, options.env);
  const folders = [dir].flat().map(toPath);
  const names: string[] = [];
  for (const each of [path].flat()) {
    if (each) names.push(isRemote(each) ? String(each) : toPath(each));
  }
  return {
    cwd,
    folders,
    names,
    defaults: defaults ? [toPath(defaults)] : [],
    example: example ? toPath(example) : ".env.example",
    safe: options.safe ?? Boolean(example),
    keysFile: keysFile && paths.join(folders[0]!, toPath(keysFile)),
    mode: options.mode || false,
    suffixes: [""],
    first: options.pick === "first",
    findUp: options.findUp === true,
  };
}

/** Tells whether the caller has chosen files, and not left it at `.env` in the current folder. */
export function choosesFiles(
  { path, dir, mode, findUp, profile }: LoadOptions,
): boolean {
  return [path, dir, mode, findUp, profile]
    .some((option) => option !== undefined && option !== false);
}

/** Returns what tells a load of these files from others, however they were spelled. */
export function originOf(plan: Plan, chosen: FileLookup[]): Origin {
  const { cwd, folders, names, defaults, mode, first, findUp } = plan;
  const files = folders.flatMap((folder) =>
    [...defaults, ...names].map((name) =>
      isRemote(name) ? name : paths.identity(cwd, paths.join(folder, name))
    )
  );
  return {
    asked: [...files, mode, first, findUp].join("\0"),
    found: chosen.filter(isFound).map((file) => file.identity).join("\0"),
  };
}

export function suffixesOf(
  mode: string | true,
  environment: Environment,
): string[] {
  const name = mode === true ? modeOf(environment) : mode;
  if (!name) return ["", ".local"];
  if (!isMode(name)) {
    throw new TypeError(
      "Cannot load: the mode in DENO_ENV or NODE_ENV holds a path separator",
    );
  }
  // Tests should give the same result on every machine.
  const local = name === "test" ? [] : [".local"];
  return ["", `.${name}`, ...local, `.${name}.local`];
}

/** Gives the suffix of the mode's own file, such as `.production`, if the mode has a name. */
export function modeSuffixOf({ suffixes }: Plan): string | undefined {
  // With no name, `suffixesOf` gives only "" and ".local".
  return suffixes.length > 2 ? suffixes[1] : undefined;
}

function modeOf(environment: Environment): string | undefined {
  // Permission for either name is enough.
  const isDenied = environment.isHidden("DENO_ENV") &&
    environment.isHidden("NODE_ENV");
  return isDenied
    ? environment.demand("DENO_ENV") || environment.demand("NODE_ENV")
    : environment.get("DENO_ENV") || environment.get("NODE_ENV");
}

/**
 * Warns if only a file sets `DENO_ENV` or `NODE_ENV`. The mode chooses the files, so a
 * file cannot choose the mode.
 */
export function warnOfModeInFile(
  assignments: Assignments,
  environment: Environment,
): void {
  const last = assignments.find("DENO_ENV") ?? assignments.find("NODE_ENV");
  if (!last?.raw || modeOf(environment)) return;
  const what =
    `${last.key} is set only in a file, which is too late to choose the mode; ` +
    'set it in the environment, or give "mode" a name';
  last.source.warn("no-effect", what, last.offset, last.key);
}
