// Options to the files that they ask for, before any is read.

import type { Environment } from "../host/environment.ts";
import { isRemote, paths } from "../host/paths.ts";
import type { LoadOptions } from "./options.ts";
import { isMode } from "./rules.ts";

export interface Plan {
  /** The paths, patterns and URLs of `path`. */
  names: string[];
  /** None, or one. */
  defaults: string[];
  /** The defaults were named, and so are worth a permission prompt. */
  defaultsAsked: boolean;
  example: string;
  folders: string[];
  /** What a mode adds to each name, lowest layer first. */
  suffixes: string[];
  /** The search ends at the first file found. */
  first: boolean;
}

export function planOf(
  { path = ".env", defaults, example, dir = "", pick }: Pick<
    LoadOptions,
    "path" | "defaults" | "example" | "dir" | "pick"
  >,
  suffixes: string[],
): Plan {
  const names: string[] = [];
  for (const each of [path].flat()) {
    if (each) names.push(isRemote(each) ? String(each) : paths.from(each));
  }
  const lowest = defaults === undefined ? ".env.defaults" : defaults;
  return {
    names,
    defaults: lowest ? [paths.from(lowest)] : [],
    defaultsAsked: defaults !== undefined,
    example: paths.from(example || ".env.example"),
    folders: [dir].flat().map((each) => paths.from(each)),
    suffixes,
    first: pick === "first",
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

function modeOf(environment: Environment): string | undefined {
  // Permission for either name is enough.
  const asked = environment.isHidden("DENO_ENV") &&
    environment.isHidden("NODE_ENV");
  return environment.get("DENO_ENV", asked) ||
    environment.get("NODE_ENV", asked);
}
