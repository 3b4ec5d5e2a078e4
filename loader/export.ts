// What follows the stages: which values go to the environment, and so what a
// program sees there.

import { type Environment, writeEnv } from "../host/environment.ts";
import { host, workerEnv } from "../host/runtime.ts";
import type { Assignments } from "../syntax/assignments.ts";
import { isPrivateKey } from "../syntax/names.ts";
import { isText, readEnv } from "../syntax/options.ts";
import { ExportHistory, type Offer, type Origin } from "./export_history.ts";
import type { LoadOptions } from "./options.ts";
import { keysOf, loadedValue, type Values } from "./values.ts";

/** As much of a finished load as the export needs. */
export interface Exportable {
  options: LoadOptions;
  origin: Origin;
  values: Values;
  /** The keys that `safe` or `required` names, and that are set. */
  demanded: string[];
}

/**
 * Asks for permission to use the variable of each key, but for private keys. A prompt
 * that came only at the export would be too late to let the environment win.
 */
export function askToExport(
  assignments: Assignments,
  environment: Environment,
): void {
  for (const { key } of assignments.winners()) {
    if (!isPrivateKey(key)) environment.demand(key);
  }
}

/**
 * Writes a load's values to the environment, if `export` is on. They take the place of
 * any earlier export of the same files. `began` is for a load that others may have
 * overlapped.
 */
export function exportValues(load: Exportable, began?: number): void {
  const { options, origin, values, demanded } = load;
  if (!options.export) return;
  const { env } = values.environment;
  const offer: Offer = { winning: new Map(), losing: new Map() };
  for (const key of keysOf(values, demanded)) {
    if (!mayExport(load, key)) continue;
    if (replacesVariable(load, key)) {
      offer.winning.set(key, loadedValue(values, key)!);
      continue;
    }
    const line = values.assignments.find(key);
    if (line) offer.losing.set(key, line.value);
    if (workerEnv && env === host.env) {
      // Another thread may have exported it, after this one was given its copy.
      writeEnv(workerEnv, key, readEnv(env, key));
    }
  }
  ExportHistory.of(env).replace(origin, offer, began);
}

/**
 * Returns what a program finds in a variable once this load is exported. That may
 * not be its `loadedValue`: the `std` dialect and `restrictEnvAccessTo` keep a
 * variable out of the result, but leave it in the environment.
 */
export function programValue(
  load: Exportable,
  name: string,
): string | undefined {
  const isWritten = load.values.assignments.find(name) !== undefined &&
    mayExport(load, name) && replacesVariable(load, name);
  if (isWritten) return loadedValue(load.values, name);
  const inherited = inheritedValue(load, name);
  return isText(inherited) ? inherited : undefined;
}

/** Whether a file gives a key a value, but the program would find an empty variable. */
export function staysEmpty(load: Exportable, key: string): boolean {
  return mayExport(load, key) && programValue(load, key) === "";
}

function mayExport({ values }: Exportable, key: string): boolean {
  const { environment } = values;
  return !isPrivateKey(key) && (environment.open || environment.mayWrite(key));
}

function replacesVariable(load: Exportable, key: string): boolean {
  // Read even if it is not listed, but only so as not to overwrite it.
  const inherited = inheritedValue(load, key);
  if (inherited === undefined || inherited === null) return true;
  return load.options.override === true ||
    (isText(inherited) && load.values.isRawCopy(key, inherited));
}

/** Returns a variable as it was before these files were ever exported. */
function inheritedValue(
  { origin, values }: Exportable,
  name: string,
): unknown {
  return ExportHistory.of(values.environment.env).readWithout(origin, name);
}
