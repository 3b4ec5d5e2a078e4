// Holds the dialects, and what we write, to the real dotenv, Node and bash.

import assert from "node:assert/strict";
import peer from "dotenv";
import { edit } from "../edit/mod.ts";
import { parse, stringify } from "../mod.ts";
import { looseFile, shellFile } from "../testdata/generate.ts";
import { Folder, printed, success } from "../testdata/helpers.ts";
import { PIECES, Random } from "../testdata/random.ts";

function assertMostAgree(
  files: string[],
  agrees: (text: string, i: number) => boolean,
): void {
  const differing = files.filter((text, i) => !agrees(text, i));
  console.log(`${files.length - differing.length} of ${files.length} agree`);
  assert.ok(
    differing.length <= files.length / 100,
    JSON.stringify(differing.slice(0, 5)),
  );
}

function same(a: object, b: object): boolean {
  return JSON.stringify(Object.entries(a).sort()) ===
    JSON.stringify(Object.entries(b).sort());
}

Deno.test("the dotenv dialect reads as dotenv does", () => {
  const random = new Random(1);
  const files = Array.from({ length: 20_000 }, () => looseFile(random));
  assertMostAgree(
    files,
    (text) => same(parse(text, { dialect: "dotenv" }), peer.parse(text)),
  );
});

Deno.test("the shell dialect reads as bash does", async () => {
  const random = new Random(2);
  const files = Array.from({ length: 1500 }, () => shellFile(random));
  using dir = new Folder(Object.fromEntries(files.entries()));
  const script = `HOME=/h; for i in {0..${files.length - 1}}; do (. ./$i
    for k in HOST PORT URL DIR NAME NEW; do [ -v $k ] && printf '%s\\1%s\\2' $k "\${!k}"; done; printf '\\3'); done`;
  const results = (await dir.run(["bash", "-c", script])).stdout.split("\x03");
  assertMostAgree(files, (text, i) => {
    const pairs = results[i]!.split("\x02").slice(0, -1).map((pair) =>
      pair.split("\x01")
    );
    return same(
      parse(text, { dialect: "shell", env: { HOME: "/h" } }),
      Object.fromEntries(pairs),
    );
  });
});

Deno.test("what we write is read alike by dotenv and Node, if any safe quoting is", async () => {
  const random = new Random(3);
  const pieces = PIECES.filter((each) => !/[\u2028\ufeff\xa0]/.test(each));
  const values: Record<string, string> = {};
  for (let i = 0; i < 3000; i++) {
    const value = random.text(5, pieces);
    // Single quotes hold these for all three, and double quotes those.
    if (!/['\r]|\\$/.test(value) || !/["\\$`\r]/.test(value)) {
      values[`K${i}`] = value;
    }
  }
  const old = Object.keys(values).map((key) =>
    `${key}=${random.pick(["1", "'1'", '"1"', "`1`"])}`
  );
  for (const text of [stringify(values), edit(old.join("\n"), values)]) {
    using dir = new Folder({ ".env": text });
    const env = printed(
      await dir.run([
        "node",
        "--env-file=.env",
        "-p",
        "JSON.stringify(process.env)",
      ]),
    );
    assert.deepEqual(peer.parse(text), values);
    assert.deepEqual({ ...env as object, ...values }, env);
  }
});

Deno.test("each dialect's own reader gets back what we write for it", async () => {
  const random = new Random(4);
  const values = Array.from({ length: 2000 }, () => random.text(6));
  using dir = new Folder({
    ".env": stringify(Object.fromEntries(values.map((v, i) => [`K${i}`, v])), {
      dialect: "shell",
    }),
  });
  const script =
    `. ./.env; for i in {0..1999}; do k=K$i; printf '%s\\0' "\${!k}"; done`;
  assert.deepEqual(
    await dir.run(["bash", "-c", script]),
    success(values.join("\0") + "\0"),
  );

  let written = 0;
  for (let i = 0; i < values.length; i += 2) {
    const pair = { A: values[i]!, B: values[i + 1]! };
    const text = await Promise.try(stringify, pair, { dialect: "dotenv" })
      .catch((error) => {
        assert.ok(error instanceof TypeError);
      });
    if (text === undefined) continue;
    assert.deepEqual(peer.parse(text), pair);
    written++;
  }
  assert.ok(written > 700, `${written}`);
});
