import assert from "node:assert/strict";
import { parse } from "../mod.ts";
import {
  collector,
  everything,
  failure,
  Folder,
  printed,
  testBoth,
} from "../testdata/helpers.ts";
import { Random } from "../testdata/random.ts";
import { decrypt, encrypt, generateKeyPair } from "./mod.ts";

const { publicKey, privateKey } = generateKeyPair();
const other = generateKeyPair().privateKey;
const seal = (text: string) => encrypt(text, publicKey);

Deno.test("decrypt(encrypt(x)) is x", () => {
  const random = new Random(3);
  for (let i = 0; i < 40; i++) {
    const text = random.text(8);
    assert.equal(decrypt(seal(text), `${other}, ${privateKey}`), text);
  }
  assert.notEqual(seal("a"), seal("a"));
});

Deno.test("decrypt() refuses any altered or cut value", async () => {
  const value = seal("hunter2");
  const altered = [
    value.slice(10),
    `${value} `,
    value.slice(0, -4),
    "encrypted:",
  ];
  for (let at = 10; at < value.length; at += 3) {
    altered.push(
      value.slice(0, at) + (value[at] === "A" ? "B" : "A") +
        value.slice(at + 1),
    );
  }
  for (const text of altered) {
    assert.equal(
      (await failure(() => decrypt(text, privateKey))).code,
      "decrypt",
    );
  }
  assert.throws(() => decrypt(value, other), /key is wrong/);
  for (const key of ["", "xyz", "0".repeat(64), "f".repeat(64)]) {
    assert.throws(() => decrypt(value, key), /64 hex digits/);
  }
  assert.throws(() => decrypt(value, undefined as never), TypeError);
});

Deno.test("encrypt() refuses a bad key, and text that it would change", () => {
  for (const key of [privateKey, `02${"0".repeat(64)}`, undefined]) {
    assert.throws(() => encrypt("a", key!), /^TypeError.*public key/);
  }
  for (const text of ["\ud800", "\0", 1]) {
    assert.throws(() => seal(text as string), TypeError);
  }
});

testBoth("decrypts, and expands unless in single quotes", async (load) => {
  const text = String.raw`$H \$H \n $(echo x)`;
  using dir = new Folder({
    ".env": `R=<$S>\nS='${seal(text)}'\nU=${seal(text)}\nD="${seal(text)}"\nH=${
      seal("h")
    }`,
  });
  const expanded = String.raw`h $H \n $(echo x)`;
  assert.deepEqual(await load({ dir: dir.root, privateKey, commands: true }), {
    R: `<${text}>`,
    S: text,
    U: expanded,
    D: expanded,
    H: "h",
  });
  assert.equal(
    (await load({ dir: dir.root, privateKey, expand: false })).U,
    text,
  );
  assert.match(parse(dir.read(".env")).H!, /^encrypted:/);
});

testBoth("finds the key: option, environment, then keys file", async (load) => {
  const A = `A='${seal("a")}'`;
  using dir = new Folder({
    ".env.prod": A,
    named: `DOTENV_PUBLIC_KEY_PROD=x\n${A}`,
  });
  const read = async (path: string, more = {}) =>
    (await load({ dir: dir.root, path, ...more })).A;
  assert.equal(
    await read(".env.prod", { env: { DOTENV_PRIVATE_KEY: privateKey } }),
    "a",
  );
  dir.write(
    ".env.keys",
    `DOTENV_PRIVATE_KEY=${other}\nDOTENV_PRIVATE_KEY_PROD="${privateKey}"`,
  );
  assert.deepEqual([await read(".env.prod"), await read("named")], ["a", "a"]);
  const env = { DOTENV_PRIVATE_KEY_PROD: other };
  assert.equal(await read("named", { env, privateKey }), "a");
  await failure(() => read("named", { privateKey: other }));
});

testBoth(
  "names the key that it cannot decrypt, and exports nothing",
  async (load) => {
    const value = seal("hunter2");
    using dir = new Folder();
    for (
      const [text, key] of [[value, undefined], [value, other], [
        value.slice(0, -8),
        privateKey,
      ]]
    ) {
      dir.write(".env", `A=1\nB=${text}`);
      const env = {};
      const error = await failure(() =>
        load({ dir: dir.root, env, export: true, privateKey: key })
      );
      assert.deepEqual([error.code, error.key, error.line, env], [
        "decrypt",
        "B",
        2,
        {},
      ]);
      assert.doesNotMatch(everything(error), /hunter|[\da-f]{64}|encrypted:B/);
    }
    dir.write(".env", `B=${seal("a${hunter2}")}`);
    const { warnings, onWarning } = collector();
    await load({ dir: dir.root, privateKey, onWarning });
    assert.match(warnings[0]!.message, /B refers to a variable/);
  },
);

testBoth(
  "does not decrypt what loses, or export the private key",
  async (load) => {
    const value = seal("a");
    using dir = new Folder({ ".env": `A=${value}\nB=${value}\nB=2` });
    assert.deepEqual(await load({ dir: dir.root, env: { A: "e" } }), {
      A: "e",
      B: "2",
    });

    dir.write(".env.keys", `DOTENV_PRIVATE_KEY=${privateKey}`);
    // As if --env-file had run first.
    const env = { A: value };
    await load({
      dir: dir.root,
      path: [".env", ".env.keys"],
      env,
      export: true,
    });
    assert.deepEqual(env, { A: "a", B: "2" });
  },
);

Deno.test("/load decrypts, with permission for either place of the key", async () => {
  using dir = new Folder({
    ".env": `A=${seal("1")}`,
    ".env.keys": `DOTENV_PRIVATE_KEY=${privateKey}`,
  });
  const code = 'import "@x/dotenv/load"; console.log(Deno.env.get("A"));';
  const env = { DOTENV_PRIVATE_KEY: privateKey };
  const run = (flags: string) => dir.deno(code, flags.split(" "), env);
  assert.equal(
    printed(await run("--allow-read=.env,.env.keys --allow-env=A")),
    1,
  );
  assert.equal(
    printed(await run("--allow-read=.env --allow-env=A,DOTENV_PRIVATE_KEY")),
    1,
  );
  assert.match(
    (await run("--allow-read=.env --allow-env=A")).stderr,
    /grant --allow-env=DOTENV_PRIVATE_KEY or --allow-read=\.env\.keys/,
  );
});

testBoth(
  "uses a curve that it is given, and never shows its error",
  async (load) => {
    using dir = new Folder({
      ".env": `A=${seal("a")}`,
      "env.config.json": '{ "p": { "curve": {} } }',
    });
    const curve = {
      getSharedSecret(key: Uint8Array): Uint8Array {
        throw new Error(`hunter ${key.toHex()}`);
      },
    };
    const options = { dir: dir.root, privateKey, curve };
    for (
      const action of [
        () => load(options),
        () => decrypt(seal("a"), privateKey, { curve }),
      ]
    ) {
      const error = await failure(action);
      assert.equal(error.code, "decrypt");
      assert.doesNotMatch(everything(error), /hunter|[\da-f]{64}/);
    }
    const empty = { getSharedSecret: () => new Uint8Array() };
    await assert.rejects(
      load({ ...options, curve: empty }),
      /TypeError.*"curve"/,
    );
    const bad = { curve: {} as typeof curve };
    await assert.rejects(load(bad), /TypeError.*"curve".*@noble\/curves/);
    assert.throws(() => decrypt(seal("a"), privateKey, bad), TypeError);
    await assert.rejects(
      load({ dir: dir.root, profile: "p" }),
      /"curve".*in code/,
    );
  },
);
