import assert from "node:assert/strict";
import { Folder, lines, printed } from "../testdata/helpers.ts";

Deno.test("each limit is met within a heap of 128 MiB", async () => {
  const files = {
    size: "A=".padEnd(40_000_000, "x"),
    doubling: `K0=${"x".repeat(100)}\n` +
      lines(60, (i) => `K${i + 1}=$K${i}$K${i}`),
    wide: `A=${"x".repeat(8_000_000)}\nB=${"$A".repeat(1_000_000)}`,
    growing: `A=x\n${"A=${A}x\n".repeat(100_000)}`,
    nested: `A=${"${N:-".repeat(500_000)}${"}".repeat(500_000)}`,
    forward: lines(100_000, (i) => `K${i}=$K${i + 1}`),
    extends0: "! extends1",
  };
  using dir = new Folder(files);
  for (let i = 1; i < 40; i++) dir.write(`extends${i}`, `! extends${i + 1}`);
  await Promise.all(
    Object.keys(files).map(async (path) => {
      const code = `import { load } from "@x/dotenv";
      await load({ path: "${path}", env: {} }).catch((e) => console.log(JSON.stringify(e.code)));`;
      const result = await dir.deno(code, [
        "-R",
        "--v8-flags=--max-old-space-size=128",
      ]);
      assert.deepEqual([path, printed(result)], [path, "limit"]);
    }),
  );
});

Deno.test("a long chain below the limits fits in a heap of 128 MiB", async () => {
  using dir = new Folder({ ".env": `A=1\nE=\n${"A=$E$A\n".repeat(300_000)}` });
  const code =
    'import { load } from "@x/dotenv"; console.log((await load()).A);';
  const flags = ["-R", "--v8-flags=--max-old-space-size=128"];
  assert.equal(printed(await dir.deno(code, flags)), 1);
});
