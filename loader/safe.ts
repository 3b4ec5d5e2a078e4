// Safe mode: which keys must be set, and the error when they are not.

import { DotenvError, type SourceText } from "../syntax/diagnostics.ts";
import type { Dialect } from "../syntax/dialect.ts";
import { Scanner } from "../syntax/scanner.ts";
import type { Configuration } from "./configuration.ts";
import type { Fail } from "./reader.ts";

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

function exampleKeys(
  source: SourceText,
  dialect: Dialect,
): ExampleKey[] {
  const keys: ExampleKey[] = [];
  // Its values are never used, so only an unreadable line is worth a warning.
  const line = new Scanner(source, dialect, false);
  while (line.next()) {
    if (line.kind === "invalid") line.warnIfInvalid();
    else if (line.kind !== "comment") {
      const optional = /^#\s*optional\b/i.test(line.comment());
      keys.push({ key: line.key, optional, source, offset: line.start });
    }
  }
  return keys;
}

/** The check stage. It also adds the keys that only the environment has. */
export function checkKeys(config: Configuration, fail: Fail): void {
  const example = config.exampleKeys = config.examples
    .flatMap(({ source }) => source ? exampleKeys(source, config.dialect) : []);
  const { required = [], allowEmptyValues } = config.options;
  const demands = [
    ...example,
    ...required.map((key) => ({ key, optional: false })),
  ];
  const missing = new Set<string>();
  for (const { key, optional } of demands) {
    const value = config.include(key);
    if (!optional && (allowEmptyValues ? value === undefined : !value)) {
      missing.add(key);
    }
  }
  if (missing.size === 0) return;
  const path = example.find(({ key }) => missing.has(key))?.source.path;
  fail(
    new MissingEnvVarsError(
      advice([...missing], config),
      [...missing],
      path,
    ),
  );
}

function advice(missing: string[], config: Configuration): string {
  const empty = missing.filter((key) => config.get(key) === "");
  const hidden = missing.filter((key) => config.environment.isHidden(key));
  const [is, it] = missing.length === 1 ? ["is", "it"] : ["are", "them"];
  let message = `${missing.join(", ")} ${is} required but not set; ` +
    `set ${it} in a .env file or in the environment`;
  if (empty.length > 0) {
    message += `. An empty value (${empty.join(", ")}) counts only with ` +
      '"allowEmptyValues"';
  }
  if (hidden.length > 0) {
    message += `. The environment is read only with --allow-env=${hidden}`;
  }
  return message;
}
