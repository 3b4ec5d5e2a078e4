// The options that every entry point shares, and how options are checked.

import type { Diagnostic } from "./diagnostics.ts";
import { didYouMean } from "./spelling.ts";

/**
 * Variables by name: a record such as `process.env`, or anything with `get`,
 * such as `Deno.env` or a `Map`.
 *
 * @example
 * ```ts
 * import { type Env, expand } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const env: Env = new Map([["HOST", "db"]]);
 * assert.equal(expand("${HOST}:5432", env), "db:5432");
 * ```
 */
export type Env =
  | Record<string, string | undefined>
  | { get(name: string): string | undefined };

/**
 * Whose reading of a file to follow: that of `@std/dotenv`, of dotenv for
 * Node, or of bash.
 *
 * @example
 * ```ts
 * import { type DialectName, parse } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const dialect: DialectName = "shell";
 * assert.equal(parse("A=two\\ words", { dialect }).A, "two words");
 * ```
 */
export type DialectName = "std" | "dotenv" | "shell";

/**
 * Options of `parse`.
 *
 * @example
 * ```ts
 * import { parse, type ParseOptions } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const options: ParseOptions = { env: { HOME: "/home/app" } };
 * assert.deepEqual(parse("DATA=$HOME/data", options), { DATA: "/home/app/data" });
 * ```
 */
export interface ParseOptions {
  /**
   * The variables that `${NAME}` reads where the text has no such key.
   *
   * @default {{}}
   */
  env?: Env | undefined;
  /**
   * Expands references such as `${NAME}`. With `false`, `$` is plain text.
   *
   * @default {true}
   */
  expand?: boolean | undefined;
  /**
   * Reads values as @std/dotenv, dotenv or bash does, in place of our own
   * format. With `"std"`, the files also win over the environment in the
   * result of `load`.
   *
   * @default {undefined}
   */
  dialect?: DialectName | undefined;
  /**
   * A `TextDecoder` label, such as `"latin1"`. Without it, UTF-8 and UTF-16
   * are detected.
   *
   * @default {undefined}
   */
  encoding?: string | undefined;
  /**
   * Gets each warning. Without it, `parse` is silent, and `load` prints the
   * first ten on stderr.
   *
   * @default {undefined}
   */
  onWarning?: ((diagnostic: Diagnostic) => void) | undefined;
  /**
   * Throws the first warning as a `DotenvError`.
   *
   * @default {false}
   */
  strict?: boolean | undefined;
}

/** Reads a variable. What a record inherits, such as `toString`, is not one. */
export function readEnv(env: Env, name: string): string | undefined {
  const value = typeof env.get === "function"
    ? env.get(name)
    : (env as Record<string, unknown>)[name];
  return typeof value === "string" ? value : undefined;
}

/** What an option must be, in words and as a test. */
export type Rule = readonly [string, (value: unknown) => boolean];

export function isText(value: unknown): value is string {
  return typeof value === "string";
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export const FLAG: Rule = ["true or false", (v) => typeof v === "boolean"];
export const TEXT: Rule = ["a string", isText];
export const FUNCTION: Rule = ["a function", (v) => typeof v === "function"];

export const DIALECTS = ["std", "dotenv", "shell"];

export const PARSE_RULES = {
  env: ["a record, or an object with get()", isRecord],
  expand: FLAG,
  dialect: [
    '"std", "dotenv" or "shell"',
    (value) => DIALECTS.includes(value as string),
  ],
  encoding: ['a TextDecoder label, such as "latin1"', isEncoding],
  onWarning: FUNCTION,
  strict: FLAG,
} satisfies Record<keyof ParseOptions, Rule>;

/**
 * Returns the `TextDecoder` label for an encoding that only Node knows by this
 * name. Any other name comes back in lower case.
 */
export function labelOfNodeEncoding(given: string): string {
  const name = given.toLowerCase();
  if (name === "binary") return "latin1";
  return /^(?:utf16le|ucs-?2)$/.test(name) ? "utf-16le" : name;
}

function isEncoding(label: unknown): boolean {
  try {
    return isText(label) && Boolean(new TextDecoder(label));
  } catch {
    return false;
  }
}

/** Throws a `TypeError` that starts "Cannot `action`" for a bad option. `cures` has advice for some unknown ones. */
export function checkOptions(
  action: string,
  options: unknown,
  rules: Record<string, Rule>,
  cures?: Map<string, string>,
): void {
  const refuse = (why: string) => new TypeError(`Cannot ${action}: ${why}`);
  // Not instanceof: the first use of URL costs Deno most of a millisecond.
  if (!isRecord(options) || "searchParams" in options) {
    throw refuse("the options must be an object");
  }
  for (const name of Object.keys(options)) {
    if (!Object.hasOwn(rules, name)) {
      const cure = cures?.get(name);
      const advice = cure ? `; ${cure}` : didYouMean(name, Object.keys(rules));
      throw refuse(`unknown option "${name}"${advice}`);
    }
    const [expected, test] = rules[name]!;
    if (options[name] !== undefined && !test(options[name])) {
      throw refuse(`the option "${name}" must be ${expected}`);
    }
  }
}
