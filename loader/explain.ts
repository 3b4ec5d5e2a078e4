import { done, runAsync, runSync, type Task } from "../host/task.ts";
import type { Diagnostic } from "../syntax/diagnostics.ts";
import { isFound } from "./files.ts";
import { loadWith } from "./call.ts";
import type { LoadOptions } from "./options.ts";
import type { Configuration } from "./stages.ts";
import { byPlace } from "./report.ts";
import { checkedOptions } from "./rules.ts";
import type { Source } from "./source.ts";
import { keysOf, loadedValue, sourcesOf } from "./values.ts";

/**
 * Why each key has its value.
 *
 * @example
 * ```ts
 * import { explain, type Explanation } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const why: Explanation = await explain({ path: "absent.env", defaults: null });
 * assert.deepEqual(why.files, [{ path: "absent.env", found: false }]);
 * ```
 */
export interface Explanation {
  /** The files that were looked for, lowest layer first. */
  files: { path: string; found: boolean }[];
  /** Each key's value, the place that won, and those it hid, nearest first. */
  keys: Record<string, { value: string; source: Source; shadowed: Source[] }>;
  /** Every warning, by file and line. None is printed. */
  diagnostics: Diagnostic[];
}

/**
 * Loads as `load` does, but exports nothing, and tells where each value came
 * from.
 *
 * @example
 * ```ts
 * import { explain } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "PORT=80");
 *
 * const { keys } = await explain({ path, env: { PORT: "9" } });
 * assert.deepEqual(keys.PORT, {
 *   value: "9",
 *   source: "environment",
 *   shadowed: [{ path, line: 1 }],
 * });
 * await Deno.remove(path);
 * ```
 *
 * @param options The options of `load`.
 * @returns The files, the keys and the warnings.
 */
export function explain(options: LoadOptions = {}): Promise<Explanation> {
  return runAsync(explainTask(options));
}

/**
 * Does what {@linkcode explain} does, synchronously.
 *
 * @example
 * ```ts
 * import { explainSync } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "PORT=80");
 *
 * assert.deepEqual(explainSync({ path, env: {} }).keys.PORT?.source, { path, line: 1 });
 * await Deno.remove(path);
 * ```
 *
 * @param options The options of `load`.
 * @returns The files, the keys and the warnings.
 */
export function explainSync(options: LoadOptions = {}): Explanation {
  return runSync(explainTask(options));
}

function* explainTask(given: LoadOptions): Task<Explanation> {
  const { options, diagnostics } = optionsToExplain(given);
  return explanationOf(yield* loadWith(options, {}, done), diagnostics);
}

/** Gives options that export nothing, and the list that their load's warnings will go to. */
export function optionsToExplain(
  given: LoadOptions,
): { options: LoadOptions; diagnostics: Diagnostic[] } {
  const options = checkedOptions(given, "explain");
  const diagnostics: Diagnostic[] = [];
  const onWarning = (diagnostic: Diagnostic): void => {
    diagnostics.push(diagnostic);
    options.onWarning?.(diagnostic);
  };
  return { options: { ...options, onWarning, export: false }, diagnostics };
}

/** Makes the result of `explain` from a finished load and its warnings. */
export function explanationOf(
  config: Configuration,
  diagnostics: Diagnostic[],
): Explanation {
  const { values, demanded, layers, examples } = config;
  const keys = keysOf(values, demanded).map((key) => {
    const [source, ...shadowed] = sourcesOf(values, key);
    return [key, { value: loadedValue(values, key), source, shadowed }];
  });
  return {
    files: [...new Set([...layers, ...examples])]
      .map((file) => ({ path: file.path, found: isFound(file) })),
    keys: Object.fromEntries(keys),
    diagnostics: diagnostics.sort(byPlace),
  };
}
