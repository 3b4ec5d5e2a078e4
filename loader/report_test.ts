import assert from "node:assert/strict";
import { parse } from "../mod.ts";
import { loadConfig, parseSchema } from "../schema/mod.ts";
import { encrypt, generateKeyPair } from "../secrets/mod.ts";
import {
  collector,
  DENO_RUN,
  dotenv,
  failure,
  Folder,
  testBoth,
} from "../testdata/helpers.ts";

const { publicKey, privateKey } = generateKeyPair();
const SEALED = encrypt("plain", publicKey);
const SOPS = "ENC[AES256_GCM,data:aGk=,iv:aGk=,tag:aGk=,type:str]";

testBoth("warns of ciphertext that it gives as a value", async (load) => {
  const cases: [file: string, env: Record<string, string>, string[]][] = [
    ["A=1", { A: SEALED }, ["A:1"]],
    [`A='${SEALED}'`, { A: `'${SEALED}'` }, ["A:1"]],
    ["\nA=1", { A: `"${SOPS}"` }, ["A:2"]],
    [`A=${SOPS}\nB='${SOPS}'`, {}, ["A:1", "B:2"]],
    ["A=db://u:${P}@h\nB=$P", { P: SEALED }, ["P:0"]],
    ["", { NEEDED: SEALED }, ["NEEDED:0"]],
    [`A='${SEALED}'`, { A: SEALED }, []],
    [`A='${encrypt(SEALED, publicKey)}'`, {}, []],
    [`A=${SOPS}`, { A: "plain", UNUSED: SEALED }, []],
    ["A=ENC[x]\nB=1", { B: "encrypted: yes" }, []],
  ];
  using dir = new Folder();
  for (const [text, env, expected] of cases) {
    dir.write(".env", text);
    const { warnings, onWarning } = collector();
    const options = {
      dir: dir.root,
      env: { NEEDED: "1", ...env },
      required: ["NEEDED"],
      privateKey,
    };
    await load({ ...options, onWarning });
    assert.deepEqual(
      warnings.map(({ code, key, line }) => `${code} ${key}:${line}`),
      expected.map((each) => `ciphertext ${each}`),
    );
    assert.doesNotMatch(JSON.stringify(warnings), /aGk=|encrypted:\w/);
    if (expected.length === 0) continue;
    const { code } = await failure(() => load({ ...options, strict: true }));
    assert.equal(code, "ciphertext");
  }
});

Deno.test("loadConfig() warns of ciphertext in a variable of its schema", async () => {
  const { warnings, onWarning } = collector();
  const env = { A: SEALED, B: SEALED };
  await loadConfig({ A: String }, { path: null, env, onWarning });
  assert.deepEqual(warnings.map(({ key }) => key), ["A"]);
});

Deno.test("dotenv run names, once, each ciphertext that it passes on", async () => {
  using dir = new Folder({ ".env": `A=1\nB='${SEALED}'\nC=$D`, "none.js": "" });
  const env = { A: SEALED, B: SEALED, D: SOPS, E: `"${SEALED}"` };
  const run = (...flags: string[]) =>
    dotenv(dir, ["run", ...flags, "--", ...DENO_RUN, "none.js"], {
      env: { ...env, DOTENV_PRIVATE_KEY: privateKey },
    });
  const { code, stderr } = await run();
  assert.deepEqual(
    [code, stderr.match(/\w(?= is (?:"encrypted|encrypted))/g)],
    [
      0,
      ["A", "C", "D", "E"],
    ],
  );
  assert.match(
    (await dotenv(dir, "check", { env })).stdout,
    /^fault: D is encrypted by sops/m,
  );
  assert.equal((await run("--strict", "--file=none")).code, 1);
});

Deno.test("git's conflict marks are called a merge conflict", () => {
  const text = "<<<<<<< HEAD\nA=1\n||||||| base\n=======\nA=2\n>>>>>>> a=b";
  for (const dialect of [undefined, "std", "dotenv", "shell"] as const) {
    const { warnings, onWarning } = collector();
    parse(`${text}\n========`, { dialect, onWarning });
    assert.deepEqual(
      warnings.map(({ line, message }) =>
        /merge conflict/.test(message) && line
      ),
      [1, 3, 4, 6, false],
    );
  }
  assert.throws(() => parseSchema(text), /merge conflict/);
});
