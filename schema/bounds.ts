// The settings that narrow a built-in type.

import { isText, type Rule, TEXT } from "../syntax/options.ts";
import { type Kind, REFUSED } from "./kinds.ts";
import type { Field } from "./types.ts";
import { schemeOf } from "./url.ts";

const NUMBER: Rule = ["a number", Number.isFinite];

export const BOUND_RULES = {
  min: NUMBER,
  max: NUMBER,
  minLength: NUMBER,
  maxLength: NUMBER,
  startsWith: TEXT,
  endsWith: TEXT,
  matches: ["a RegExp", (value) => value instanceof RegExp],
  protocols: [
    "a list of schemes",
    (list) => Array.isArray(list) && list.every(isText),
  ],
} satisfies Record<string, Rule>;

type Name = keyof typeof BOUND_RULES;

interface Bound {
  /** The types that it is for. */
  types: unknown[];
  /** What it demands, as it reads after the type's own `expected`. */
  words: string;
  test(text: string): boolean;
}

const NUMBERS = [Number, "integer", "port"];
const TEXTS = [String, "url", "email", "uuid"];

const BOUNDS: { [K in Name]: (limit: NonNullable<Field[K]>) => Bound } = {
  min: (least) => ({
    types: NUMBERS,
    words: `at least ${least}`,
    test: (text) => Number(text) >= least,
  }),
  max: (most) => ({
    types: NUMBERS,
    words: `at most ${most}`,
    test: (text) => Number(text) <= most,
  }),
  minLength: (least) => ({
    types: TEXTS,
    words: `at least ${least} characters long`,
    test: (text) => text.length >= least,
  }),
  maxLength: (most) => ({
    types: TEXTS,
    words: `at most ${most} characters long`,
    test: (text) => text.length <= most,
  }),
  startsWith: (start) => ({
    types: TEXTS,
    words: `starting with ${JSON.stringify(start)}`,
    test: (text) => text.startsWith(start),
  }),
  endsWith: (end) => ({
    types: TEXTS,
    words: `ending with ${JSON.stringify(end)}`,
    test: (text) => text.endsWith(end),
  }),
  matches: (pattern) => ({
    types: TEXTS,
    words: `matching ${pattern}`,
    test: (text) => text.search(pattern) >= 0,
  }),
  protocols: (schemes) => ({
    types: [URL, "url"],
    words: `which is ${schemes.join(" or ")}`,
    test: (text) =>
      schemes.some((each) =>
        schemeOf(text) === each.toLowerCase().replace(/:$/, "")
      ),
  }),
};

/**
 * Narrows a kind to the field's bounds, or returns the name of a bound that its
 * type cannot have.
 */
export function bounded(
  kind: Kind | undefined,
  field: Field,
): Kind | Name | undefined {
  for (const name of Object.keys(BOUNDS) as Name[]) {
    if (field[name] === undefined) continue;
    const { types, words, test } = BOUNDS[name](field[name] as never);
    if (!kind || !types.includes(field.type)) return name;
    const { expected, expectedOf, read } = kind;
    kind = {
      expectedOf,
      expected: `${expected}, ${words}`,
      read(text) {
        const value = read(text);
        return value !== REFUSED && test(text) ? value : REFUSED;
      },
    };
  }
  return kind;
}
