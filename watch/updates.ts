// One load after another, for as long as its files change.

import type { OnRead } from "../host/read.ts";
import { nextChange, type Snapshot } from "./changes.ts";

/**
 * The values after a change.
 *
 * @example
 * ```ts
 * import { type Update, watch } from "@x/dotenv/watch";
 * import assert from "node:assert/strict";
 *
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "PORT=80");
 *
 * const { value } = await watch({ path, env: {} }).next();
 * assert.deepEqual((value as Update).changed, ["PORT"]);
 * await Deno.remove(path);
 * ```
 */
export interface Update {
  /** What `load` gives now. */
  values: Record<string, string>;
  /** The keys that were added, changed or removed. At first, all. */
  changed: string[];
}

/**
 * Yields the values of a first load, and then of each later one in which a value
 * differs. `load` must report each path that it looks at.
 */
export async function* updates(
  load: (onRead: OnRead) => Promise<Record<string, string>>,
  onError: (error: Error) => void,
  signal: AbortSignal | undefined,
): AsyncGenerator<Update, void, void> {
  let last: Map<string, string> | undefined;
  while (!signal?.aborted) {
    const read: Snapshot = new Map();
    const values = await load((path, contents) => read.set(path, contents))
      .catch((error) => {
        if (!last) throw error;
        onError(error);
      });
    if (values && !signal?.aborted) {
      const now = new Map(Object.entries(values));
      const changed = [...new Set([...now.keys(), ...last?.keys() ?? []])]
        .filter((key) => now.get(key) !== last?.get(key));
      const first = !last;
      last = now;
      if (first || changed.length > 0) yield { values, changed };
    }
    await nextChange(read, signal);
  }
}
