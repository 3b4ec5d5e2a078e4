// A schema as typed, to checked fields of one shape.

import { KEY } from "../syntax/dialect.ts";
import {
  checkOptions,
  FLAG,
  FUNCTION,
  isRecord,
  isText,
  type Rule,
  TEXT,
} from "../syntax/options.ts";
import { BOUND_RULES, bounded } from "./bounds.ts";
import { type Kind, kindOf, REFUSED } from "./kinds.ts";
import type { Field, StandardSchema } from "./types.ts";

export interface CheckedField extends Field {
  /** Its key in the result. */
  key: string;
  name: string;
  /** The reader of a built-in type. It is unset for a validator or a user's function. */
  kind: Kind | undefined;
}

const RULES = {
  type: ["a type", () => true],
  name: ["a variable's name", (name) => isText(name) && KEY.test(name)],
  optional: FLAG,
  requiredWhen: FUNCTION,
  default: ["a value", () => true],
  list: FLAG,
  separator: [
    "a string that is not empty",
    (text) => isText(text) && text !== "",
  ],
  ...BOUND_RULES,
  file: FLAG,
  secret: FLAG,
  description: TEXT,
  group: TEXT,
} satisfies Record<keyof Field, Rule>;

/** The built-ins that are callable, but are not readers of text: `Date("x")` is the time of day. */
const NOT_READERS: unknown[] = [
  Array,
  Date,
  Function,
  Map,
  Object,
  RegExp,
  Set,
  Symbol,
];

export function isStandard(type: unknown): type is StandardSchema {
  const standard = (type as Partial<StandardSchema> | undefined)?.["~standard"];
  return typeof standard?.validate === "function";
}

export function longForm(field: unknown): Field {
  const long = isRecord(field) && !isStandard(field) &&
    !(field instanceof RegExp);
  return (long ? field : { type: field }) as unknown as Field;
}

/**
 * Checks a schema, and returns its fields in one shape. Throws a `TypeError`
 * that names the first malformed field.
 */
export function fieldsOf(schema: unknown): CheckedField[] {
  if (!isRecord(schema) || isStandard(schema)) {
    const advice = isStandard(schema)
      ? "; for a z.object(), pass its .shape, and note that the object's own refinements are then not run"
      : "";
    throw new TypeError(
      `Cannot use the schema: it must be a plain object of fields${advice}`,
    );
  }
  return Object.entries(schema).map(([key, given]) => {
    const action = `use the field "${key}"`;
    const field = { ...longForm(given) };
    const name = field.name ??= key;
    checkOptions(action, field, RULES);
    const kind = bounded(kindOf(field.type), field);
    if (typeof kind === "string") {
      throw new TypeError(`Cannot ${action}: its type takes no "${kind}"`);
    }
    const checked = { ...field, key, name, kind };
    const why = flawOf(checked);
    if (why) throw new TypeError(`Cannot ${action}: ${why}`);
    return checked;
  });
}

function flawOf(field: CheckedField): string | undefined {
  const { type, kind, list, default: fallback } = field;
  const reader = typeof type === "function" && !NOT_READERS.includes(type) &&
    !/^class\b/.test(Function.prototype.toString.call(type));
  if (!kind && !reader && !isStandard(type)) {
    return "its type must be String, Number, BigInt, Boolean, URL, Uint8Array, " +
      '"integer", "port", "url", "email", "uuid", "json", "auto", a RegExp, a list of choices, ' +
      "a Standard Schema, or a function of the text";
  }
  if (field.separator && !list) return '"separator" needs "list: true"';
  if (fallback === undefined) return;
  if (list && !Array.isArray(fallback)) return "its default must be an array";
  const items = list ? fallback as unknown[] : [fallback];
  if (kind && !items.every((item) => isValidDefault(field, kind, item))) {
    return `its default must be ${kind.expected}, and of that type`;
  }
}

function isValidDefault({ type }: Field, kind: Kind, item: unknown): boolean {
  if (type === "json") return true;
  if (type === "auto") {
    return ["string", "number", "boolean"].includes(typeof item);
  }
  if (kind.write) return item instanceof Uint8Array;
  const value = kind.read(String(item));
  return value !== REFUSED && (type === URL || value === item);
}
