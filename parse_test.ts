import assert from "node:assert/strict";
import { parse, type ParseOptions } from "./parse.ts";
import { CASES, checkCase } from "./testdata/format_cases.ts";
import { collector, failure, lines } from "./testdata/helpers.ts";

for (const each of CASES) {
  Deno.test(`parse() case: ${each.name}`, () => checkCase(parse, each));
}

const STD = { dialect: "std" } as const;

/** The input, its values, its warnings, and the options. */
const EDGES: [string, Record<string, string>, string[]?, ParseOptions?][] = [
  ["export = 1\nexport export=2", { export: "2" }],
  ["export A # note\nexported=1", { exported: "1" }],
  ["export A B", {}, ["invalid-line"]],
  ["A:1\nB:\nhttp://x", {}, ["invalid-line", "invalid-line", "invalid-line"]],
  ["É=1\nA É=1", {}, ["invalid-line", "invalid-line"]],
  ['bad "\nA="x"', { A: "x" }, ["invalid-line"]],
  ["A: #c\nB= #c\nC=a\t#c", { A: "", B: "", C: "a" }],
  ["A=#", { A: "#" }, ["ambiguous-hash"]],
  ["A=a\u2028b\vc\f", { A: "a\u2028b\vc\f" }],
  ['A="', { A: '"' }, ["stray-quote"]],
  ["A='it's' # c", { A: "it's" }, ["stray-quote"]],
  ['A="{"c":"#fff"}"', { A: '{"c":"#fff"}' }, ["stray-quote"]],
  ['A="x # c', { A: '"x' }, ["stray-quote"]],
  ['A="C:\\new\\"', { A: "C:\new\\" }, ["stray-quote", "windows-path"]],
  ['A="C:\\dir\\\\new"', { A: "C:\\dir\\new" }],
  ['A="a\rb\r\nc"\rB=1', { A: "a\nb\nc", B: "1" }],
  ["A=$x$y$z", { A: "$x$y$z" }, ["literal-dollar"]],
  ["K=1\nA=$${K}", { K: "1", A: "$${K}" }],
  ["K=1\nA=\\\\$K", { K: "1", A: "\\$K" }],
  ["K=1\nA=${N/$K}$K", { K: "1", A: "${N/$K}1" }, ["bad-reference"]],
  ["A=${}${1}${N:}", { A: "${}${1}${N:}" }, ["bad-reference"]],
  ['A=${N:-{"a":1}}', { A: '{"a":1}' }],
  ["K=1\nA=${K:-{a}}", { K: "1", A: "1}" }],
  ["A=${N:-\\${x}y}", { A: "${xy}" }],
  ['A="${N:-a\\nb}\\t"', { A: "a\nb\t" }],
  ["E=\nA=${E?no}${E|d}", { E: "", A: "d" }],
  ["A=${N:?no}\nA=1", { A: "1" }],
  ["B=$A\nA=1\nA=2", { B: "2", A: "2" }],
  ["A=1\nB=$A\nA=${B}2", { A: "12", B: "1" }],
  ["A=$A", { A: "$A" }, ["literal-dollar"]],
  ['A="\\$K"', { A: "$K" }, [], { expand: false }],
  ["A=$K", { A: "m" }, [], { env: new Map([["K", "m"]]) }],
  ["A=$get", { A: "g" }, [], { env: { get: "g" } }],
  ["A='\r\nx\r\n'\nB=\"\\nx\"", { A: "x", B: "\nx" }, [], STD],
  ["A=${N:-$M:-x}y", { A: "xy" }, [], STD],
  ["A=${N}", { A: "" }, ["unset-reference"], STD],
];

Deno.test("parse() reads the edges of the grammar", () => {
  for (const [input, values, codes = [], options] of EDGES) {
    const { warnings, onWarning } = collector();
    const got = parse(input, { ...options, onWarning });
    assert.deepEqual(
      [input, got, warnings.map(({ code }) => code)],
      [input, values, codes],
    );
  }
});

Deno.test("parse() says where a warning is, after any line end", () => {
  const { warnings, onWarning } = collector();
  parse('A="1\r\n2"\rB=2\n\nC=pa$sword', { onWarning });
  assert.deepEqual(warnings, [{
    code: "literal-dollar",
    line: 5,
    key: "C",
    message: 'line 5: C has a "$" before a name that is not set, so it was ' +
      "kept as typed; put the value in single quotes",
  }]);
});

Deno.test("parse() names the keys of a cycle, and no others", async () => {
  const error = await failure(() => parse("X=$A\nA=$B\nB=$C\nC=$A"));
  assert.match(error.message, /^line 2: A .*\(A -> B -> C -> A\)/);
});

Deno.test("parse() works up to each limit, and stops just past it", async () => {
  const MIB = 1024 * 1024;
  const nest = (n: number, word = "x") =>
    "${N:-".repeat(n) + word + "}".repeat(n);
  const shapes: [number, (n: number) => string][] = [
    [16 * MIB, (n) => "A=".padEnd(n, "x")],
    [100, (n) => `A=${nest(n)}`],
    [1000, (n) => lines(n, (i) => `A${i || ""}=$A${i + 1}`) + `\nA${n}=x`],
    [32, (n) => `A=${"x".repeat(MIB)}\n` + lines(n, (i) => `B${i}=$A`)],
  ];
  for (const [limit, shape] of shapes) {
    assert.match(parse(shape(limit)).A!, /^x/);
    assert.equal((await failure(() => parse(shape(limit + 1)))).code, "limit");
  }
  const both = lines(1000, (i) => `K${i}=${nest(99, `\${K${i + 1}}`)}`);
  assert.equal(parse(both + "\nK1000=x").K0, "x");
});

Deno.test("parse() follows backward chains of any length", () => {
  const chain = lines(30_000, (i) => `K${i + 1}=$K${i}`);
  assert.equal(parse(`A=$K30000\nK0=x\n${chain}`).A, "x");
  assert.equal(parse("A=x\n" + "A=$A\n".repeat(30_000)).A, "x");
});

Deno.test("parse() refuses bad arguments with the fix", () => {
  const calls: [unknown, unknown, RegExp][] = [
    [undefined, {}, /a string or a Uint8Array/],
    ["", { strcit: true }, /"strcit"; did you mean "strict"/],
    ["", { toString: 1 }, /unknown option/],
    ["", { dialect: "node" }, /"dialect" must be "std"/],
    ["", { encoding: "klingon" }, /TextDecoder label/],
    ["", null, /must be an object/],
  ];
  for (const [source, options, message] of calls) {
    assert.throws(() => parse(source as never, options as never), {
      name: "TypeError",
      message,
    });
  }
});

Deno.test("parse() takes the same key characters with and without export", () => {
  for (let code = 1; code < 0x180; code++) {
    const key = `A${String.fromCharCode(code)}B`;
    for (const start of ["", "export "]) {
      assert.equal(key in parse(`${start}${key}=1`), /^[\w.-]+$/.test(key));
    }
  }
});
