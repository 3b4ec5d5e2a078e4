/**
 * Loads again whenever a file changes.
 *
 * @example
 * ```ts
 * import { watch } from "@x/dotenv/watch";
 *
 * for await (const { values } of watch()) {
 *   console.log(values.LOG_LEVEL);
 *   break; // without this, the loop waits for the next change
 * }
 * ```
 *
 * @module
 */

import { runAsync } from "../host/task.ts";
import { loadTask } from "../loader/call.ts";
import type { LoadOptions } from "../loader/options.ts";
import { checkLoadOptions } from "../loader/rules.ts";
import { FUNCTION, isRecord } from "../syntax/options.ts";
import { type Update, updates } from "./updates.ts";

export type { Update };

/**
 * Options of `watch`: those of `load`, and two more.
 *
 * @example
 * ```ts
 * import { watch, type WatchOptions } from "@x/dotenv/watch";
 * import assert from "node:assert/strict";
 *
 * const options: WatchOptions = { signal: AbortSignal.abort() };
 * assert.ok((await watch(options).next()).done);
 * ```
 */
export interface WatchOptions extends LoadOptions {
  /**
   * Ends the loop, with no error.
   *
   * @default {undefined}
   */
  signal?: AbortSignal | undefined;
  /**
   * Gets the error of each later load that fails. Without it, that is printed
   * on stderr.
   *
   * @default {undefined}
   */
  onError?: ((error: Error) => void) | undefined;
}

/**
 * Gives the result of `load`, and again each time that a value differs. It
 * follows every file that the load looked for, whether or not it exists yet.
 * After a save that fails to load, the last good values stay.
 *
 * @example
 * ```ts
 * import { watch } from "@x/dotenv/watch";
 * import assert from "node:assert/strict";
 *
 * const path = await Deno.makeTempFile();
 * for await (const { values, changed } of watch({ path, env: {} })) {
 *   if (values.A) {
 *     assert.deepEqual(changed, ["A"]);
 *     break;
 *   }
 *   await Deno.writeTextFile(path, "A=1");
 * }
 * await Deno.remove(path);
 * ```
 *
 * @param options The options of `load`, `signal` and `onError`.
 * @returns The first load, and then each change.
 * @throws {DotenvError} If the first load fails.
 */
export async function* watch(
  options: WatchOptions = {},
): AsyncGenerator<Update, void, void> {
  checkLoadOptions("watch", options, {
    signal: [
      "an AbortSignal",
      (value) => isRecord(value) && "aborted" in value,
    ],
    onError: FUNCTION,
  });
  const { signal, onError = report, ...rest } = options;
  yield* updates(
    (onRead) => runAsync(loadTask({ ...rest, cache: false }, { onRead })),
    onError,
    signal,
  );
}

function report({ message }: Error): void {
  console.error(`dotenv: ${message}; the last good values stay`);
}
