// How options are checked.

import type { ParseOptions } from "./options.ts";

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

export const PARSE_RULES = {
  env: ["a record, or an object with get()", isRecord],
  expand: FLAG,
  dialect: ['"std"', (value) => value === "std"],
  encoding: ['a TextDecoder label, such as "latin1"', isEncoding],
  onWarning: ["a function", (value) => typeof value === "function"],
  strict: FLAG,
} satisfies Record<keyof ParseOptions, Rule>;

function isEncoding(label: unknown): boolean {
  try {
    return isText(label) && Boolean(new TextDecoder(label));
  } catch {
    return false;
  }
}

/** Throws a `TypeError` that starts "Cannot `action`" for a bad option. */
export function checkOptions(
  action: string,
  options: unknown,
  rules: Record<string, Rule>,
): void {
  const refuse = (why: string) => new TypeError(`Cannot ${action}: ${why}`);
  // Not instanceof: the first use of URL costs Deno most of a millisecond.
  if (!isRecord(options) || "searchParams" in options) {
    throw refuse("the options must be an object");
  }
  for (const name of Object.keys(options)) {
    if (!Object.hasOwn(rules, name)) {
      const guess = nearest(name, Object.keys(rules));
      throw refuse(`unknown option "${name}"; did you mean "${guess}"?`);
    }
    const [expected, test] = rules[name]!;
    if (options[name] !== undefined && !test(options[name])) {
      throw refuse(`the option "${name}" must be ${expected}`);
    }
  }
}

/** The known word that is most like `word`. */
export function nearest(word: string, known: string[]): string {
  const scores = known.map((each) =>
    editDistance(word.toLowerCase(), each.toLowerCase()) /
    Math.max(word.length, each.length)
  );
  return known[scores.indexOf(Math.min(...scores))]!;
}

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swap = above[j]! + Number(a[i] !== b[j]);
      row.push(Math.min(swap, above[j + 1]! + 1, row[j]! + 1));
    }
    above = row;
  }
  return above[b.length]!;
}
