// One field: from its text, or the lack of one, to a value or a complaint.

import { step, type Task } from "../host/task.ts";
import { type CheckedField, isStandard } from "./fields.ts";
import { REFUSED } from "./kinds.ts";
import { splitList } from "./list.ts";
import { reasonFor } from "./redact.ts";
import type { Verdict } from "./types.ts";

/** `fault` goes on from the variable's name. */
export type Reading = { value: unknown } | { fault: string };

export function* readField(
  field: CheckedField,
  text: string | undefined,
  keepsEmpty = false,
): Task<Reading> {
  if (text === undefined || (text === "" && !keepsEmpty)) {
    return yield* readUnset(field, text === "" ? "is empty" : "is not set");
  }
  if (!field.list) return yield* readItem(field, text, text);
  const value: unknown[] = [];
  const items = text === "" ? [] : splitList(text, field.separator);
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

function* readUnset(field: CheckedField, state: string): Task<Reading> {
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
    if (!verdict.issues) return { value: verdict.value };
    expected = reasons(verdict.issues, "");
  }
  if (field.optional) return { value: undefined };
  return { fault: expected ? `${state}; ${expected}` : state };
}

/** `whole` is the variable's full text, none of which may be repeated. */
function* readItem(
  field: CheckedField,
  text: string,
  whole: string,
): Task<Reading> {
  if (field.kind) {
    const value = field.kind.read(text);
    return value === REFUSED
      ? { fault: `must be ${field.kind.expected}` }
      : { value };
  }
  const verdict = yield* judge(field, text);
  if (!verdict.issues) return { value: verdict.value };
  const why = reasons(verdict.issues, whole);
  return {
    fault: why
      ? `is not valid: ${why}`
      : "must be a value that its validator accepts",
  };
}

function reasons(issues: readonly unknown[], text: string): string {
  const all = issues.slice(0, 10).map((issue) => reasonFor(issue, text));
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
