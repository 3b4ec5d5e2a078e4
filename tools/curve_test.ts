// Hosts that lack secp256k1 decrypt with the real @noble/curves: what each
// release has stored, and what dotenvx writes.

import { p256 } from "@noble/curves/nist.js";
import assert from "node:assert/strict";
import { loadSync, parse } from "../mod.ts";
import { decrypt, encrypt, generateKeyPair } from "../secrets/mod.ts";
import { Folder, printed, ROOT } from "../testdata/helpers.ts";
import { blockWith } from "./manual.ts";
import { BIN, commandOf, ESBUILD, installed, setUp } from "./project.ts";

const STORED = `${ROOT}testdata/stored`;

/** A project with each encrypted file, one keys file for all, and the package. */
async function project(): Promise<{ dir: Folder; files: string[] }> {
  const dir = await installed();
  await setUp(
    dir,
    "cp",
    "-R",
    `${ROOT}tools/node_modules/@noble`,
    "node_modules",
  );
  dir.write("theirs.env", "A='é $x'\nB=${A}!\n");
  await setUp(
    dir,
    `${BIN}/dotenvx`,
    "encrypt",
    "-f",
    "theirs.env",
    "--no-armor",
    "--no-native",
  );
  const files = ["theirs.env"];
  let keys = dir.read(".env.keys");
  for (const { name } of Deno.readDirSync(STORED)) {
    const text = Deno.readTextFileSync(`${STORED}/${name}`);
    if (name === "test_key.txt") keys += `DOTENV_PRIVATE_KEY_V1=${text}`;
    else if (name.endsWith("keys.txt")) keys += text;
    else if (text.includes("encrypted:")) {
      dir.write(name, text);
      files.push(name);
    }
  }
  dir.write(".env.keys", keys);
  assert.ok(files.length >= 8);
  return { dir, files };
}

const { publicKey, privateKey } = generateKeyPair();
const VALUE = encrypt("a", publicKey);
const altered = (at: number) =>
  VALUE.slice(0, at) + (VALUE[at] === "A" ? "B" : "A") + VALUE.slice(at + 1);

/** A wrong key, an altered text, a point off the curve, a key that is none; and no curve. */
const FAULTS = `[
  ["${VALUE}", "${generateKeyPair().privateKey}", curve],
  ["${altered(130)}", "${privateKey}", curve],
  ["${altered(30)}", "${privateKey}", curve],
  ["${VALUE}", "${"f".repeat(64)}", curve],
  ["${VALUE}", "${privateKey}"],
].map(([value, key, curve]) => {
  try { return decrypt(value, key, { curve }); } catch (e) { return e.code + ": " + e.message; }
})`;

function checkFaults(faults: string[], hasOwnCurve = false): void {
  const expected = [
    /^decrypt: .*key is wrong/,
    /^decrypt: .*key is wrong/,
    /^decrypt: .*cut or altered/,
    /^decrypt: .*not 64 hex digits/,
    hasOwnCurve ? /^a$/ : /^unsupported: .*@noble\/curves.*"curve"/,
  ];
  for (const [i, pattern] of expected.entries()) {
    assert.match(faults[i]!, pattern);
  }
}

const IMPORTS =
  `import { secp256k1 as curve } from "@noble/curves/secp256k1.js";
  import { decrypt } from "@x/dotenv/secrets";`;

