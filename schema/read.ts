// One field: from its text, or the lack of one, to a value or a complaint.

import { step, type Task } from "../host/task.ts";
import { type CheckedField, isStandard } from "./fields.ts";
import { REFUSED } from "./kinds.ts";
import { splitItems } from "./list.ts";
import { mayQuote, reasonFor } from "./redact.ts";
import type { Verdict } from "./types.ts";

/** The value of a field, or what is wrong with it. `fault` goes on from the variable's name. */
export type Reading = { value: unknown } | { fault: string };

/**
 * Reads a field from the text of a variable that is set. An empty item of a
 * list is dropped, unless `keepsEmpty`.
 */
export function* readText(
  field: CheckedField,
  text: string,
  keepsEmpty: boolean,
): Task<Reading> {
  if (!field.list) return yield* readItem(field, text, text);
  const value: unknown[] = [];
  const items = text === "" ? [] : splitItems(text, field.separator);
  for (const [index, item] of items.entries()) {
    if (item === "" && !keepsEmpty) continue;
    const reading = yield* readItem(field, item, text);
    if ("fault" in reading) {
      return { fault: `(item ${index + 1}) ${reading.fault}` };
    }
    value.push(reading.value);
  }
  return { value };
}

/**
 * Gives the value or the fault of a field whose variable is not set. `state`
 * says so, as in "is empty".
 */
export function* readUnset(field: CheckedField, state: string): Task<Reading> {
  if (field.default !== undefined) {
    const copy = (item: unknown) =>
      field.type === URL ? new URL(item as URL) : item;
    const { default: given } = field;
    return { value: field.list ? (given as unknown[]).map(copy) : copy(given) };
  }
  let expected = field.kind &&
    `it must be ${
      field.list ? "a list, each item " : ""
    }${field.kind.expected}`;
  if (isStandard(field.type) && !field.list) {
    const verdict = yield* judge(field, undefined);
    if (verdict.issues) expected = reasons(verdict.issues, "", []);
    // `requiredWhen` outranks a validator that takes `undefined`.
    else if (verdict.value !== undefined || !field.requiredWhen) {
      return { value: verdict.value };
    }
  }
  if (field.optional) return { value: undefined };
  return { fault: expected ? `${state}; ${expected}` : state };
}

/**
 * Reads one value, or one item of a list, as the field's type. `whole` is the
 * variable's full text, none of which may be repeated.
 */
function* readItem(
  field: CheckedField,
  text: string,
  whole: string,
): Task<Reading> {
  if (field.kind) {
    const { read, expected, expectedOf } = field.kind;
    const value = read(text);
    if (value !== REFUSED) return { value };
    return { fault: `must be ${expectedOf?.(text) ?? expected}` };
  }
  const verdict = yield* judge(field, text);
  if (!verdict.issues) return { value: verdict.value };
  const isInDoubt = verdict.issues.some((issue) => mayQuote(issue, whole));
  const constant = isInDoubt ? yield* issuesOfDecoy(field, text) : [];
  const why = reasons(verdict.issues, whole, constant);
  return {
    fault: why
      ? `is not valid: ${why}`
      : "must be a value that its validator accepts",
  };
}

/** Returns what the validator says of a text that has only its length in common with the value. */
function* issuesOfDecoy(
  field: CheckedField,
  text: string,
): Task<readonly unknown[]> {
  const decoy = (text.includes("~") ? "^" : "~").repeat(text.length);
  try {
    return (yield* judge(field, decoy)).issues ?? [];
  } catch {
    // It has turned async on the decoy, and we cannot wait.
    return [];
  }
}

function reasons(
  issues: readonly unknown[],
  text: string,
  issuesOfDecoy: readonly unknown[],
): string {
  const all = issues.slice(0, 10)
    .map((issue) => reasonFor(issue, text, issuesOfDecoy));
  return [...new Set(all.filter(Boolean))].join("; ");
}

/** Asks a Standard Schema or a function. Whatever it throws is an issue. */
function* judge(
  { type, key }: CheckedField,
  text: string | undefined,
): Task<Verdict<unknown>> {
  const refuse = (error: unknown) => ({ issues: [error as Error] });
  const wrap = (result: unknown) =>
    isStandard(type) ? result as Verdict<unknown> : { value: result };
  let result: unknown;
  try {
    result = isStandard(type)
      ? type["~standard"].validate(text)
      : (type as (text: unknown) => unknown)(text);
  } catch (error) {
    return refuse(error);
  }
  if (!(result instanceof Promise)) return wrap(result);
  const verdict = result.then(wrap, refuse);
  return yield* step(() => {
    throw new TypeError(
      `Cannot use the field "${key}" synchronously: its validator is async ` +
        "(as Zod's becomes when a transform throws); use loadConfig",
    );
  }, () => verdict);
}
