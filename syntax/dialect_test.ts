import assert from "node:assert/strict";
import { parse, type ParseOptions } from "../parse.ts";
import { collector, Folder, testBoth, WINDOWS } from "../testdata/helpers.ts";
import recorded from "../testdata/std_recorded.json" with { type: "json" };

Deno.test("the std dialect gives what @std/dotenv 0.225.8 gave", () => {
  for (const { input, expect } of recorded) {
    assert.deepEqual([input, parse(input, { dialect: "std" })], [
      input,
      expect,
    ]);
  }
});

type Row = [string, Record<string, string>, ...warnings: string[]];

const ROWS: Record<NonNullable<ParseOptions["dialect"]>, Row[]> = {
  std: [
    ["A='a'b", { A: "a" }, "stray-quote"],
    ["E=\nA=${E:-d}$E:-d", { E: "", A: "" }],
    ["A=1\nB=$A\nA=2", { A: "2", B: "2" }],
    ['A=1\nB="$A"\nC=$B', { A: "1", B: "$A", C: "1" }],
    ["A: 1\ndeclare -x B=1", {}, "invalid-line", "invalid-line"],
  ],
  dotenv: [
    ["A=x#y\nB=$A", { A: "x", B: "$A" }],
    [String.raw`A="a\tb\\n\""`, { A: 'a\\tb\\\n\\"' }],
    ["A='a\\'b'\nB='c\\'", { A: "a\\'b", B: "c\\" }],
    ['A="a\\n" b', { A: '"a\n" b' }, "stray-quote"],
  ],
  shell: [
    ["A=two\\ words'!'\"$B\"c\\\nd", { A: "two words!cd" }, "unset-reference"],
    ["A=$'a\\n\\u00e9\\xc3\\xa9\\cA\\0b'", { A: "a\néé\x01" }],
    ["B=${A-none}\nA=1\nC=$A\nA+=2", { B: "none", A: "12", C: "1" }],
    ["A=${B:=1}$B\nC=${U:-'}'}", { B: "1", A: "11", C: "}" }],
    ["A=~/x:~\nB='~'a~", { A: "/h/x:/h", B: "~a~" }],
    [
      "A=two words\nB = 1\nC=1 | cat\nif x; then",
      {},
      ...Array(4).fill("invalid-line"),
    ],
    [
      "A=1; rm x\nexport B=2 C",
      { A: "1", B: "2" },
      "shell-syntax",
      "shell-syntax",
    ],
    [
      "A=$(id -u)\nB=`id`$$",
      { A: "$(id -u)", B: "`id`$$" },
      "shell-syntax",
      "shell-syntax",
    ],
    [
      "A=${HO\\\nME}\nB=${HO\\ME}",
      { A: "/h", B: "${HO\\ME}" },
      "bad-reference",
    ],
    ["A=C:\\dir", { A: "C:dir" }, "windows-path"],
    ["A=1\nB='open\nC=3", { A: "1" }, "invalid-line"],
  ],
};

for (const [dialect, rows] of Object.entries(ROWS)) {
  Deno.test(`the ${dialect} dialect reads the edges of its grammar`, () => {
    for (const [input, values, ...codes] of rows) {
      const { warnings, onWarning } = collector();
      const got = parse(input, {
        dialect: dialect as "std",
        env: { HOME: "/h" },
        onWarning,
      });
      assert.deepEqual([input, got, warnings.map(({ code }) => code)], [
        input,
        values,
        codes,
      ]);
    }
  });
}

if (!WINDOWS) {
  testBoth("runs a shell file's commands only if told to", async (load) => {
    using dir = new Folder({
      ".env": "N=n\nA=\"<$(printf '%s' \"a  $N\")>\"`echo b`'$(c)'",
    });
    const options = {
      dir: dir.root,
      dialect: "shell",
      onWarning() {},
    } as const;
    assert.equal((await load({ ...options, commands: true })).A, "<a  n>b$(c)");
    assert.equal(
      (await load(options)).A,
      "<$(printf '%s' \"a  $N\")>`echo b`$(c)",
    );
  });
}

Deno.test("in std, a backslash protects only a name without braces", () => {
  const text = "U=bob\nP=C:\\Users\\${U}\nQ=a\\$U\nR=${N:-\\${U}}";
  assert.deepEqual(parse(text, { dialect: "std" }), {
    U: "bob",
    P: "C:\\Users\\bob",
    Q: "a\\$U",
    R: "\\bob",
  });
});
