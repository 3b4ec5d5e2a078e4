// What a whole text means in one dialect, assignment by assignment.

import { done } from "../../host/task.ts";
import {
  type Assignment,
  Assignments,
  historyOf,
} from "../../syntax/assignments.ts";
import {
  type Diagnostic,
  DotenvError,
  SourceText,
} from "../../syntax/diagnostics.ts";
import type { Dialect } from "../../syntax/dialect.ts";
import { Resolver } from "../../syntax/resolver.ts";
import { Scanner } from "../../syntax/scanner.ts";

/** Gives what stands for a name that the text does not set. */
export type Lookup = (name: string) => string | undefined;

export interface Reading {
  /** Every assignment, in order. One that is an error has no value. */
  assignments: Assignment[];
  warnings: Diagnostic[];
}

/**
 * Reads a text in one dialect, and returns its assignments with their values,
 * and its warnings. Without `decrypt`, an encrypted value is taken as it is
 * typed.
 */
export function readingOf(
  text: string,
  dialect: Dialect,
  lookup: Lookup,
  decrypt?: (ciphertext: string) => string,
): Reading {
  const warnings: Diagnostic[] = [];
  const onWarning = (warning: Diagnostic) => void warnings.push(warning);
  const table = new Assignments();
  const line = new Scanner(
    new SourceText(text, undefined, { onWarning }),
    dialect,
  );
  while (line.next()) if (line.kind === "assignment") table.add(line);
  const assignments = table.winners().flatMap(historyOf).sort((a, b) =>
    a.index - b.index
  );
  const resolver = new Resolver<never>(table, dialect, {
    lookup,
    decrypt: decrypt && (({ raw }) => done(decrypt(raw))),
  });
  const failed: Assignment[][] = [];
  for (const each of assignments) {
    try {
      if (each.value === undefined) resolver.resolve(each).next();
    } catch (error) {
      if (!(error instanceof DotenvError)) throw error;
      failed.push(resolver.abandon());
    }
  }
  for (const each of failed.flat()) each.value = undefined;
  return { assignments, warnings };
}

export type ValueTable = Map<string, string | undefined>;

/** Returns the last value of each key. */
export function valuesOf(
  text: string,
  dialect: Dialect,
  lookup: Lookup,
  decrypt?: (ciphertext: string) => string,
): ValueTable {
  const { assignments } = readingOf(text, dialect, lookup, decrypt);
  return new Map(assignments.map(({ key, value }) => [key, value]));
}

/** Returns text that stands in for a variable's value, which may be large, and is never shown. */
export function standIn(name: string): string {
  return `\0${name}\0`;
}
