import assert from "node:assert/strict";
import { expand } from "./expand.ts";
import { failure } from "./testdata/helpers.ts";

Deno.test("expand() replaces references and nothing else", () => {
  const env = { A: "1", EMPTY: "", B: "${A}" };
  for (
    const [text, expected] of [
      [" $A # '${A}'\n\\n ", " 1 # '1'\n\\n "],
      ["$B", "${A}"],
      ["${N}|$N|\\$A|$$A", "|$N|$A|$$A"],
      ["${EMPTY:-x}${EMPTY-y}${A:+z}", "xz"],
      ["${constructor-no}", "no"],
    ]
  ) assert.equal(expand(text!, env), expected);
});

Deno.test("expand() reads only the names that it needs", () => {
  const read: string[] = [];
  expand("${A:-${B}}", { get: (name: string) => (read.push(name), "x") });
  assert.deepEqual(read, ["A"]);
});

Deno.test("expand() has the errors and limits of the format", async () => {
  const big = "x".repeat(1024 * 1024);
  const code = async (text: string) =>
    (await failure(() => expand(text, { big }))).code;
  assert.equal(await code("${A:?}"), "required-reference");
  assert.equal(await code("$big".repeat(33)), "limit");
  assert.equal(await code(big.repeat(17)), "limit");
  assert.throws(() => expand("$A", undefined as never), TypeError);
});
