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

/** The types that it is for, what it demands in words, and as a test. */
type Bound = [types: unknown[], words: string, test: (text: string) => boolean];

const NUMBERS = [Number, "integer", "port"];
const TEXTS = [String, "url", "email", "uuid"];

const BOUNDS: { [K in Name]: (limit: NonNullable<Field[K]>) => Bound } = {
  min: (n) => [NUMBERS, `at least ${n}`, (text) => +text >= n],
  max: (n) => [NUMBERS, `at most ${n}`, (text) => +text <= n],
  minLength: (
    n,
  ) => [TEXTS, `at least ${n} characters long`, (text) => text.length >= n],
  maxLength: (
    n,
  ) => [TEXTS, `at most ${n} characters long`, (text) => text.length <= n],
  startsWith: (
    start,
  ) => [
    TEXTS,
    `starting with ${JSON.stringify(start)}`,
    (text) => text.startsWith(start),
  ],
  endsWith: (
    end,
  ) => [
    TEXTS,
    `ending with ${JSON.stringify(end)}`,
    (text) => text.endsWith(end),
  ],
  matches: (
    pattern,
  ) => [TEXTS, `matching ${pattern}`, (text) => text.search(pattern) >= 0],
  protocols: (schemes) => [
    [URL, "url"],
    `which is ${schemes.join(" or ")}`,
    (text) =>
      schemes.some((each) =>
        schemeOf(text) === each.toLowerCase().replace(/:$/, "")
      ),
  ],
};

/** A kind within the field's bounds, or the name of one that its type cannot have. */
export function bounded(
  kind: Kind | undefined,
  field: Field,
): Kind | Name | undefined {
  for (const name of Object.keys(BOUNDS) as Name[]) {
    if (field[name] === undefined) continue;
    const [types, words, test] = BOUNDS[name](field[name] as never);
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
