import assert from "node:assert/strict";
import { parseSchema } from "../../schema/mod.ts";
import { SourceText } from "../../syntax/diagnostics.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import { Marks } from "./marks.ts";

Deno.test("a mark counts however it is punctuated, and in doubt is secret", () => {
  const cases: [string, boolean | undefined][] = [
    ["# @sensitive, @required", true],
    ["# @required, @sensitive", true],
    ["# @type=url, @sensitive", true],
    ["# @sensitive: note", true],
    ["# @sensitive.", true],
    ["# @required in production, and @sensitive", true],
    ["# @docs: x @sensitive", true],
    ["## @sensitive", true],
    ["# @Sensitive", true],
    ["# @sensitve", true],
    ["# @public: no", true],
    ["# @sensitive\n#### Title", true],
    ["# @public, @optional", false],
    ["# @public\n## Title", false],
    ["# @public\n#### Title", undefined],
    ["# @public\n# ***", undefined],
    ["## @public", undefined],
    ["# @todo: ask", undefined],
    ["# Mark secrets with @sensitive", undefined],
  ];
  for (const [above, mark] of cases) {
    const marks = new Marks([new SourceText(`${above}\nA=1`)], dialectOf({}));
    assert.deepEqual([above, marks.get("A")], [above, mark]);
  }
  assert.deepEqual(parseSchema("# @todo: x\n# @sensitive, @optional\nA=[x]"), {
    A: { type: String, optional: true, secret: true, description: "@todo: x" },
  });
});
