// Values to the object that a load returns.

import { historyOf } from "../syntax/assignments.ts";
import { valueOf, type Values } from "./values.ts";

/**
 * The keys of the files, in each of their spellings, and then the `demanded`
 * ones that are set. A key may come twice.
 */
export function keysOf(values: Values, demanded: string[]): string[] {
  const winners = values.assignments.winners();
  const spellings = values.environment.ignoresCase
    ? winners.flatMap(historyOf)
    : winners;
  return spellings.map(({ key }) => key).concat(demanded);
}

/** It ends the use of `values`. */
export function resultOf(
  values: Values,
  demanded: string[],
): Record<string, string> {
  const entry = (key: string) => [key, valueOf(values, key)!] as const;
  if (values.environment.ignoresCase) {
    return Object.fromEntries(keysOf(values, demanded).map(entry));
  }
  const extra = demanded.map(entry);
  const result = values.assignments
    .toValues((last) => values.overruled.get(last) ?? last.value!);
  for (const [key, value] of extra) result[key] = value;
  return Object.setPrototypeOf(result, Object.prototype);
}
