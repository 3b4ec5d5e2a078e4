import assert from "node:assert/strict";
import { parse } from "../parse.ts";
import { SourceText } from "../syntax/diagnostics.ts";
import { dialectOf } from "../syntax/dialect.ts";
import { linesOf } from "../syntax/scanner.ts";
import { Random } from "../testdata/random.ts";
import { edit } from "./mod.ts";

const GUARD = /# This . keeps a stray one above from closing\./;

const EDITS: [string, Record<string, string | number | null>, string][] = [
  [
    "# c\n\n  export A = 1 # d\nB: 2",
    { A: "x/y", B: 3 },
    "# c\n\n  export A = x/y # d\nB: 3",
  ],
  [
    "A=1\nB='1'\nC=\"1\"\nD=`1`",
    { A: "$", B: "$", C: "$", D: "$" },
    "A='$'\nB='$'\nC=\"$\"\nD='$'",
  ],
  ['A="1"\nB="1"', { A: '{"k":1}', B: "C:\\new" }, `A='{"k":1}'\nB='C:\\new'`],
  ["A=1", { A: "x; rm y" }, "A='x; rm y'"],
  ["A='1'", { A: "it's" }, 'A="it\'s"'],
  ["A='1'\r\n", { A: "x\ny", B: "x\ny" }, "A='x\r\ny'\r\nB=\"x\\ny\"\r\n"],
  ["A=two words", { A: "two words" }, "A=two words"],
  [
    "A= # c\nB=#your key\nC = \nD: # c",
    { A: 1, B: 2, C: 3, D: 4 },
    "A=1 # c\nB=2 #your key\nC = 3\nD: 4 # c",
  ],
  ["A=1\nA=2\nB=1\nB=2", { A: 3, B: null }, "A=1\nA=3\n"],
  ['\ufeff A="1\n2" # c\r\nB=2', { A: null, C: null }, "\ufeffB=2"],
  ["A=1", { B: 2 }, "A=1\nB=2\n"],
  ["\ufeff", { B: "" }, "\ufeffB=\n"],
  ["A='x\n", { B: "#y" }, 'A=\'x\nB="#y"\n'],
  ['A="x\nB="y"\nC="z"', { B: null }, 'A="x\nC="z"'],
  [
    'A="x\nB="y"\nC=5"',
    { B: null },
    'A="x\n# This " keeps a stray one above from closing.\nC=5"',
  ],
];

Deno.test("edit() changes only what it is asked to", () => {
  for (const [text, changes, expected] of EDITS) {
    assert.equal(edit(text, changes), expected);
  }
});

Deno.test("edit() refuses what could not be read back", () => {
  assert.throws(() => edit("", { "A\nB": 1 }), TypeError);
  assert.throws(() => edit("", { A: {} as never }), /"A"/);
  assert.throws(() => edit(new Uint8Array() as never, {}), TypeError);
});

