import assert from "node:assert/strict";
import { DotenvError, parse } from "../../mod.ts";
import { SourceText } from "../../syntax/diagnostics.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import { looseFile, shellFile } from "../../testdata/generate.ts";
import { dotenv, Folder, success, utf16 } from "../../testdata/helpers.ts";
import { Random } from "../../testdata/random.ts";
import recorded from "../../testdata/std_recorded.json" with { type: "json" };
import { fix } from "./fix.ts";

const NOTHING = { lookup: () => undefined, isElsewhere: () => false };

Deno.test("dotenv fix mends quoting, and keeps all else", async () => {
  const lines = [
    ["\ufeff# Settings"],
    ["export A=pa$sword # why", "export A='pa$sword' # why"],
    ["B = x#y", "B = 'x#y'"],
    ['C="{"k":"v"}"', `C='{"k":"v"}'`],
    ["D=#your key", "D= #your key"],
    ["E: `x`", "E=x"],
    ["F=${B}/pa$sword#1", 'F="${B}/pa\\$sword#1"'],
    ['G="$B ${other:-d}"'],
    ["H=two words"],
    ["I=$base/x"],
    ["J=$(date)"],
  ];
  const [before, after] = [0, -1].map((i) =>
    utf16(lines.map((each) => each.at(i)).join("\r\n"))
  );
  using dir = new Folder({ ".env": before!, ".env.defaults": "base=1" });
  const check = await dotenv(dir, "fix --check");
  assert.deepEqual([
    check.code,
    check.stdout.match(/^\.env:\d+: to fix/gm)?.length,
  ], [1, 6]);
  assert.deepEqual(Deno.readFileSync(dir.path(".env")), before);
  const { code, stdout } = await dotenv(dir, "fix");
  assert.equal(code, 0);
  assert.doesNotMatch(stdout, /sword/);
  assert.deepEqual(Deno.readFileSync(dir.path(".env")), after);
  assert.deepEqual(await dotenv(dir, "fix --check"), success());
  assert.equal((await dotenv(dir, "check")).code, 0);
  assert.match((await dotenv(dir, "fix -f absent")).stderr, /no such file/);
});

Deno.test("dotenv fix leaves to the author what only they know", async () => {
  const left =
    'A="C:\\new"\nB=x \\\nC=$PROD_HOST/x\nD=3000# http\njunk\nF=$stage\n';
  using dir = new Folder({ ".env": `${left}E=x#y`, ".env.prod": "stage=1" });
  const { code, stdout } = await dotenv(dir, "fix");
  assert.deepEqual([code, dir.read(".env")], [1, `${left}E='x#y'`]);
  assert.deepEqual(stdout.match(/(?<=\[)[\w-]+(?=\]$)/gm), [
    "windows-path",
    "continuation",
    "literal-dollar",
    "ambiguous-hash",
    "invalid-line",
    "literal-dollar",
  ]);
  assert.doesNotMatch(stdout, /PROD_HOST|3000|junk/);
});

Deno.test("fix moves a file out of a dialect, with its references", () => {
  const moves = [
    [
      "std",
      "A=x#y\nB=\"$A\"\nC=${N:-d}$A\nD: 1\nE='a'b",
      "A=x #y\nB='$A'\nC=${N-d}$A\n# D: 1\nE=a # b",
    ],
    ["std", "A=1\nB=$A\nA=2", "A=1\nB=2\nA=2"],
    [
      "dotenv",
      'A=$HOME\nB="a\\tb"\nC=encrypted:x',
      "A='$HOME'\nB='a\\tb'\nC='encrypted:x'",
    ],
    [
      "shell",
      "export A=a\\ b\nB=$A'!'~\nC=~/x",
      "export A='a b'\nB=\"$A!~\"\nC=${HOME}/x",
    ],
    [
      "shell",
      "A=1 B=2\nC=${D:=x}",
      "# A=1 B=2\nA=1\nB=2\nD=${D:=x}\nC=${D:=x}",
    ],
  ] as const;
  for (const [dialect, before, after] of moves) {
    assert.equal(
      fix(new SourceText(before), dialectOf({ dialect }), NOTHING).text,
      after,
    );
  }
});

Deno.test("fix never changes a value, and seldom gives up", () => {
  const random = new Random(12);
  const many = (make: typeof looseFile) =>
    Array.from({ length: 700 }, () => make(random));
  const sets = [
    [undefined, many(looseFile)],
    ["std", recorded.map(({ input }) => input)],
    ["std", many(looseFile)],
    ["dotenv", many(looseFile)],
    // The default dialect cannot write a "}" in the word of a reference.
    ["shell", many(shellFile).filter((text) => !text.includes("'}'"))],
  ] as const;
  for (const [dialect, files] of sets) {
    const refused: string[] = [];
    let [checked, changed] = [0, 0];
    for (const before of files) {
      const env = { HOME: "/h" };
      let values, fixed;
      try {
        values = parse(before, { dialect, env });
      } catch {
        continue;
      }
      try {
        fixed = fix(new SourceText(before), dialectOf({ dialect }), NOTHING);
      } catch (error) {
        assert.ok(error instanceof DotenvError, before);
        refused.push(before);
        continue;
      }
      const strict = fixed.findings.every(({ code }) => code === "fixed");
      const context = JSON.stringify([dialect, before, fixed.text]);
      assert.doesNotThrow(
        () => assert.deepEqual(parse(fixed.text, { env, strict }), values),
        context,
      );
      checked++;
      if (fixed.text !== before) changed++;
    }
    assert.ok(checked > files.length * 0.8, `only ${checked} were checked`);
    assert.ok(changed > files.length / 10, `only ${changed} were changed`);
    assert.ok(
      refused.length <= files.length / 50,
      `${refused.length} ${
        JSON.stringify(
          refused.toSorted((a, b) => a.length - b.length).slice(0, 9),
        )
      }`,
    );
  }
});

Deno.test("a stray quote with an escape inside is a question", async () => {
  const asked = String.raw`SA="{"private_key":"a\nb"}"
B="{"k":"a\\b"}"
`;
  using dir = new Folder({ ".env": `${asked}C="{"k":"\\d"}"` });
  const { code, stdout } = await dotenv(dir, "fix");
  assert.equal(code, 1);
  assert.equal(stdout.match(/yours to decide.*backslash.*escape/g)?.length, 2);
  assert.equal(dir.read(".env"), `${asked}C='{"k":"\\d"}'`);
});

Deno.test("a ; or , after the closing quote is named as the fault", async () => {
  const text = `A="abc";\nB='abc' , # note\nC="abc";x\nD="abc\nE=",`;
  for (const dialect of [undefined, "dotenv"] as const) {
    const said: boolean[] = [];
    const { A } = parse(text, {
      dialect,
      onWarning: ({ message }) => said.push(/";" or ",".*remove/.test(message)),
    });
    assert.deepEqual([A, said], ['"abc";', [true, true, false, false, false]]);
  }
  using dir = new Folder({ ".env": 'A="abc";' });
  const { code, stdout } = await dotenv(dir, "fix");
  assert.deepEqual([code, dir.read(".env")], [1, 'A="abc";']);
  assert.match(stdout, /";" or ",".*remove/);
});

Deno.test("fix keeps what std reads after a backslash", async () => {
  using dir = new Folder({ ".env": "U=bob\nP=C:\\Users\\${U}\n" });
  assert.equal((await dotenv(dir, "fix --dialect std")).code, 0);
  assert.equal((await dotenv(dir, "get P")).stdout, "C:\\Users\\bob\n");
  assert.match(dir.read(".env"), /\$\{U\}/);
});
