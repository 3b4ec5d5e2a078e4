import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { everything } from "../testdata/helpers.ts";
import { InvalidEnvError, type Issue, validate } from "./mod.ts";

function read(field: unknown, text?: string, options = {}): unknown {
  const config = validate({ A: field as never }, { A: text }, options);
  return config.A;
}

function issuesOf(action: () => unknown): Issue[] {
  try {
    action();
  } catch (error) {
    assert.ok(error instanceof InvalidEnvError, String(error));
    assert.doesNotMatch(everything(error), /hunter/i);
    return error.issues;
  }
  assert.fail("it was accepted");
}

/** A field, what it makes of some texts, and the texts that it refuses. */
const TYPES: [unknown, Record<string, unknown>, string[]][] = [
  [String, { " x ": " x " }, [""]],
  [
    Number,
    { "1.5": 1.5, "-2": -2, ".5": 0.5, "1e3": 1000, "0": 0 },
    [
      "1,5",
      "12px",
      "Infinity",
      "NaN",
      "0x10",
      " 1",
      "1e999",
      "1e-999",
      "9007199254740993",
    ],
  ],
  ["integer", { "-7": -7 }, ["1.0", "1e3", "9007199254740992"]],
  ["port", { "0": 0, "65535": 65535 }, ["70000", "-1", "80.0"]],
  [BigInt, { "9007199254740993": 9007199254740993n }, ["1n", "0x1", "1.5"]],
  [Boolean, { TRUE: true, on: true, No: false, "0": false }, ["2", "y"]],
  [URL, { "pg://h:1/d": new URL("pg://h:1/d") }, [
    "hunter2",
    "db:5432",
    "http://a\n/b",
  ]],
  [Uint8Array, { "AP8=": new Uint8Array([0, 255]) }, [
    "AP8",
    "AP9=",
    "A P8=",
    "!",
  ]],
  [Buffer, { "AP8=": Buffer.from([0, 255]) }, ["!"]],
  ["json", { '{"a":[1]}': { a: [1] }, null: null }, ["{hunter2}"]],
  [
    "auto",
    { true: true, "1.5": 1.5, "007": "007", "1.0": "1.0", TRUE: "TRUE" },
    [],
  ],
  [/^a/g, { a: "a", ab: "ab" }, ["hunter2"]],
  [["a", 0], { a: "a", "0": 0 }, ["A", "00"]],
  [{ type: Number, list: true }, { "1, 2;3,": [1, 2, 3] }, ["1,hunter2"]],
  [{ type: String, list: true }, { "a\\,b,c\\d": ["a,b", "c\\d"] }, []],
  [{ type: String, list: true, separator: "|" }, {
    "a,b|c\\|d": ["a,b", "c|d"],
  }, []],
];

Deno.test("validate() converts exact texts and refuses near misses", () => {
  for (const [field, good, bad] of TYPES) {
    for (const text in good) assert.deepEqual(read(field, text), good[text]);
    for (const text of bad) {
      assert.match(
        issuesOf(() => read(field, text))[0]!.message,
        /^A (.*must be|is empty)/,
      );
    }
  }
});

Deno.test("validate() fills in what is unset or empty", () => {
  const keep = { allowEmptyValues: true };
  assert.equal(read({ type: Number, default: 0 }, ""), 0);
  assert.equal(read({ type: Number, optional: true }), undefined);
  assert.equal(read({ type: String, default: "d" }, "", keep), "");
  assert.deepEqual(read({ type: String, list: true }, "", keep), []);
  assert.deepEqual(read({ type: String, list: true }, "a,,", keep), [
    "a",
    "",
    "",
  ]);
  assert.deepEqual(read({ type: URL, default: "a://b" }), new URL("a://b"));
  const sources = [{ A: "1", B: "1" }, new Map([["A", "2"], ["B", ""]])];
  assert.deepEqual(validate({ A: Number, B: Number }, sources), { A: 2, B: 1 });
});

