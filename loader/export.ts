// Values to the environment: all of them, or none.

import { type Environment, isWritable, writeEnv } from "../host/environment.ts";
import { isPrivateKey } from "../sources/keyring.ts";
import type { Assignments } from "../syntax/assignments.ts";
import { readEnv } from "../syntax/options.ts";
import { isCiphertext, valueOf, type Values } from "./values.ts";

/** A prompt that came only at the export would be too late to let the environment win. */
export function prepareExport(
  assignments: Assignments,
  environment: Environment,
): void {
  if (!isWritable(environment.env)) {
    throw new TypeError(
      'Cannot load: to export, "env" must be a record or have set()',
    );
  }
  for (const { key } of assignments.winners()) {
    if (environment.isHidden(key) && !isPrivateKey(key)) {
      environment.get(key, true);
    }
  }
}

export function writeValues(
  keys: string[],
  values: Values,
  override: boolean | undefined,
): void {
  const { assignments, environment } = values;
  const { env } = environment;
  const undo: [string, string | undefined][] = [];
  try {
    for (const key of keys) {
      if (isPrivateKey(key) || !environment.mayWrite(key)) continue;
      // Read even if it is not listed, but only so as not to overwrite it.
      const before = readEnv(env, key);
      if (
        before === undefined || override ||
        isCiphertext(before, assignments.find(key))
      ) {
        writeEnv(env, key, valueOf(values, key));
        undo.push([key, before]);
      }
    }
  } catch (error) {
    for (const [key, before] of undo.reverse()) writeEnv(env, key, before);
    throw error;
  }
}
