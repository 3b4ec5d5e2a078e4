// The cases of the format, for any build's `parse`.

import assert from "node:assert/strict";
import type { parse as Parse, ParseOptions } from "../parse.ts";
import cases from "./cases.json" with { type: "json" };
import doubtful from "./doubtful_cases.json" with { type: "json" };

export const CASES = [
  ...cases,
  ...doubtful.map((each) => ({ ...each, error: undefined })),
];

export function checkCase(
  parse: typeof Parse,
  { name, input, options, expect, warnings, error }: typeof CASES[number],
): void {
  const codes = new Set<string>();
  const run = () =>
    parse(input, {
      ...options as ParseOptions,
      onWarning: ({ code }) => codes.add(code),
    });
  if (error) return assert.throws(run, { name: "DotenvError", code: error });
  assert.deepEqual(Object.entries(run()), Object.entries(expect!), name);
  assert.deepEqual([...codes], warnings, name);
}
