// The options of `load`. They are checked in rules.ts.

import type { Env, ParseOptions } from "../syntax/options.ts";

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
  /** The one file of private keys. Default: the `.env.keys` beside each file. */
  keysFile?: string | URL | undefined;
  /** Replaces `$(command)` with the command's output. Default: `false`. */
  commands?: boolean | undefined;
  /** Allows URLs in `path`, and `# uses:`. Async only. Default: `false`. */
  remote?: boolean | undefined;
}
