// V8 keeps a stack entry for each turn of some loops in a pattern, such as
// `(a|b)*` and `a{9,}`, and throws a RangeError after a few million.

import assert from "node:assert/strict";
import { clearTextOf } from "./leaks/clear.ts";
import { Finder } from "./leaks/findings.ts";
import { Marks } from "./leaks/marks.ts";
import { secretsIn } from "./leaks/rule.ts";
import { parse } from "../mod.ts";
import { isConnectionString } from "../schema/url.ts";
import { SourceText } from "../syntax/diagnostics.ts";
import { dialectOf } from "../syntax/dialect.ts";
import { assignmentsOf } from "../syntax/scanner.ts";
import { dotenv, Folder } from "../testdata/helpers.ts";
import { blank } from "./example/blank.ts";

const OWN = dialectOf({});

/** Nearly as many repeats as the size limit allows. */
const run = (unit: string) => unit.repeat(16e6 / unit.length);

/** `assert.equal` would print megabytes. */
const same = (a: unknown, b: unknown) => assert.ok(a === b, "they differ");

Deno.test("a long run in a value is read", async (test) => {
  const shell = (text: string) => parse(text, { dialect: "shell" }).A;
  const cases = {
    "before a quote that touches a #": () =>
      same(parse(`A="x\n${run("a")}"#c\n`).A, `x\n${run("a")}`),
    "continued lines": () => same(shell(`${run("\\\n")}A=1`), "1"),
    "bytes in $'…'": () => same(shell(`A=$'${run("\\1")}'`)?.length, 8e6),
    "characters of two bytes in $'…'": () =>
      same(shell(`A=$'${"\\303\\251".repeat(2e4)}'`), "é".repeat(2e4)),
  };
  for (const [name, check] of Object.entries(cases)) {
    await test.step(name, check);
  }
});

Deno.test("a long run is searched for secrets", async (test) => {
  const longest = (value: string) => secretsIn("A", value, undefined)[0];
  const cases = {
    "a token": () => assert.ok(longest(`npm_${run("a")}`)?.startsWith("npm_a")),
    "escapes in JSON": () =>
      same(longest(`{"token":"${run("\\n")}"}`)?.length, 8e6),
    "a line of a key": () =>
      assert.ok(new Finder([["A", `x\n${run("a")}`]]).isIn("a".repeat(200))),
    "a name": () => {
      const [line] = assignmentsOf(new SourceText(`A=$A${run("_A")}`), OWN);
      same(typeof clearTextOf(line!, OWN), "string");
    },
    "a decorator": () => {
      const source = new SourceText(`# @example="${run("a")}" @public\nA=1`);
      same(new Marks([source], OWN).get("A"), false);
    },
  };
  for (const [name, check] of Object.entries(cases)) {
    await test.step(name, check);
  }
});

Deno.test("a long run in a key, a URL or a type is read", async (test) => {
  await test.step("a key", () => {
    const line = `A${run("_A")}=\n`;
    same(blank(new SourceText(line), OWN).text, line);
  });
  await test.step("hosts", () =>
    same(isConnectionString(`db://${run("a,")}a/x`), false));
  for (
    const type of [`enum("${run("a")}",b)`, `string(matches=/${run("a")})`]
  ) {
    await test.step(type.slice(0, 4), async () => {
      using dir = new Folder({ ".env": "A=b", types: `# @type=${type}\nA=` });
      const { code, stderr } = await dotenv(dir, "get A --schema types");
      assert.doesNotMatch(stderr, /call stack/);
      assert.equal(code, type.startsWith("enum") ? 0 : 1);
    });
  }
});
