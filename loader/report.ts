// What a load says by itself, all of it on stderr.

import type { Diagnostic } from "../syntax/diagnostics.ts";
import type { FileLookup } from "./files.ts";
import { sourcesOf, type Values } from "./values.ts";

const MAX_PRINTED = 10;

export function printWarnings(warnings: Diagnostic[]): void {
  for (const { message } of warnings.slice(0, MAX_PRINTED)) {
    console.warn(message);
  }
  const more = warnings.length - MAX_PRINTED;
  if (more > 0) {
    console.warn(`dotenv: and ${more} more; "onWarning" gets them all`);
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