Deno.test("validate() lists every fault under its variable's name", () => {
  const schema = { a: { name: "A", type: Number }, B: ["x"], C: String };
  assert.deepEqual(issuesOf(() => validate(schema, { A: "hunter2", C: "c" })), [
    { key: "A", message: "A must be a decimal number, such as 1.5" },
    { key: "B", message: 'B is not set; it must be one of "x"' },
  ]);
});

Deno.test("validate() passes on a validator's reason, but no echo", () => {
  const value = 'Hunter2 "hunter3"';
  const messages: [(text: string) => string, RegExp][] = [
    [() => "must start with sk_", /must start with sk_$/],
    [(text) => `Expected a key but received ${text}`, /Expected a key$/],
    [(text) => `bad: ${text}`, /its validator accepts/],
    [(text) => JSON.stringify(text.toUpperCase()), /its validator accepts/],
    [(text) => `x${text.slice(0, 6)}x`, /its validator accepts/],
    [(text) => btoa(text), /its validator accepts/],
  ];
  for (const [message, expected] of messages) {
    const thrower = (text: string) => {
      throw new Error(message(text), { cause: text });
    };
    const standard = {
      "~standard": {
        validate: (text: string) => ({
          issues: [{ message: message(text), input: text }],
        }),
      },
    };
    for (const type of [thrower, standard]) {
      assert.match(issuesOf(() => read(type, value))[0]!.message, expected);
    }
  }
});

Deno.test("validate() names the field of a malformed schema", () => {
  const fields = [
    ...[undefined, null, "prot", 5, [], [{}], {}, Date, class {}],
    { type: String, optinal: true },
    { type: String, name: "A B" },
    { type: String, separator: ":" },
    { type: String, list: true, default: "a" },
    { type: "port", default: 70000 },
    { type: Number, default: "1" },
    { type: Uint8Array, default: "AA==" },
    { type: "auto", default: {} },
    { type: ["a"], default: "b" },
  ];
  for (const field of fields) {
    assert.throws(
      () => read(field, "1"),
      /^TypeError: Cannot use the field "A"/,
    );
  }
  assert.throws(() => validate(null as never, {}), /plain object/);
  assert.throws(() => validate({}, undefined as never), /pass the variables/);
});

Deno.test("validate() freezes what it made, unless mutable", () => {
  const shared = { a: 1 };
  const schema = {
    L: { type: String, list: true },
    J: "json",
    D: { type: "json", default: shared },
  } as const;
  const env = { L: "a", J: "[[1]]", OTHER: "x" };
  const frozen = (mutable: boolean) => {
    const config = validate(schema, env, { mutable });
    assert.deepEqual(config, { L: ["a"], J: [[1]], D: shared });
    return [config, config.L, (config.J as unknown[])[0], shared].map(
      Object.isFrozen,
    );
  };
  assert.deepEqual(frozen(false), [true, true, true, false]);
  assert.deepEqual(frozen(true), [false, false, false, false]);
});

Deno.test("validate() masks secrets, and can refuse unknown keys", async () => {
  const schema = { S: { type: String, secret: true }, N: Number };
  for (const strictKeys of [false, true]) {
    const config = await validate(schema, { S: "hunter2", N: "1" }, {
      strictKeys,
    });
    assert.equal(Deno.inspect(config), '{ S: "[secret]", N: 1 }');
    assert.equal(JSON.stringify(config), '{"S":"hunter2","N":1}');
    const typo = () => Reflect.get(config, "M");
    if (strictKeys) assert.throws(typo, { code: "unknown-key", key: "M" });
    else assert.equal(typo(), undefined);
  }
});

Deno.test("an InvalidEnvError's issues can be listed, copied and replaced", () => {
  const issues = [{ key: "A", message: "A is odd" }];
  const error = new InvalidEnvError(issues);
  assert.equal({ ...error }.issues, issues);
  assert.deepEqual(JSON.parse(JSON.stringify(error)).issues, issues);
  error.issues = [];
  assert.deepEqual(error.issues, []);
});
