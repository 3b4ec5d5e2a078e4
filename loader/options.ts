// The options of `load`. They are checked in rules.ts.

import type { Curve } from "../secrets/curve.ts";
import type { Env, ParseOptions } from "../syntax/options.ts";

/**
 * Options of `load` and `loadSync`.
 *
 * @example
 * ```ts
 * import { load, type LoadOptions } from "@x/dotenv";
 *
 * const options: LoadOptions = { mode: "production", export: true };
 * await load(options);
 * ```
 */
export interface LoadOptions extends ParseOptions {
  /**
   * The file to read, or a list in which the later file wins; `null` for none.
   * A `*` in a file's name takes every match. A missing file is skipped,
   * unless `mustExist` is on.
   *
   * @default {".env"}
   */
  path?: string | URL | readonly (string | URL)[] | null | undefined;
  /**
   * Another name for `path`.
   *
   * @default {".env"}
   */
  envPath?: LoadOptions["path"];
  /**
   * A file that all the others override; `null` for none.
   *
   * @default {".env.defaults"}
   */
  defaults?: string | URL | null | undefined;
  /**
   * Another name for `defaults`.
   *
   * @default {".env.defaults"}
   */
  defaultsPath?: LoadOptions["defaults"];
  /**
   * Throws a `MissingEnvVarsError` unless every key of the `example` file ends
   * up with a value. Naming an `example` turns this on.
   *
   * @default {false}
   */
  safe?: boolean | undefined;
  /**
   * The file whose keys `safe` demands. Its values are not used.
   *
   * @default {".env.example"}
   */
  example?: string | URL | null | undefined;
  /**
   * Another name for `example`.
   *
   * @default {".env.example"}
   */
  examplePath?: LoadOptions["example"];
  /**
   * Makes an empty value count as set, for `safe` and `required`.
   *
   * @default {false}
   */
  allowEmptyValues?: boolean | undefined;
  /**
   * More keys that must end up with a value.
   *
   * @default {[]}
   */
  required?: readonly string[] | undefined;
  /**
   * Sets the environment variables: all of them, or after an error none.
   * Variables that are already set stay as they are, unless `override` is on.
   *
   * @default {false}
   */
  export?: boolean | undefined;
  /**
   * Lets the files win over variables that are already set.
   *
   * @default {false}
   */
  override?: boolean | undefined;
  /**
   * An object to read in place of the environment, and to write to with
   * `export`.
   *
   * @default {Deno.env or process.env}
   */
  env?: Env | undefined;
  /**
   * The only variables whose values are read from the environment; `[]` means
   * none. It does not restrict which keys are returned, which are set by
   * `export`, or what a `$(command)` inherits. By default any variable may be
   * read.
   *
   * @default {undefined}
   */
  restrictEnvAccessTo?: readonly string[] | undefined;
  /**
   * Demands that each file that `path` names exists. With a `mode`, the mode's
   * own file, such as `.env.production`, will do in its place.
   *
   * @default {false}
   */
  mustExist?: boolean | undefined;
  /**
   * Prints on stderr which files were tried, and which keys were overridden.
   * It prints no value.
   *
   * @default {false}
   */
  debug?: boolean | undefined;
  /**
   * The folder where relative paths start, or a list in which the later folder
   * wins.
   *
   * @default {"."}
   */
  dir?: string | URL | readonly (string | URL)[] | undefined;
  /**
   * Whether to read every file that is found, or only the first.
   *
   * @default {"all"}
   */
  pick?: "all" | "first" | undefined;
  /**
   * Also reads `.env.MODE`, `.env.local` and `.env.MODE.local`, each
   * overriding the one before. The mode `"test"` skips `.env.local`. `true`
   * takes the mode from `DENO_ENV`, or else `NODE_ENV`.
   *
   * @default {false}
   */
  mode?: string | boolean | undefined;
  /**
   * Uses the nearest folder upward that has the file, within the git
   * repository.
   *
   * @default {false}
   */
  findUp?: boolean | undefined;
  /**
   * Takes options from this entry of `env.config.json`. Those in code win.
   *
   * @default {undefined}
   */
  profile?: string | undefined;
  /**
   * Takes each option that this call does not set from its `DOTENV_CONFIG_*`
   * variable, as `@x/dotenv/load` and the command do. An explicit `false` ends
   * the notice that such a variable is set but not obeyed.
   *
   * @default {false}
   */
  configFromEnv?: boolean | undefined;
  /**
   * Reads each file only once in this process.
   *
   * @default {false}
   */
  cache?: boolean | undefined;
  /**
   * The only key for encrypted values. Without it, `DOTENV_PRIVATE_KEY` is
   * tried, and every key in `keysFile`.
   *
   * @default {undefined}
   */
  privateKey?: string | undefined;
  /**
   * The file of private keys. By default each env file uses the one beside it.
   *
   * @default {".env.keys"}
   */
  keysFile?: string | URL | undefined;
  /**
   * What decrypts in place of the runtime's own secp256k1, which Bun, Cloudflare
   * Workers and Deno before 2.7.5 lack: the `secp256k1` of `@noble/curves`.
   *
   * @default {undefined}
   */
  curve?: Curve | undefined;
  /**
   * Replaces `$(command)` with the command's output. On Deno it needs
   * `--allow-run`.
   *
   * @default {false}
   */
  commands?: boolean | undefined;
  /**
   * Allows URLs in `path`, and `# uses:`, in the async functions. On Deno it
   * needs `--allow-net`.
   *
   * @default {false}
   */
  remote?: boolean | undefined;
}
