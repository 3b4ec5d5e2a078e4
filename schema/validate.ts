import { variableIn } from "../host/environment.ts";
import { runSync, type Task } from "../host/task.ts";
import {
  checkOptions,
  type Env,
  FLAG,
  isRecord,
  type Rule,
} from "../syntax/options.ts";
import { InvalidEnvError, type Issue } from "./error.ts";
import { type CheckedField, fieldsOf } from "./fields.ts";
import { textInFile } from "./file.ts";
import { readText, readUnset } from "./read.ts";
import { typedResultOf } from "./result.ts";
import type { Checked, Infer, Schema } from "./types.ts";
import { textFor, textsOf } from "./variables.ts";

/**
 * Options of `validate`, which `loadConfig` takes too.
 *
 * @example
 * ```ts
 * import { validate, type ValidateOptions } from "@x/dotenv/schema";
 * import assert from "node:assert/strict";
 *
 * const options: ValidateOptions = { allowEmptyValues: true };
 * assert.equal(validate({ A: String }, { A: "" }, options).A, "");
 * ```
 */
export interface ValidateOptions {
  /**
   * An empty value counts as set.
   *
   * @default {false}
   */
  allowEmptyValues?: boolean | undefined;
  /**
   * The result is not frozen.
   *
   * @default {false}
   */
  mutable?: boolean | undefined;
  /**
   * A required field that is unset throws only when it is read.
   *
   * @default {false}
   */
  partial?: boolean | undefined;
  /**
   * Reading a key that is not in the schema throws.
   *
   * @default {false}
   */
  strictKeys?: boolean | undefined;
}

export const VALIDATE_RULES = {
  allowEmptyValues: FLAG,
  mutable: FLAG,
  partial: FLAG,
  strictKeys: FLAG,
} satisfies Record<keyof ValidateOptions, Rule>;

/**
 * Checks and converts variables that you already have. It reads no variable but
 * those in `env`, and no file but that of a field with `file: true`.
 *
 * @example
 * ```ts
 * import { validate } from "@x/dotenv/schema";
 * import assert from "node:assert/strict";
 *
 * const config = validate({ DEBUG: Boolean }, [{ DEBUG: "no" }, { DEBUG: "on" }]);
 * assert.equal(config.DEBUG, true);
 * ```
 *
 * @param schema The fields.
 * @param env The variables, or a list of sets of which the later wins. As in a
 * Cloudflare Worker, a value may be a number, a boolean, or for `"json"` an object.
 * @param options How to treat empty values and the result.
 * @returns The value of each field.
 * @throws {InvalidEnvError} With every variable that is missing or wrong.
 * @throws {TypeError} For a malformed schema, or an async validator.
 */
export function validate<const S extends Schema & Checked<S>>(
  schema: S,
  env: Env | readonly Env[] | object,
  options: ValidateOptions = {},
): Infer<S> {
  const fields = fieldsOf(schema);
  checkOptions("validate", options, VALIDATE_RULES);
  const sources = [env].flat() as Env[];
  if (!sources.every(isRecord)) {
    throw new TypeError(
      "Cannot validate: pass the variables, or a list of sets of them",
    );
  }
  const get = (name: string): unknown => {
    const given = sources.map((source) => variableIn(source, name))
      .filter((value) => value !== undefined);
    const filled = given.filter((value) => value !== "");
    return (options.allowEmptyValues || filled.length === 0 ? given : filled)
      .at(-1);
  };
  return runSync(validateTask(fields, { get }, options)) as Infer<S>;
}

/** Variables, and what is known of where they came from. */
export interface Input {
  /** Returns a variable's value, which is usually text, or `undefined` if it is unset. */
  get(name: string): unknown;
  placeOf?(name: string): { path: string; line: number } | undefined;
  /** Why a variable is empty, where that is not plain to see. */
  whyEmpty?(name: string): string | undefined;
  /** Says what to do about an unset variable, where setting it would not help. */
  cureOfUnset?: ((name: string) => string | undefined) | undefined;
  hint?: string | undefined;
}

export function* validateTask(
  fields: CheckedField[],
  input: Input,
  options: ValidateOptions,
): Task<Record<string, unknown>> {
  const values = new Map<CheckedField, unknown>();
  const postponed = new Map<string, () => never>();
  const issues: Issue[] = [];
  for (const field of fields) {
    const outcome = yield* checkField(field, input, options.allowEmptyValues);
    if ("value" in outcome) values.set(field, outcome.value);
    else if (outcome.unset && options.partial) {
      values.set(field, undefined);
      postponed.set(field.key, () => {
        throw new InvalidEnvError([outcome.issue], input.hint);
      });
    } else issues.push(outcome.issue);
  }
  if (issues.length > 0) throw new InvalidEnvError(issues, input.hint);
  return typedResultOf(values, postponed, options);
}

function* checkField(
  field: CheckedField,
  input: Input,
  keepsEmpty = false,
): Task<{ value: unknown } | { issue: Issue; unset: boolean }> {
  const { name: key } = field;
  const pointer = `${key}_FILE`;
  const path = field.file ? textsOf(input.get)[pointer] : undefined;
  const refuse = (message: string, unset = false) => (
    { issue: { key, message, ...input.placeOf?.(path ? pointer : key) }, unset }
  );
  const variable = textFor(field, input.get(key));
  if ("fault" in variable) return refuse(`${key} ${variable.fault}`);
  let { text } = variable;
  if (path) {
    if (text) return refuse(`${key} and ${pointer} are both set; remove one`);
    const read = yield* textInFile(path);
    if ("fault" in read) return refuse(`${pointer} ${read.fault}`);
    text = read.text;
  }

  const unset = text === undefined || (text === "" && !keepsEmpty);
  const state = text === "" ? "is empty" : "is not set";
  const reading = unset
    ? yield* readUnset(withCondition(field, input), state)
    : yield* readText(field, text!, keepsEmpty);
  if ("value" in reading) return reading;
  if (path) return refuse(`${key}, from ${pointer}, ${reading.fault}`, unset);

  const why = input.whyEmpty?.(key);
  const parts = [why ? `${key} is empty: ${why}` : `${key} ${reading.fault}`];
  if (unset && field.requiredWhen) {
    parts.push("other variables make it required");
  }
  if (unset && field.file) {
    parts.push(`${pointer} may name a file that holds it`);
  }
  const cure = unset && input.cureOfUnset?.(key);
  if (cure) parts.push(cure);
  return refuse(parts.join("; "), unset);
}

/** Returns the field, with `optional` as its `requiredWhen` decides. */
function withCondition(field: CheckedField, input: Input): CheckedField {
  if (!field.requiredWhen) return field;
  const isRequired: unknown = field.requiredWhen(textsOf(input.get));
  if (isRequired instanceof Promise) {
    throw new TypeError(
      `Cannot use the field "${field.key}": "requiredWhen" must not be async`,
    );
  }
  return { ...field, optional: !isRequired };
}
