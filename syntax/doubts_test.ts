import assert from "node:assert/strict";
import { parse } from "../parse.ts";
import { stringify } from "../stringify.ts";
import { collector, failure, utf16, utf8 } from "../testdata/helpers.ts";
import { PIECES, Random } from "../testdata/random.ts";

/** Values as typed, one a line, by the warning that they must give. */
const VALUES = {
  "windows-path": String.raw`"..\reports\x"
    ".\node_modules"
    "@{H}\new"
    "$H\tools"
    "%ProgramFiles(x86)%\nodejs"
    "\\nas01\reports"
    "\\?\C:\x"
    "CORP\robert"
    "My Files\today\app"
    "config\test.json"
    "C:\Users\@{H}"
    "C:\Users\$H\app"
    C:\@{H}
    @{H}\@{H}
    CORP\@{H}
    \\srv\@{H}`,
  "ambiguous-hash": String.raw`Server=h;Password="a #b"
    -m"Fix #4" # why
    ["a\" #1"]
    true# on`,
  "continuation": "a \\",
  "shell-syntax": String.raw`/Users/me/My\ App\ \(2\)
    $'a' # c`,
  "": String.raw`"-----BEGIN KEY-----\nnAb+/\ntQ==\n-----END KEY-----\n"
    "name\tage\temail"
    "\t"
    "\r\n"
    "^\w+\t\d+$"
    "\bword\b"
    "caf\u00e9\nmore"
    "@{H}\n@{H}"
    "@{H}\nsecond"
    "Dear @{H},\nregards"
    "C:\\temp\\@{H}"
    'C:\temp'
    C:\temp\new
    ^a\ b$
    ^\d+\$
    \$2b\$10\$abc
    "cost: \$5\n"
    say "hi" # the "best"
    24" # or 27"
    F# # a key
    $'`,
};

Deno.test("parse() warns of each doubtful value, and of no other", () => {
  for (const [code, values] of Object.entries(VALUES)) {
    for (const value of values.replaceAll("@{", "${").split(/\n */)) {
      const { warnings, onWarning } = collector();
      parse(`A=${value}`, { env: { H: "h" }, onWarning });
      assert.deepEqual([value, warnings.map(({ code }) => code).join()], [
        value,
        code,
      ]);
    }
  }
});

