// Variables that are not text. A Cloudflare Worker's may be numbers, booleans or
// JSON, and stand beside bindings, such as a database.

import type { CheckedField } from "./fields.ts";

function scalarText(value: unknown): string | undefined {
  return ["string", "number", "boolean", "bigint"].includes(typeof value)
    ? String(value)
    : undefined;
}

/** Returns the text that a field reads. A fault goes on from the variable's name. */
export function textFor(
  { type, list }: CheckedField,
  value: unknown,
): { text: string | undefined } | { fault: string } {
  const text = scalarText(value);
  if (text !== undefined || value === undefined) return { text };
  if (type !== "json" || list) {
    return {
      fault:
        'must be text, a number or a boolean; for JSON, use the type "json"',
    };
  }
  try {
    if (isJsonData(value)) return { text: JSON.stringify(value) };
  } catch {
    // It holds a circle, or a bigint.
  }
  return { fault: "must be JSON, or text that holds it" };
}

/** Whether it is `null`, an array or a plain object, and not an instance of some class. */
function isJsonData(value: unknown): boolean {
  if (value === null || Array.isArray(value)) return true;
  if (typeof value !== "object") return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/**
 * Returns the variables' texts, each read only when it is asked for, since Deno
 * grants them by name.
 */
export function textsOf(
  get: (name: string) => unknown,
): Record<string, string | undefined> {
  const textNamed = (name: string | symbol) =>
    typeof name === "string" ? scalarText(get(name)) : undefined;
  return new Proxy({}, {
    get: (_, name) => textNamed(name),
    has: (_, name) => textNamed(name) !== undefined,
  });
}
