// `config` and `configSync`, the names that older versions of @std/dotenv gave
// to `load`. On Node and Bun, people expect dotenv's `config`, which sets variables.

import { onDeno } from "../host/runtime.ts";
import { load, loadSync } from "./load.ts";
import { printNotice } from "./notices.ts";
import type { LoadOptions } from "./options.ts";

function warnOnce(options: LoadOptions | undefined): void {
  // A profile may turn `export` on.
  if (options?.export !== undefined || options?.profile) return;
  printNotice(
    "config() only returns the values, and sets no variable; " +
      'to set them, call load({ export: true }), or import "@x/dotenv/compat" ' +
      "for the config() of dotenv. Calling it load() ends this notice.",
  );
}

function configOnNode(options?: LoadOptions): ReturnType<typeof load> {
  warnOnce(options);
  return load(options);
}

function configSyncOnNode(options?: LoadOptions): ReturnType<typeof loadSync> {
  warnOnce(options);
  return loadSync(options);
}

/**
 * Another name for {@linkcode load}. Unlike dotenv's `config`, it is async and
 * sets no variable without `export: true`. On Node and Bun it says so once, on
 * stderr. For dotenv's, import `@x/dotenv/compat`.
 *
 * @example
 * ```ts
 * import { config } from "@x/dotenv";
 *
 * await config({ export: true });
 * ```
 */
export const config: typeof load = onDeno ? load : configOnNode;

/**
 * Another name for {@linkcode loadSync}. See {@linkcode config}.
 *
 * @example
 * ```ts
 * import { configSync } from "@x/dotenv";
 *
 * configSync({ export: true });
 * ```
 */
export const configSync: typeof loadSync = onDeno ? loadSync : configSyncOnNode;
