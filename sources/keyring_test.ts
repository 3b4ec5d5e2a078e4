import assert from "node:assert/strict";
import { load } from "../mod.ts";
import { encrypt, generateKeyPair, type KeyPair } from "../secrets/mod.ts";
import {
  CLI,
  dotenv,
  failure,
  Folder,
  success,
  WINDOWS,
} from "../testdata/helpers.ts";
import { Repository } from "../testdata/repository.ts";

const [a, b, foreign] = [1, 2, 3].map(generateKeyPair) as [
  KeyPair,
  KeyPair,
  KeyPair,
];
const NAME = "DOTENV_PRIVATE_KEY";
const FOREIGN = { [NAME]: foreign.privateKey };

const fileOf = ({ publicKey }: KeyPair, value = "1") =>
  `DOTENV_PUBLIC_KEY=${publicKey}\nA_TOKEN=${encrypt(value, publicKey)}\n`;

/** As dotenvx leaves two files that share a keys file. */
const SHARED = {
  "a/.env": fileOf(a, "hunter1hunter"),
  "b/.env": fileOf(b, "hunter2hunter"),
  keys: `# a\n${NAME}=${a.privateKey}\n\n# b\n${NAME}=${b.privateKey}\n`,
};

Deno.test("any private key in the keys file opens a value", async () => {
  const cases = [
    [fileOf(a), SHARED.keys],
    [fileOf(a), `${NAME}_OTHER=${a.privateKey}`],
    [
      `${fileOf(a)}DOTENV_PUBLIC_KEY_B=${b.publicKey}\nB=${
        encrypt("2", b.publicKey)
      }`,
      `${NAME}=${a.privateKey}\n${NAME}_B=${b.privateKey}`,
    ],
  ] as const;
  for (const [text, keys] of cases) {
    using dir = new Folder({ ".env": text, ".env.keys": keys });
    assert.deepEqual(await dotenv(dir, "get A_TOKEN"), success("1\n"));
    assert.deepEqual(await dotenv(dir, "set C 3 --encrypt"), success());
    assert.equal((await dotenv(dir, "rotate")).code, 0);
    assert.deepEqual(await dotenv(dir, "decrypt"), success());
  }
  using dir = new Folder({
    ".env": fileOf(a),
    ".env.keys": `OTHER=${a.privateKey}`,
  });
  assert.match((await dotenv(dir, "print")).stderr, /no private key; set/);
});

Deno.test("a variable's key that does not fit gives way, with one notice", async () => {
  using dir = new Folder({
    ".env": `${fileOf(a)}B=${encrypt("2", a.publicKey)}`,
    ".env.keys": `${NAME}=${a.privateKey}`,
  });
  const notice =
    /^dotenv: \w+ in the environment does not fit \.env, but \w+ in \.env\.keys does; a server.*\n$/;
  for (const args of ["get B --strict", "check", "set B 3", "explain"]) {
    const { code, stderr } = await dotenv(dir, args, { env: FOREIGN });
    assert.equal(code, 0, args);
    assert.match(stderr, notice);
  }
  assert.deepEqual(
    await dotenv(dir, "get B -q", { env: FOREIGN }),
    success("3\n"),
  );
  for (
    const code of [
      'import "@x/dotenv/load";',
      'import "@x/dotenv/config";',
      'import { load } from "@x/dotenv"; await Promise.all([load(), load({ export: true })]);',
    ]
  ) assert.match((await dir.deno(code, ["-R", "-E"], FOREIGN)).stderr, notice);

  // The plain variable is not tried before the file's own name.
  dir.write(".env.ci", `B=${encrypt("4", b.publicKey)}`);
  dir.write(".env.keys", `${NAME}_CI=${b.privateKey}`);
  assert.deepEqual(
    await dotenv(dir, "get B -f .env.ci", { env: FOREIGN }),
    success("4\n"),
  );
});

