import assert from "node:assert/strict";
import { edit } from "./edit/mod.ts";
import { parse } from "./parse.ts";
import { stringify } from "./stringify.ts";
import { failure, Folder, success, WINDOWS } from "./testdata/helpers.ts";
import { PIECES, Random } from "./testdata/random.ts";

Deno.test("stringify() picks the plainest form that holds each value", () => {
  assert.equal(stringify({}), "");
  assert.equal(
    stringify({ A: "a_1", B: "b $c", C: "it's\n$\\\"", D: 1.5, E: 2n }),
    "A=a_1\nB='b $c'\nC=\"it's\\n\\$\\\\\\\"\"\nD='1.5'\nE=2",
  );
  assert.equal(stringify({ A: true, B: null, C: undefined }), "A=true\nB=\nC=");
});

Deno.test("stringify() refuses what could not be read back", async () => {
  const bad = [{ "A B": "" }, { "": "" }, { "A\n": "" }, { A: "\0" }, {
    A: [],
  }];
  for (const values of bad) {
    const name = JSON.stringify(Object.keys(values)[0]);
    assert.throws(
      () => stringify(values as never),
      (error) => error instanceof TypeError && error.message.includes(name),
    );
  }
  assert.throws(() => stringify({ "a.b": 1 }, { dialect: "std" }), TypeError);
  assert.throws(() => stringify(new Map([["A", 1]]) as never), TypeError);
  const large = await failure(() => stringify({ A: "é".repeat(9_000_000) }));
  assert.equal(large.code, "limit");
});

Deno.test("parse(stringify(x)) is x for arbitrary strings", () => {
  const random = new Random(2);
  const pieces = [...PIECES, "\ud800", "\x1b", "\x85"];
  for (let i = 0; i < 10_000; i++) {
    const dialect = random.pick([undefined, "std", "shell"] as const);
    const values = Object.fromEntries(
      ["A", "export", "__proto__", "B"].map((key) => [
        key,
        random.text(8, pieces) + String.fromCharCode(1 + random.below(0xffff))
          .repeat(random.below(2)),
      ]),
    );
    const text = stringify(values, { dialect });
    const expand = random.pick([true, false]);
    const back = parse(text, { dialect, expand, env: { A: "!", n: "!" } });
    assert.deepEqual(Object.entries(back), Object.entries(values));
  }
});

Deno.test("stringify() prefers the form that dotenv and Node read too", () => {
  const forms = {
    '{"a":\n1}': `'{"a":\n1}'`,
    "it's C:\\dir": `"it's C:\\dir"`,
    "it's $5": `"it's $5"`,
    '{"a":"it\'s"}': '{"a":"it\'s"}',
    "it's `id`": '"it\'s \\`id\\`"',
    "it's $(id)": '"it\'s \\$(id)"',
  };
  for (const [A, form] of Object.entries(forms)) {
    assert.equal(stringify({ A }), `A=${form}`);
  }
  assert.equal(stringify({ A: "C:\\", B: "#f" }), `A='C:\\'\nB="#f"`);
  assert.equal(
    stringify({ A: "it's\n$A" }, { dialect: "shell" }),
    `A="it's\n\\$A"`,
  );
  assert.throws(
    () => stringify({ A: "it's `id`" }, { dialect: "dotenv" }),
    /"A": no quotes/,
  );
});

Deno.test("sourcing what stringify() and edit() write runs nothing", {
  ignore: WINDOWS,
}, async () => {
  const random = new Random(9);
  const pieces = [
    ...PIECES,
    "`touch ran`",
    "$(touch ran)",
    ";touch ran;",
    " touch ran ",
    ">ran",
    "$[",
    "'",
  ];
  const values = Object.fromEntries(
    Array.from({ length: 3000 }, (_, i) => [`K${i}`, random.text(5, pieces)]),
  );
  const old = Object.keys(values).map((key) =>
    `${key}=${random.pick(["1", "'1'", '"1"', "`1`"])} # c d`
  );
  using dir = new Folder({
    a: stringify(values),
    b: edit(old.join("\n"), values),
  });
  for (const shell of ["sh", "bash"]) {
    assert.deepEqual(
      await dir.run([shell, "-c", ". ./a; . ./b; ls"]),
      success("a\nb\n"),
    );
  }
});