Deno.test("parse() has no warning for what stringify writes, or wrote in format 1", () => {
  const random = new Random(8);
  const pieces = [...PIECES, ".", "/", "x y", "word", "CORP"];
  const escapes: Record<string, string> = { "\n": "\\n", "\r": "\\r" };
  let checked = 0;
  for (let i = 0; i < 20_000; i++) {
    const A = random.text(5, pieces);
    assert.deepEqual(parse(stringify({ A }), { strict: true }), { A });
    // Such a start and a word is a path, letter for letter.
    if (
      /^(?:\w:|\.\.?|\\[\w.]+)[\n\r]|^[A-Z\d]+\r|^\.\.?\$\{|^\\[\w.]+\$\{/.test(
        A,
      )
    ) continue;
    const old = `A="${
      A.replace(/[\\"\n\r$]/g, (each) => escapes[each] ?? `\\${each}`)
    }"`;
    assert.deepEqual(parse(old, { strict: true }), { A });
    checked++;
  }
  assert.ok(checked > 19_000, `only ${checked} were checked`);
  for (const A of ["%APPDATA%\npm", "C:\new", ".\new"]) {
    assert.deepEqual(parse(stringify({ A }), { strict: true }), { A });
  }
});

Deno.test("parse() reads a shell's apostrophes anywhere in a value", () => {
  const text = "A=''\\''a'\nB='a'\\'\nC='a\nb'\\'" + "''\"'\"'' # c\nD='a'\\'x";
  assert.deepEqual(parse(text), {
    A: "'a",
    B: "a'",
    C: "a\nb''",
    D: "'a'\\'x",
  });
});

Deno.test("parse() names the rule that a key breaks", () => {
  assert.throws(
    () => parse("CLÉ=1", { strict: true }),
    /only ASCII letters, digits, "_", "\." and "-"/,
  );
  assert.throws(
    () => parse("1A=1", { strict: true, dialect: "std" }),
    /no digit first/,
  );
});

Deno.test("parse() refuses UTF-8 that was appended to UTF-16", async () => {
  for (const little of [true, false]) {
    for (const head of ["\ufeffA=1\r\n", "\ufeffA=1", "A=日本"]) {
      for (
        const tail of [
          "\nB=2",
          "\nB=22",
          "\nKEY=é\n",
          "\nKEY=éa\n",
          "\n# note\n",
        ]
      ) {
        const bytes = Uint8Array.of(...utf16(head, little), ...utf8(tail));
        assert.equal((await failure(() => parse(bytes))).code, "encoding");
      }
    }
    const A = "上海不尽ਣਣ";
    assert.deepEqual(parse(utf16(`\ufeffA=${A}`, little)), { A });
  }
});

const TOUCHING_HASH = [
  ['N="Acme\nT=t\nC="#fff"', { N: '"Acme', T: "t", C: "#fff" }, 1],
  ["N='Acme\nT=t\nC='#fff'", { N: "'Acme", T: "t", C: "#fff" }, 1],
  ['N="Acme\r\nC="#fff', { N: '"Acme', C: '"#fff' }, 2],
  ["N='Acme\nC='#fff", { N: "'Acme", C: "'#fff" }, 2],
  ['P="Xk2"#9fLq"', { P: 'Xk2"#9fLq' }, 1],
  ["P='Xk2'#9fLq' # note", { P: "Xk2'#9fLq" }, 1],
  ["P=`Xk2`#9fLq`", { P: "Xk2`#9fLq" }, 1],
  ["A='z'#c", { A: "z" }, 0],
  ['A="x"# the "y" one', { A: "x" }, 0],
  ['A="x\ny" # "z"', { A: "x\ny" }, 0],
  ["A='x\ny'#c", { A: "x\ny" }, 0],
  ["A='a=1\nb=2'#it's", { A: "a=1\nb=2" }, 0],
  ["A='QUJD\nREVGRUU='#note", { A: "QUJD\nREVGRUU=" }, 0],
  ['A="Acme\nJ=["#fff"]', { A: '"Acme', J: '["#fff"]' }, 1],
  ['A="Acme\nURL="#top', { A: '"Acme', URL: '"#top' }, 2],
] as const;

/** A value and a comment. A `'` stands for any kind of quote. */
const COMMENTED = [
  ["encrypted:QQ==", "#for 'prod'"],
  ["encrypted:QQ==", "#9fLq'"],
  ["encrypted:QQ==", "#'a'#'"],
  ["fast", "#or 'slow'"],
  ["v", "#@sensitive see 'docs'"],
  ["v", "#or\t'a','b' # c"],
  ["x\ny", "# note"],
  ["x\ny", "#or 'z'"],
  ["a=1\nb=2", "#note"],
  ["x\nCOLOR=", "#"],
  ["ab\nY2Q==", "#prod"],
  ["QUJD\nREVGRw=", "#note"],
  ["QUJD\n  QUe=", "#note"],
  ["QUJD\nQQ==", "#note"],
] as const;

const AMBIGUOUS = [
  "A='Xk2'#9fLq'",
  "A='['#fff']'",
  "A='x'#it's 'prod'",
  "A='x'#a 'b' c'",
  "A='Acme\nCOLOR='#fff'",
  "A='Acme\nURL='#top'",
  "A='Acme\nexport URL='#top",
  "A='Acme\nDB_URL='#a\nb'",
  "A='encrypted:QQ==\nCOLOR='#fff'",
];

Deno.test('parse() has one rule for a "#" after any quote, with any line end', () => {
  for (const quote of "'\"`") {
    for (const [head, eol] of [["", "\n"], ["export ", "\r\n"], [" ", "\r"]]) {
      const read = (text: string) => {
        const codes: string[] = [];
        const values = parse(
          `${head}${text}\nZ=1`.replaceAll("'", quote).replaceAll("\n", eol!),
          { onWarning: ({ code }) => codes.push(code) },
        );
        return { values, warning: codes[0] };
      };
      for (const [A, comment] of COMMENTED) {
        assert.deepEqual(
          read(`A='${A}'${comment}`),
          { values: { A, Z: "1" }, warning: undefined },
        );
      }
      for (const text of AMBIGUOUS) {
        const { values, warning } = read(text);
        assert.equal(warning, "stray-quote", text);
        assert.doesNotMatch(values.A!, /\n/);
      }
    }
  }
});

for (const [text, values, strays] of TOUCHING_HASH) {
  Deno.test(`parse() reads a "#" after a quote in ${JSON.stringify(text)}`, () => {
    const codes: string[] = [];
    const onWarning = ({ code }: { code: string }) => codes.push(code);
    assert.deepEqual(parse(text, { onWarning }), values);
    assert.deepEqual(codes, Array(strays).fill("stray-quote"));
  });
}

Deno.test('the dialects take a "#" after a quote as their originals do', () => {
  assert.equal(parse('P="Xk2"#9fLq"', { dialect: "dotenv" }).P, "Xk2");
  assert.equal(parse('P="Xk2"#9fLq"', { dialect: "std" }).P, "Xk2");
});

Deno.test("the warning of a separator is true, whichever quote ends the value", () => {
  for (
    const [typed, value] of [['"x";', '"x";'], [
      '"x"; # say "hi"',
      'x"; # say "hi',
    ]]
  ) {
    const { warnings, onWarning } = collector();
    assert.deepEqual(parse(`A=${typed}`, { onWarning }), { A: value });
    assert.match(
      warnings[0]!.message,
      /the quote did not end the value; remove/,
    );
  }
});

/** A `#` that touches a closing quote: the text, its values, and why. */
const TOUCHING: [string, Record<string, string>, string][] = [
  ["A='encrypted:x'#'prod'", { A: "encrypted:x" }, "ciphertext has no quote"],
  ['A="fast"#or "slow"', { A: "fast" }, "the later quotes surround a word"],
  ['A="x\ny"# note', { A: "x\ny" }, "no later quote could end it"],
  [
    "A='QUJD\nREVGRUU='#note",
    { A: "QUJD\nREVGRUU=" },
    "the last line ends base64",
  ],
  ['A="Xk2"#9fLq"', { A: 'Xk2"#9fLq' }, "a later quote could end the value"],
  ["A='x'#'prod'", { A: "x'#'prod" }, "the same"],
  ["A='x'#it's 'prod'", { A: "x'#it's 'prod" }, "the same"],
  ['N="Acme\nC="#fff"', { N: '"Acme', C: "#fff" }, "the same"],
  [
    "N='Acme\nC='#fff",
    { N: "'Acme", C: "'#fff" },
    "the last line starts an assignment",
  ],
  [
    'N="Acme\nJ=["#fff"]',
    { N: '"Acme', J: '["#fff"]' },
    "an unpaired quote follows",
  ],
];

Deno.test("a # that touches a quote starts a comment, unless it may be in the value", () => {
  for (const [text, values, why] of TOUCHING) {
    assert.deepEqual(parse(text), values, why);
  }
});
