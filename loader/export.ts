// Values to the environment: all of them, or none. Each export is remembered,
// so that a later load of the same files does not take it for the environment.

import {
  type Changes,
  type Environment,
  isWritable,
  undo,
  writeEnv,
} from "../host/environment.ts";
import { paths } from "../host/paths.ts";
import { noteAtEnd } from "../host/rerun.ts";
import { host, onDeno, workerEnv } from "../host/runtime.ts";
import { isPrivateKey } from "../sources/keyring.ts";
import type { Assignments } from "../syntax/assignments.ts";
import { type Env, readEnv } from "../syntax/options.ts";
import type { Plan } from "./plan.ts";
import { isCiphertext, keysOf, valueOf, type Values } from "./values.ts";

/** What tells one load from another. */
export interface Origin {
  plan: Plan;
  /** The paths of the plan's files that exist. */
  found: string[];
}

export interface Export extends Origin {
  changes: Changes;
}

/** The exports to each environment, oldest first. */
const history = new WeakMap<Env, Export[]>();

/** The export that came from the same files, however they were named. */
export function earlierExport(env: Env, origin: Origin): Export | undefined {
  return history.get(env)?.find((each) =>
    askedFor(each) === askedFor(origin) ||
    (origin.found.length > 0 && foundBy(each) === foundBy(origin))
  );
}

function askedFor({ plan }: Origin): string {
  const { cwd, folders, names, defaults, mode, first, findUp } = plan;
  const files = folders.flatMap((folder) =>
    [...defaults, ...names].map((name) =>
      paths.identity(cwd, paths.join(folder, name))
    )
  );
  return JSON.stringify([files, mode, first, findUp]);
}

function foundBy({ plan, found }: Origin): string {
  return found.map((path) => paths.identity(plan.cwd, path)).join("\0");
}

/** A prompt that came only at the export would be too late to let the environment win. */
export function askToExport(
  assignments: Assignments,
  environment: Environment,
): void {
  for (const { key } of assignments.winners()) {
    if (!isPrivateKey(key)) environment.get(key, true);
  }
}

export function checkWritable(env: Env): void {
  if (isWritable(env)) return;
  throw new TypeError(
    'Cannot load: to export, "env" must be a record or have set()',
  );
}

/** Takes the place of any earlier export of the same files. */
export function writeValues(
  values: Values,
  demanded: string[],
  origin: Origin,
  override: boolean | undefined,
): void {
  const { assignments, environment } = values;
  const { env } = environment;
  const changes: Changes = new Map();
  const written: Changes = new Map();
  try {
    for (const key of keysOf(values, demanded)) {
      const name = environment.fold(key);
      if (isPrivateKey(key) || changes.has(name)) continue;
      if (!environment.open && !environment.mayWrite(key)) continue;
      // Read even if it is not listed, but only so as not to overwrite it.
      const now = readEnv(env, key);
      const before = environment.original(key, now);
      if (
        before === undefined || override ||
        isCiphertext(before, assignments.find(key))
      ) {
        const value = valueOf(values, key);
        writeEnv(env, key, value);
        written.set(name, { before: now, value });
        changes.set(name, { before, value });
      } else if (workerEnv && env === host.env) {
        // Another thread may have exported it, after this one was given its copy.
        writeEnv(workerEnv, key, now);
      }
    }
  } catch (error) {
    undo(env, written);
    throw error;
  }
  const latest = { ...origin, changes };
  if (history.has(env)) return replaceEarlier(env, latest);
  const exports = [latest];
  history.set(env, exports);
  if (onDeno && env === Deno.env) noteAtEnd(exports);
}

function replaceEarlier(env: Env, latest: Export): void {
  const exports = history.get(env)!;
  const earlier = earlierExport(env, latest);
  if (earlier) {
    exports.splice(exports.indexOf(earlier), 1);
    const left = [...earlier.changes].filter(([name]) =>
      !latest.changes.has(name)
    );
    undo(env, new Map(left));
  }
  exports.push(latest);
}