Deno.test("edit() sets its keys and spares every other line, in any text", () => {
  const random = new Random(5);
  const keys = ["A", "B", "C", "D", "E"];
  const quotes = [..."\"\"''`# \\x\n"];
  const noise = () => random.below(2) ? random.text(5) : random.text(4, quotes);
  let guarded = 0;
  for (let i = 0; i < 20_000; i++) {
    const options = {
      dialect: random.pick([undefined, undefined, "std"] as const),
    };
    const text = Array.from(
      { length: random.below(7) },
      () =>
        random.pick(["", "", "", "export ", "# ", " "]) + random.pick(keys) +
        random.pick(["=", "=", "=", " = ", ": ", ""]) + noise(),
    ).join(random.pick(["\n", "\r\n", "\r"]));
    const changes = Object.fromEntries(
      keys.filter(() => random.below(3) === 0)
        .map((key) => [key, random.below(3) ? noise() : null]),
    );
    const result = edit(text, changes, options);
    const context = JSON.stringify({ text, changes, result });
    guarded += Number(GUARD.test(result));

    const others = (text: string) =>
      [...linesOf(new SourceText(text), dialectOf(options))]
        .filter(({ kind, key }) => kind !== "assignment" || !(key in changes))
        .map((
          { start, end, kind, raw },
        ) => [text.slice(start, end), kind === "assignment" && raw])
        .filter(([line]) => !GUARD.test(String(line)));
    assert.deepEqual(others(result), others(text), context);
    assert.equal(edit(text, {}, options), text);

    // The other keys go, so that their references cannot make the parse fail.
    const rest = Object.keys(parse(result, { ...options, expand: false }))
      .filter((key) => !(key in changes)).map((key) => [key, null]);
    assert.deepEqual(
      parse(edit(result, Object.fromEntries(rest), options), options),
      Object.fromEntries(
        Object.entries(changes).filter(([, value]) => value !== null),
      ),
      context,
    );
  }
  assert.ok(guarded > 10, "the texts never put a stray quote at risk");
});

Deno.test("edit() writes for a dialect, or changes nothing", () => {
  const shell = { dialect: "shell" } as const;
  assert.equal(
    edit("A=a\\ \\\nb # c\nB+=1", { A: "x", B: "it's\n" }, shell),
    `A=x # c\nB="it's\n"`,
  );
  assert.throws(() => edit("A=1 B=2", { B: null }, shell), /B shares its line/);
  assert.throws(() => edit("A='open\n", { B: 1 }, shell), {
    code: "unwritable",
  });
  assert.equal(
    edit("A='C:\\'\n", { B: "#f" }, { dialect: "dotenv" }),
    `A='C:\\'\nB="#f"\n`,
  );
  assert.equal(edit("A='a'b", { A: "x" }, { dialect: "std" }), "A='x'");
});

Deno.test("edit() keeps a comment that touched the old quote a comment", () => {
  assert.equal(edit("A=`x`#c", { A: "" }), "A= #c");
  assert.equal(edit("A=`x`#c", { A: "y" }), "A=y #c");
  assert.equal(edit("A='x'#c", { A: "" }), "A=''#c");
});

Deno.test("edit() leaves double quotes where Compose would halve $$", () => {
  assert.equal(edit('A="1"', { A: "a$$" }), "A='a$$'");
  assert.equal(edit('A="1"', { A: "it's $$" }), `A="it's $$"`);
});

const DECORATED: [string, Record<string, string | number | null>, string][] = [
  ["# Where\n# @public\nA=1\nB=2\n", { A: null }, "# Where\nB=2\n"],
  ["# @public\r\n# Where\r\nA=1\r\n", { A: null }, "# Where\r\n"],
  ["# @sensitive\n# ---\nA=1\nB=2", { A: null }, "# ---\nB=2"],
  [
    "# @defaultSensitive=true @public\nA=1\nB=2",
    { A: null },
    "# @defaultSensitive=true\nB=2",
  ],
  ["A=1\n# @public", { B: 2 }, "A=1\n# @public\n\nB=2\n"],
  ["# @public\nA=1\n", { A: null, B: 2 }, "B=2\n"],
  ["A='z'#c", { A: "x\ny" }, "A='x\ny' #c"],
  ['N="a\nT=t\nC="#fff"', { T: "u" }, 'N="a\nT=u\nC="#fff"'],
];

for (const [text, changes, expected] of DECORATED) {
  Deno.test(`edit() keeps what other keys mean in ${JSON.stringify(text)}`, () => {
    assert.equal(edit(text, changes), expected);
  });
}

Deno.test("edit() leaves a shell's line that also sets another key", () => {
  for (const changes of [{ A: "1" }, { A: null }, { B: null }]) {
    assert.throws(
      () => edit("A=${B:=x}", changes, { dialect: "shell" }),
      { code: "unwritable", message: /also sets B/ },
    );
  }
});