Deno.test("if no key fits, the error says where keys were found", async () => {
  using dir = new Folder({
    ".env": fileOf(a),
    ".env.keys": `${NAME}_CI=${b.privateKey}`,
  });
  assert.match(
    (await dotenv(dir, "print", { env: FOREIGN })).stderr,
    /key is wrong.*tried: \w+ in the environment, \w+_CI in \.env\.keys\)\n$/,
  );
  assert.match(
    (await dotenv(dir, "print")).stderr,
    /no private key that fits \(tried: \w+_CI in \.env\.keys\); set DOTENV_PRIVATE_KEY /,
  );
});

Deno.test("where a variable's key fits, the keys file stays unread", async () => {
  using dir = new Folder({ ".env": fileOf(a), ".env.keys": "\0" });
  const env = { [NAME]: a.privateKey };
  assert.deepEqual(await dotenv(dir, "get A_TOKEN", { env }), success("1\n"));
  assert.deepEqual(await dotenv(dir, "set A_TOKEN 2", { env }), success());
  const program = 'import "@x/dotenv/load";';
  const named = { ...env, DOTENV_CONFIG_KEYS_FILE: ".env.keys" };
  assert.deepEqual(
    await dir.deno(program, ["-R=.env", "-E"], named),
    success(),
  );
});

Deno.test("set, edit and rotate lose no line of a shared keys file", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder(SHARED);
  const env = { ...FOREIGN, EDITOR: "sed -i s/^N=1/N=2/" };
  const run = (args: string) =>
    dotenv(dir, `${args} --keys-file keys`, { env });
  for (const args of ["set N 1 --encrypt -f a/.env", "edit -f a/.env"]) {
    assert.equal((await run(args)).code, 0, args);
    assert.equal(dir.read("keys"), SHARED.keys);
  }
  assert.match((await run("rotate -f a/.env")).stderr, /Several lines/);
  assert.equal(
    dir.read("keys").replace(/[\da-f]{64},/, ""),
    SHARED.keys,
  );
  const { stderr } = await run("rotate -f a/.env -f b/.env");
  assert.equal(stderr.match(/new key is first/g)?.length, 2);
  assert.match(
    dir.read("keys"),
    RegExp(`,${a.privateKey}\n\n# b\n.*,${b.privateKey}\n$`),
  );
  assert.equal((await run("get N -f a/.env")).stdout, "2\n");
  assert.doesNotMatch(
    (await run("check -f a/.env -f b/.env")).stdout,
    /retired/,
  );
});

Deno.test("a file that has lost its public key gets that of the key which opens it", async () => {
  using dir = new Folder({
    ".env": `A=${encrypt("1", a.publicKey)}\n`,
    ".env.keys": SHARED.keys,
  });
  await dotenv(dir, "set B 2 --encrypt", { env: FOREIGN });
  assert.ok(dir.read(".env").includes(a.publicKey));
  assert.equal(dir.read(".env.keys"), SHARED.keys);
});

Deno.test("the guard knows every line of a shared keys file", async () => {
  using keys = new Folder({ keys: SHARED.keys });
  using dir = new Repository();
  await dir.commit({ "a/.env": SHARED["a/.env"], "b/.env": SHARED["b/.env"] });
  await dir.stage({ x: `hunter1hunter\nhunter2hunter\n${a.privateKey}` });
  assert.deepEqual(await dir.guard(`--keys-file ${keys.path("keys")}`), [
    "x:1 A_TOKEN",
    "x:2 A_TOKEN",
    `x:3 ${NAME}`,
  ]);
});

Deno.test("a value from another file gets a notice, and rotate keeps its key apart", async () => {
  using dir = new Folder({
    ".env": `${fileOf(a)}P=${encrypt("2", b.publicKey)}\n`,
    ".env.ci": `DOTENV_PUBLIC_KEY_CI=${a.publicKey}\n`,
    ".env.keys": `${NAME}=${a.privateKey}\n${NAME}_CI=${b.privateKey}\n`,
  });
  for (const args of ["check", "set -f .env.ci S s --encrypt", "rotate"]) {
    const { code, stderr } = await dotenv(dir, args);
    assert.equal(code, args === "check" ? 1 : 0, args);
    assert.match(stderr, /in \.env\.keys does not fit \.env/);
  }
  assert.equal(dir.read(".env.keys").split(b.privateKey).length, 2);

  dir.write(".env", `DOTENV_PUBLIC_KEY_CI=${b.publicKey}\n${dir.read(".env")}`);
  assert.match(
    (await dotenv(dir, "rotate")).stderr,
    /remove DOTENV_PUBLIC_KEY_CI\./,
  );
});

