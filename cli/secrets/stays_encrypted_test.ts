import assert from "node:assert/strict";
import { loadSync } from "../../mod.ts";
import { encrypt, generateKeyPair } from "../../secrets/mod.ts";
import {
  cliWith,
  dotenv,
  Folder,
  success,
  WINDOWS,
} from "../../testdata/helpers.ts";

const { publicKey, privateKey } = generateKeyPair();
const PUBLIC = `DOTENV_PUBLIC_KEY=${publicKey}\n`;
const KEYS = `DOTENV_PRIVATE_KEY=${privateKey}\n`;
const secret = (key: string) => `${key}='${encrypt("old", publicKey)}'\n`;
const valuesIn = (dir: Folder) =>
  loadSync({ dir: dir.root, env: {}, privateKey });

Deno.test("set keeps an encrypted key encrypted, unless it is public or --plain is given", async () => {
  using dir = new Folder({
    ".env": PUBLIC + ["A", "B", "C", "D"].map(secret).join(""),
    ".env.example": "# @public\nC=",
    ".env.keys": KEYS,
  });
  const pasted = encrypt("pasted", publicKey);
  const [a, b, c, d, e] = await Promise.all(
    ["A hunter$2", "B b --plain", "C c", `D ${pasted}`, "E e"]
      .map((args) => dotenv(dir, `set ${args}`)),
  );
  for (const each of [a, b, c, d]) assert.deepEqual(each, success());
  assert.match(e!.stderr, /is in the clear/);
  assert.match(
    dir.read(".env"),
    /^A='encrypted:.*\nB='b'\nC='c'\nD='encrypted:.*\nE=e$/m,
  );
  const { A, D } = valuesIn(dir);
  assert.deepEqual([A, D], ["hunter$2", "pasted"]);
});

Deno.test("set writes nothing if it cannot keep a key encrypted", async () => {
  using dir = new Folder({ ".env": secret("A") });
  const before = dir.read(".env");
  const { code, stderr } = await dotenv(dir, "set A hunter2");
  assert.deepEqual([code, dir.read(".env")], [1, before]);
  assert.match(stderr, /restore DOTENV_PUBLIC_KEY/);
});

Deno.test("set --encrypt does not need to read the keys file", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder({ ".env": PUBLIC + secret("A") });
  // No one can read this, not even root.
  Deno.symlinkSync(".env.keys", dir.path(".env.keys"));
  assert.equal((await dotenv(dir, "set B b --encrypt")).code, 0);
  assert.equal((await dotenv(dir, "set A a")).code, 0);

  Deno.removeSync(dir.path(".env.keys"));
  dir.write(".env.keys", KEYS);
  const cli = cliWith("-R=.env,.env.lock", "-W=.env,.env.lock");
  assert.deepEqual(
    await dotenv(dir, "set C c --encrypt -q --keys-file .env.keys", { cli }),
    success(),
  );
  const { A, B, C } = valuesIn(dir);
  assert.deepEqual([A, B, C], ["a", "b", "c"]);
});

/** An editor that adds a line. */
const env = { EDITOR: "echo TOKEN=hunter2 >>" };

Deno.test("to edit, a file with a public key is an encrypted file", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder({ ".env": `${PUBLIC}A=1\n`, ".env.keys": KEYS });
  assert.deepEqual(await dotenv(dir, "edit", { env }), success());
  assert.match(dir.read(".env"), /^A=1\nTOKEN='encrypted:/m);
  assert.equal(valuesIn(dir).TOKEN, "hunter2");
});

Deno.test("edit refuses a stale public key, as encrypt does", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder({ ".env": `${PUBLIC}A=1\n` });
  const refused = await dotenv(dir, "edit", { env });
  assert.deepEqual(refused, await dotenv(dir, "encrypt"));
  assert.deepEqual([refused.code, dir.read(".env")], [1, `${PUBLIC}A=1\n`]);
  assert.deepEqual(await dotenv(dir, "edit --public-only", { env }), success());
  assert.doesNotMatch(dir.read(".env"), /hunter/);
  assert.equal(valuesIn(dir).TOKEN, "hunter2");
});

Deno.test("edit mentions encrypt after it has saved a new file", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder();
  const { code, stderr } = await dotenv(dir, "edit --mode ci", { env });
  assert.equal(code, 0);
  assert.match(stderr, /dotenv encrypt -f \.env\.ci\n$/);
  assert.deepEqual(await dotenv(dir, "edit --mode ci", { env }), success());
});

Deno.test("edit opens a file whose public key is only a placeholder", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder({ ".env": "DOTENV_PUBLIC_KEY=your-key\n" });
  assert.deepEqual(await dotenv(dir, "edit", { env }), success());
  assert.match(dir.read(".env"), /TOKEN=hunter2/);
});

Deno.test("set says nothing of a public key among encrypted ones", async () => {
  using dir = new Folder({
    ".env":
      "# @defaultSensitive=false\n# ---\nTOKEN=x\nPORT=1 # @public\nHOST=a",
    ".env.example": "HOST= # @public\nNEW= # @public",
  });
  await dotenv(dir, "encrypt");
  for (const key of ["PORT", "HOST", "NEW"]) {
    assert.deepEqual(await dotenv(dir, `set ${key} 2`), success());
    assert.match(dir.read(".env"), new RegExp(`^${key}=2\\b`, "m"));
  }
  assert.match((await dotenv(dir, "set OTHER 2")).stderr, /--encrypt/);
});

Deno.test("no message names a reference inside an encrypted value", async () => {
  using dir = new Folder({ ".env": "A=x${HUNTER}\nB=y${HUNTER:?}" });
  await dotenv(dir, "encrypt");
  const { stdout } = await dotenv(dir, "check");
  assert.match(
    stdout,
    /A refers to a variable[^]*B needs a value for a variable/,
  );
  assert.doesNotMatch(stdout, /HUNTER/);
});
