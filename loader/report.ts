// What a load says by itself, all of it on stderr.

import {
  countWhile,
  type Diagnostic,
  type Place,
} from "../syntax/diagnostics.ts";
import type { FileLookup } from "./files.ts";
import { sourcesOf, type Values } from "./values.ts";

const MAX_PRINTED = 10;

/** The first warnings by their place, and how many there are. */
export interface Warnings {
  first: Diagnostic[];
  count: number;
}

/** By file and then line, with what belongs to no file last. */
export function byPlace(a: Place, b: Place): number {
  if (a.path === b.path) return (a.line ?? 0) - (b.line ?? 0);
  return (a.path ?? "\uffff") < (b.path ?? "\uffff") ? -1 : 1;
}

export function keepWarning(warnings: Warnings, warning: Diagnostic): void {
  const { first } = warnings;
  warnings.count++;
  first.splice(
    countWhile(first, (each) => byPlace(each, warning) <= 0),
    0,
    warning,
  );
  if (first.length > MAX_PRINTED) first.pop();
}

export function printWarnings({ first, count }: Warnings, label = ""): void {
  for (const { message } of first) console.warn(label + message);
  const more = count - first.length;
  if (more > 0) {
    console.warn(
      `dotenv: and ${more} more; "dotenv check" or "onWarning" gets them all`,
    );
  }
}

export function printFiles(lookups: FileLookup[]): void {
  for (const { path, source } of new Set(lookups)) {
    console.error(`dotenv: ${path}: ${source ? "read" : "not found"}`);
  }
}

export function printHidden(values: Values): void {
  for (const { key } of values.assignments.winners()) {
    const places = sourcesOf(values, key).map((source) =>
      source === "environment"
        ? "the environment"
        : `${source.path}:${source.line}`
    );
    if (places.length > 1) {
      console.error(`dotenv: ${key}: ${places.join(" hides ")}`);
    }
  }
}