Deno.test("a variable's wrong key leads to no prompt, and set to no wait", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder({ ".env": fileOf(a) });
  await dir.run(["mkfifo", ".env.keys"]);
  const named = { ...FOREIGN, DOTENV_CONFIG_KEYS_FILE: ".env.keys" };
  assert.match(
    (await dir.deno('import "@x/dotenv/load";', ["-R=.env", "-E"], named))
      .stderr,
    /key is wrong.*grant --allow-read=\.env\.keys/,
  );
  const how = { env: FOREIGN, cli: ["timeout", "20", ...CLI] };
  assert.equal(
    (await dotenv(dir, "set B 2 --encrypt --public-only", how)).code,
    0,
  );
});

Deno.test("a key from a variable that opens a file is the one to encrypt to", async () => {
  using dir = new Folder({
    ".env": `A=${encrypt("1", a.publicKey)}\n`,
    ".env.keys": `${NAME}=${b.privateKey}`,
  });
  const env = { [NAME]: a.privateKey };
  assert.deepEqual(await dotenv(dir, "set B 2 --encrypt", { env }), success());
  assert.ok(dir.read(".env").includes(a.publicKey));
});

Deno.test("whether a value opens does not depend on the lines above it", async () => {
  const lines = [
    `LOST=${encrypt("1", foreign.publicKey)}`,
    `FINE=${encrypt("2", a.publicKey)}`,
  ];
  for (const order of [lines, lines.toReversed()]) {
    using dir = new Folder({
      ".env": `DOTENV_PUBLIC_KEY=${a.publicKey}\n${order.join("\n")}`,
      ".env.keys": `${NAME}_CI=${a.privateKey}`,
    });
    const { stdout } = await dotenv(dir, "check");
    assert.deepEqual(stdout.match(/(?<=fault: )\w+/g), ["LOST"]);
    const explained = (await dotenv(dir, "explain")).stdout;
    assert.deepEqual(explained.match(/^\w+(?= +\(enc)/gm), ["LOST"]);
  }
});

Deno.test("the guard still tries a file's own name below a value that nothing opens", async () => {
  using dir = new Repository();
  const { publicKey } = foreign;
  await dir.commit({
    ".gitignore": ".env.keys",
    ".env.ci": `DOTENV_PUBLIC_KEY_CI=${publicKey}\nLOST=${
      encrypt("1", publicKey)
    }
B_TOKEN=${encrypt("hunter2hunter", b.publicKey)}`,
  });
  dir.write(".env.keys", `${NAME}_CI=${b.privateKey}`);
  await dir.stage({ x: "hunter2hunter" });
  assert.deepEqual(await dir.guard(), ["x:1 B_TOKEN"]);

  // With no public key, it tries every name.
  await dir.commit({ ".env.ci": dir.read(".env.ci").replace(/.*\n/, "") });
  dir.write(".env.keys", `${NAME}_OTHER=${b.privateKey}`);
  await dir.stage({ y: "hunter2hunter" });
  assert.deepEqual(await dir.guard("--except .env.keys"), ["y:1 B_TOKEN"]);
});

Deno.test(
  "a variable's wrong key is the fault, even if the keys file cannot be read",
  {
    ignore: WINDOWS,
  },
  async () => {
    using dir = new Folder({ ".env": fileOf(a) });
    Deno.symlinkSync(".env.keys", dir.path(".env.keys"));
    const errorWith = (env: Record<string, string>) =>
      failure(() => load({ dir: dir.root, env }));
    const { code, message } = await errorWith(FOREIGN);
    assert.equal(code, "decrypt");
    assert.match(message, /key is wrong.*\.env\.keys: cannot read it/);
    assert.equal((await errorWith({})).code, "unreadable");
  },
);
