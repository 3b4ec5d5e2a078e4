// What a call or a command takes from a load. The side-effect import takes nothing.

import type { Environment } from "../host/environment.ts";
import { type Exportable, programValue } from "./export.ts";
import { keysOf, loadedValue, type Values } from "./values.ts";

/** Returns what `load` returns. */
export function resultOf(
  values: Values,
  demanded: string[],
): Record<string, string> {
  // It has no prototype while it is filled, so that "__proto__" is ordinary.
  const result: Record<string, string> = Object.create(null);
  for (const key of keysOf(values, demanded)) {
    result[key] = loadedValue(values, key)!;
  }
  return Object.setPrototypeOf(result, Object.prototype);
}

/** Gives the loaded value of a name that is worth a permission prompt if no file has it. */
export function demandValue(values: Values, name: string): string | undefined {
  return values.assignments.find(name)
    ? loadedValue(values, name)
    : values.environment.demand(name);
}

/**
 * Gives what the program will find in a variable, as `programValue` does, but with no
 * prompt. For a variable that Deno hides from us, it is the loaded value. `real` must
 * not be limited by `restrictEnvAccessTo`.
 */
export function knownProgramValue(
  load: Exportable,
  name: string,
  real: Environment,
): string | undefined {
  return real.isHidden(name)
    ? loadedValue(load.values, name)
    : programValue(load, name);
}
