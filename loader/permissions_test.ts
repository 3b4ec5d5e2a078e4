import assert from "node:assert/strict";
import { Folder, printed } from "../testdata/helpers.ts";

const FILES = {
  ".env": "A=1\nB=${B:-2}",
  ".env.defaults": "D=4",
  ".env.example": "A\nD",
  bare: "A=$X",
  braced: "A=${X}",
};
const ALL = { A: "1", B: "2", D: "4" };

/** The options, the permissions, and the result or the error's name. */
const PROMISES: [string, string, unknown][] = [
  ["{}", "-R", ALL],
  ["{ safe: true }", "-R", ALL],
  ["{ env: Deno.env }", "-R", ALL],
  ["{}", "--allow-read=.env", { A: "1", B: "2" }],
  ["{}", "-R --allow-env=A", { ...ALL, A: "e" }],
  ["{}", "-RE --deny-env=A", ALL],
  ["{}", "-E", "NotCapable"],
  ["{ safe: true }", "--allow-read=.env", "NotCapable"],
  ["{ defaults: '.env.defaults' }", "--allow-read=.env", "NotCapable"],
  ["{ required: ['X'] }", "-R", "MissingEnvVarsError"],
  ["{ findUp: true }", "--allow-read=.env,.env.defaults", ALL],
  ["{ findUp: true, dir: 'a/b' }", "-R", ALL],
  ["{ mode: true }", "-R --allow-env=NODE_ENV", ALL],
  ["{ mode: true }", "-R", "NotCapable"],
  ["{ export: true }", "-R", "NotCapable"],
  ["{ path: 'bare' }", "--allow-read=bare", { A: "$X" }],
  ["{ path: 'bare' }", "--allow-read=bare --allow-env=X", { A: "x" }],
  ["{ path: 'braced' }", "--allow-read=braced", "NotCapable"],
  ["{ path: 'braced', restrictEnvAccessTo: [] }", "-R", { A: "", D: "4" }],
];

for (const [options, flags, expected] of PROMISES) {
  Deno.test(`load(${options}) under ${flags}`, async () => {
    using dir = new Folder(FILES);
    const code = `import { load, loadSync } from "@x/dotenv";
      const options = { ...${options}, onWarning() {} };
      console.log(JSON.stringify(await Promise.all([load, loadSync].map(
        (f) => Promise.try(f, options).catch((error) => error.name)))));`;
    const result = await dir.deno(code, flags.split(" "), { A: "e", X: "x" });
    assert.deepEqual(printed(result), [expected, expected]);
  });
}

function exporting(options: string): string {
  return `import { load } from "@x/dotenv";
    const name = await load({ export: true, ${options} })
      .then(() => "ok", (error) => error.name);
    console.log(JSON.stringify([name, Deno.env.get("A"), Deno.env.get("D")]));`;
}

Deno.test("load() exports nothing if one key is not permitted", async () => {
  using dir = new Folder(FILES);
  const result = await dir.deno(exporting(""), ["-R", "--allow-env=A,D"]);
  assert.deepEqual(printed(result), ["NotCapable", null, null]);
});

Deno.test("load() exports an unlisted key only where it may", async () => {
  using dir = new Folder(FILES);
  const code = exporting('restrictEnvAccessTo: ["A"]');
  const flags = ["-R", "--allow-env=A,D"];
  assert.deepEqual(printed(await dir.deno(code, flags)), ["ok", "1", "4"]);
  const kept = await dir.deno(code, flags, { D: "e" });
  assert.deepEqual(printed(kept), ["ok", "1", "e"]);
});

Deno.test("under --ignore-env an export sets nothing, and safe mode passes", async () => {
  using dir = new Folder(FILES);
  const result = await dir.deno(exporting("safe: true"), [
    "-R",
    "--ignore-env",
  ]);
  assert.deepEqual(printed(result), ["ok", null, null]);
});