Deno.test("with a curve, every function that loads decrypts on Bun and on an older Deno", async (test) => {
  const { dir, files } = await project();
  using _ = dir;
  const how = { defaults: null, env: {} };
  const expected = files.map((path) =>
    loadSync({ ...how, dir: dir.root, path })
  );
  dir.write(
    "main.mjs",
    `${IMPORTS}
    import { explain, explainSync, load, loadSync } from "@x/dotenv";
    import { loadConfig, loadConfigSync } from "@x/dotenv/schema";
    import { watch } from "@x/dotenv/watch";
    const how = (path) => ({ ...${JSON.stringify(how)}, path, curve });
    const one = how("theirs.env"), updates = watch(one);
    console.log(JSON.stringify([
      await Promise.all(${
      JSON.stringify(files)
    }.map((path) => load(how(path)))),
      [
        loadSync(one).B, (await updates.next()).value.values.B,
        (await explain(one)).keys.B.value, explainSync(one).keys.B.value,
        (await loadConfig({ B: String }, one)).B, loadConfigSync({ B: String }, one).B,
      ],
      ${FAULTS},
    ]));
    await updates.return();`,
  );
  dir.write(".env.production", dir.read("theirs.env"));
  dir.write(
    "manual.mjs",
    `${
      blockWith("docs/runtimes.md", "@noble/curves")
    } console.log(JSON.stringify(process.env.B));`,
  );
  const runtimes = {
    "Bun": [`${BIN}/bun`, "--no-env-file"],
    "Deno 2.2.12": [await commandOf("deno@2.2.12"), "run", "-qRE"],
    "Deno 2.5.0": [await commandOf("deno@2.5.0"), "run", "-qRE"],
    "Node": ["node"],
  };
  for (const [name, start] of Object.entries(runtimes)) {
    await test.step(name, async () => {
      const [loaded, values, faults] = printed(
        await dir.run([...start, "main.mjs"]),
      ) as [object, string[], string[]];
      assert.deepEqual(loaded, expected);
      assert.deepEqual(values, Array(6).fill(expected[0]!.B));
      checkFaults(faults, name === "Node");
      assert.equal(
        printed(await dir.run([...start, "manual.mjs"])),
        expected[0]!.B,
      );
    });
  }
});

Deno.test("with a curve, a Worker decrypts each value", async () => {
  const { dir, files } = await project();
  using _ = dir;
  const keys = dir.read(".env.keys").match(/[\da-f]{64}/g)!.join();
  const values = files.flatMap((path) => Object.values(parse(dir.read(path))))
    .filter((value) => value.startsWith("encrypted:"));
  dir.write(
    "in.js",
    `${IMPORTS}
    export default { test() {
      const texts = ${
      JSON.stringify(values)
    }.map((value) => decrypt(value, "${keys}", { curve }));
      console.log("RESULT", JSON.stringify([texts, ${FAULTS}]));
    } };`,
  );
  const flags = [
    "--bundle",
    "--format=esm",
    "--conditions=workerd,worker,browser",
  ];
  await setUp(dir, ESBUILD, ...flags, "--outfile=out.js", "in.js");
  dir.write(
    "settings.capnp",
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [(name = "main", worker = (
      modules = [(name = "out.js", esModule = embed "out.js")],
      compatibilityDate = "2026-12-01",
      compatibilityFlags = ["nodejs_compat"],
    ))]);`,
  );
  const { code, stdout, stderr } = await dir.run([
    `${BIN}/workerd`,
    "test",
    "settings.capnp",
  ]);
  assert.equal(code, 0, stdout + stderr);
  const [texts, faults] = JSON.parse(/RESULT (.*)/.exec(stdout + stderr)![1]!);
  assert.deepEqual(texts, values.map((value) => decrypt(value, keys)));
  checkFaults(faults);
});

Deno.test("a curve that is another one, or always throws, is named as a cause", () => {
  const broken = {
    getSharedSecret(): never {
      throw new Error(privateKey);
    },
  };
  const env = { DOTENV_PRIVATE_KEY: privateKey };
  using dir = new Folder({ ".env": `A=${VALUE}` });
  for (const curve of [p256, broken]) {
    const expected = {
      code: "decrypt",
      message: /^(?!.*[\da-f]{64}).*"curve"/,
    };
    assert.throws(() => decrypt(VALUE, privateKey, { curve }), expected);
    assert.throws(() => loadSync({ dir: dir.root, env, curve }), expected);
  }
  assert.throws(
    () => decrypt(altered(30), privateKey),
    /^(?!.*curve).*altered/,
  );
});
