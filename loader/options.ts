// The options of `load`: their meaning, their checks, and their defaults.

import {
  checkOptions,
  type Env,
  FLAG,
  isText,
  PARSE_RULES,
  type ParseOptions,
  type Rule,
  TEXT,
} from "../syntax/options.ts";

/**
 * Options of `load` and `loadSync`.
 *
 * @example
 * ```ts
 * import { load, type LoadOptions } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const options: LoadOptions = { path: "examples/safe/.env", env: {} };
 * assert.equal((await load(options)).DB_HOST, "db.internal");
 * ```
 */
export interface LoadOptions extends ParseOptions {
  /**
   * The file, or files of which the later wins. A `*` in a file's name takes
   * every match. Default: `".env"`.
   */
  path?: string | URL | readonly (string | URL)[] | null | undefined;
  /** Another name for `path`. */
  envPath?: LoadOptions["path"];
  /** The lowest layer; `null` for none. Default: `".env.defaults"`. */
  defaults?: string | URL | null | undefined;
  /** Another name for `defaults`. */
  defaultsPath?: LoadOptions["defaults"];
  /** Every key of `example` must end up set. Default: on if it is given. */
  safe?: boolean | undefined;
  /** The file whose keys `safe` demands. Default: `".env.example"`. */
  example?: string | URL | null | undefined;
  /** Another name for `example`. */
  examplePath?: LoadOptions["example"];
  /** An empty value counts as set. Default: `false`. */
  allowEmptyValues?: boolean | undefined;
  /** More keys that must end up set. */
  required?: readonly string[] | undefined;
  /** Writes all of the result to the environment, or on an error none. */
  export?: boolean | undefined;
  /** Files win over the environment. Default: `false`. */
  override?: boolean | undefined;
  /** Stands in for the process environment, for `export` too. */
  env?: Env | undefined;
  /** The only names read from the environment; `[]` means none. */
  restrictEnvAccessTo?: readonly string[] | undefined;
  /** A missing file that `path` names is an error. Default: `false`. */
  mustExist?: boolean | undefined;
  /** Prints on stderr which files were tried and which keys lost. */
  debug?: boolean | undefined;
  /** The folder that relative paths start from, or several to search in order. */
  dir?: string | URL | readonly (string | URL)[] | undefined;
  /** Layer every file that is found, or only the first. Default: `"all"`. */
  pick?: "all" | "first" | undefined;
  /**
   * Also reads `.env.MODE`, `.env.local` and `.env.MODE.local`. `true` takes
   * the mode from `DENO_ENV`, then `NODE_ENV`.
   */
  mode?: string | boolean | undefined;
  /** Uses the nearest folder upward that has the file. Default: `false`. */
  findUp?: boolean | undefined;
  /** Takes options from this entry of `env.config.json`; those in code win. */
  profile?: string | undefined;
  /** Reads each file only once in this process. Default: `false`. */
  cache?: boolean | undefined;
  /** Decrypts encrypted values. Default: `DOTENV_PRIVATE_KEY`, then `.env.keys`. */
  privateKey?: string | undefined;
  /** Replaces `$(command)` with the command's output. Default: `false`. */
  commands?: boolean | undefined;
  /** Allows URLs in `path`, and `# uses:`. Async only. Default: `false`. */
  remote?: boolean | undefined;
}

function isPath(value: unknown): boolean {
  return isText(value) || value instanceof URL;
}

export function isMode(value: unknown): boolean {
  return typeof value === "boolean" ||
    (isText(value) && !/[\\/\0]/.test(value));
}

const FILE: Rule = ["a path, a URL or null", (v) => v === null || isPath(v)];
const FILES: Rule = [
  "a path, a URL, a list of those, or null",
  (value) => value === null || [value].flat().every(isPath),
];
const NAMES: Rule = [
  "a list of variable names",
  (value) =>
    Array.isArray(value) &&
    value.every((name) => isText(name) && /^[^=\0]+$/.test(name)),
];

export const LOAD_RULES = {
  ...PARSE_RULES,
  path: FILES,
  envPath: FILES,
  defaults: FILE,
  defaultsPath: FILE,
  safe: FLAG,
  example: FILE,
  examplePath: FILE,
  allowEmptyValues: FLAG,
  required: NAMES,
  export: FLAG,
  override: FLAG,
  restrictEnvAccessTo: NAMES,
  mustExist: FLAG,
  debug: FLAG,
  dir: [
    "a path, a URL, or a list of at least one",
    (value) => [value].flat().length > 0 && [value].flat().every(isPath),
  ],
  pick: ['"all" or "first"', (value) => value === "all" || value === "first"],
  mode: ["true, false, or a name with no path separator", isMode],
  findUp: FLAG,
  profile: TEXT,
  cache: FLAG,
  privateKey: TEXT,
  commands: FLAG,
  remote: FLAG,
} satisfies Record<keyof LoadOptions, Rule>;

const ALIASES: Record<string, string> = {
  envPath: "path",
  defaultsPath: "defaults",
  examplePath: "example",
};

/** Checked options, under their main names, with no `undefined` among them. */
export function settle(options: LoadOptions, action = "load"): LoadOptions {
  checkOptions(action, options, LOAD_RULES);
  const settled: Record<string, unknown> = {};
  for (const [given, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const name = ALIASES[given] ?? given;
    if (name in settled) {
      throw new TypeError(
        `Cannot ${action}: the option "${name}" is given under two names`,
      );
    }
    settled[name] = value;
  }
  return settled;
}
