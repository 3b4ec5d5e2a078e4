// Safe mode: which keys must be set, and the error when they are not.

import { inFolderOf } from "../host/paths.ts";
import { DotenvError, type SourceText } from "../syntax/diagnostics.ts";
import { type Dialect, OPTIONAL } from "../syntax/dialect.ts";
import { Scanner } from "../syntax/scanner.ts";
import { type Exportable, staysEmpty } from "./export.ts";
import { type Fail, type FileLookup, isFound } from "./files.ts";
import type { LoadOptions } from "./options.ts";
import type { Plan } from "./plan.ts";
import {
  cureOfUnlisted,
  hiddenByEmpty,
  loadedValue,
  type Values,
} from "./values.ts";

/**
 * Keys that `safe` or `required` demands have no value.
 *
 * @example
 * ```ts
 * import { load, MissingEnvVarsError } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const error = await load({ path: null, env: {}, required: ["TOKEN"] })
 *   .catch((error) => error);
 * assert.ok(error instanceof MissingEnvVarsError);
 * assert.deepEqual(error.missing, ["TOKEN"]);
 * ```
 */
export class MissingEnvVarsError extends DotenvError {
  /** The keys that are not set. */
  missing: string[];

  /** Makes the error; `path` is the example file, if one named the keys. */
  constructor(message: string, missing: string[], path?: string) {
    super("missing-variables", message, { path });
    this.name = "MissingEnvVarsError";
    this.missing = missing;
  }
}

/** A key that an example file names. */
export interface ExampleKey {
  key: string;
  optional: boolean;
  source: SourceText;
  offset: number;
}

export function demandExample(
  examples: FileLookup[],
  plan: Plan,
  fail: Fail,
): void {
  if (examples.some(isFound)) return;
  const what = plan.example.includes("*")
    ? 'safe mode needs one example file, and a "*" matches none; give "example" its full name'
    : `safe mode needs this file${
      inFolderOf(...examples.map(({ path }) => path))
    }; list the required keys in it, or name another with "example"`;
  const path = examples[0]?.path ?? plan.example;
  fail(new DotenvError("missing-file", what, { path }));
}

export function exampleKeysIn(
  examples: FileLookup[],
  dialect: Dialect,
): ExampleKey[] {
  const keys: ExampleKey[] = [];
  for (const { source } of examples) {
    if (!source) continue;
    // Its values are never used, so only an unreadable line is worth a warning.
    const line = new Scanner(source, dialect, { warnsOfValues: false });
    while (line.next()) {
      if (line.kind === "invalid") line.warnIfInvalid();
      else if (line.kind !== "comment") {
        const optional = OPTIONAL.test(line.comment());
        keys.push({ key: line.key, optional, source, offset: line.start });
      }
    }
  }
  return keys;
}

/** Fails for the keys that are missing, and gives those that are set. */
export function checkKeys(
  values: Values,
  listed: ExampleKey[],
  { required = [], allowEmptyValues }: Pick<
    LoadOptions,
    "required" | "allowEmptyValues"
  >,
  fail: Fail,
): string[] {
  const demands = [
    ...listed,
    ...required.map((key) => ({ key, optional: false })),
  ];
  const set: string[] = [];
  const missing = new Set<string>();
  for (const { key, optional } of demands) {
    const value = loadedValue(values, key);
    if (value !== undefined) set.push(key);
    if (!optional && (allowEmptyValues ? value === undefined : !value)) {
      missing.add(key);
    }
  }
  if (missing.size > 0) {
    const keys = [...missing];
    const path = listed.find(({ key }) => missing.has(key))?.source.path;
    fail(new MissingEnvVarsError(advice(keys, values), keys, path));
  }
  return set;
}

/**
 * Fails for the demanded keys that the export would leave empty. `checkKeys` looks at
 * the load's result, but an export leaves an empty variable in place, even where that
 * result has the file's value.
 */
export function checkExport(
  load: Exportable,
  listed: ExampleKey[],
  fail: Fail,
): void {
  const { required = [], allowEmptyValues } = load.options;
  if (allowEmptyValues) return;
  const keys = listed.filter(({ optional }) => !optional).map(({ key }) => key);
  const missing = [...new Set([...keys, ...required])]
    .filter((key) => staysEmpty(load, key));
  if (missing.length === 0) return;
  const message = `the program would get no value for ${missing.join(", ")}; ` +
    'unset any empty variable of that name, turn on "override", or use --override';
  fail(new MissingEnvVarsError(message, missing));
}

function advice(missing: string[], values: Values): string {
  const hints = missing.flatMap((key) => hiddenByEmpty(values, key) ?? []);
  const empty = missing.filter((key) =>
    loadedValue(values, key) === "" && !hiddenByEmpty(values, key)
  );
  const hidden = missing.filter((key) => values.environment.isHidden(key));
  const [is, it] = missing.length === 1 ? ["is", "it"] : ["are", "them"];
  const unlisted = missing.filter((key) => values.cureOfUnset?.(key));
  if (hints.length + unlisted.length < missing.length) {
    hints.unshift(`set ${it} in a .env file or in the environment`);
  }
  if (unlisted.length > 0) hints.push(cureOfUnlisted(unlisted.join(", ")));
  let message = `${missing.join(", ")} ${is} required but not set; ${
    hints.join("; ")
  }`;
  if (empty.length > 0) {
    message += `. An empty value (${empty.join(", ")}) counts only with ` +
      '"allowEmptyValues"';
  }
  if (hidden.length > 0) {
    message += `. The environment is read only with --allow-env=${hidden}`;
  }
  return message;
}
