import assert from "node:assert/strict";
import { loadSync, parse } from "../../mod.ts";
import {
  CLI,
  dotenv,
  Folder,
  outcome,
  success,
} from "../../testdata/helpers.ts";

const PLAIN = "A=1 # c\nB='$A'\nC=${A}x\nD=\"$A\\n\"\n";
const VALUES = ["1", "$A", "1x", "1\n"];

function opened(dir: Folder, options = {}): unknown[] {
  const { A, B, C, D } = loadSync({ dir: dir.root, env: {}, ...options });
  return [A, B, C, D];
}

const keysIn = (dir: Folder) =>
  parse(dir.read(".env.keys")).DOTENV_PRIVATE_KEY!.split(",");

Deno.test("dotenv rotate gives a new key, and keeps the old ones after it", async () => {
  using dir = new Folder({ ".env": PLAIN });
  await dotenv(dir, "encrypt");
  dir.write("old", dir.read(".env"));
  const [old] = keysIn(dir);
  const { code, stderr } = await dotenv(dir, "rotate");
  assert.equal(code, 0);
  assert.match(stderr, /4 values.*\nDeploy.*\n.*change the secrets themselves/);
  assert.doesNotMatch(stderr, /[\da-f]{64}/);
  const [privateKey, ...rest] = keysIn(dir);
  assert.deepEqual(rest, [old]);
  assert.deepEqual(opened(dir, { privateKey }), VALUES);
  assert.deepEqual(opened(dir, { path: "old" }), VALUES);
  assert.throws(() => opened(dir, { privateKey: old }), { code: "decrypt" });

  // With the key in the environment alone, which the first to finish makes stale.
  Deno.removeSync(dir.path(".env.keys"));
  const env = { DOTENV_PRIVATE_KEY: privateKey! };
  const runs = await Promise.all(
    [1, 2, 3].map(() => dotenv(dir, "rotate", { env })),
  );
  assert.deepEqual(runs.map(({ code }) => code), [0, 0, 0]);
  assert.deepEqual(opened(dir, { privateKey: keysIn(dir)[0] }), VALUES);
  assert.equal(keysIn(dir).at(-1), privateKey);
});

Deno.test("dotenv rotate leaves a file that opens, when it is killed", async () => {
  using dir = new Folder({ ".env": PLAIN });
  await dotenv(dir, "encrypt");
  for (const cue of [".env.lock", ".env.keys.lock", ".env.keys"]) {
    using watcher = Deno.watchFs(dir.root, { recursive: false });
    const child = dir.spawn([...CLI, "rotate"]);
    for await (const { kind, paths } of watcher) {
      if (kind !== "access" && paths.includes(dir.path(cue))) break;
    }
    await Promise.try(() => child.kill("SIGKILL")).catch(() => {});
    await outcome(child);
    assert.deepEqual(opened(dir), VALUES);
  }
});

Deno.test("dotenv rotate changes nothing unless every value opens", async () => {
  using dir = new Folder({ a: PLAIN, b: PLAIN, plain: PLAIN });
  await dotenv(dir, "encrypt -f a -f b");
  dir.write("b", `${dir.read("b")}E=encrypted:x`);
  const all = () => ["a", "b", ".env.keys"].map((name) => dir.read(name));
  const before = all();
  for (
    const [file, message] of [
      ["b", /E cannot be/],
      ["plain", /nothing in it/],
      ["no", /no such/],
    ] as const
  ) {
    const { code, stderr } = await dotenv(dir, `rotate -f a -f ${file}`);
    assert.deepEqual([code, all()], [1, before]);
    assert.match(stderr, message);
  }
});

Deno.test("one keys file serves a monorepo", async () => {
  using dir = new Folder({ "a/.env": PLAIN, "b/.env": PLAIN });
  for (
    const args of [
      "encrypt -f a/.env -f b/.env",
      "rotate -f a/.env",
      "set E e --encrypt -f b/.env",
    ]
  ) {
    assert.equal((await dotenv(dir, `${args} --keys-file keys`)).code, 0);
  }
  assert.throws(() => dir.read("a/.env.keys"));
  assert.deepEqual(
    opened(dir, { dir: dir.path("a"), keysFile: "../keys" }),
    VALUES,
  );
  assert.deepEqual(
    await dotenv(dir, "get E -f b/.env --keys-file keys"),
    success("e\n"),
  );
  const env = { DOTENV_CONFIG_PATH: "b/.env", DOTENV_CONFIG_KEYS_FILE: "keys" };
  const code = 'import "@x/dotenv/load"; console.log(Deno.env.get("E"));';
  assert.deepEqual(
    await dir.deno(code, ["--allow-read=b/.env,keys", "-E"], env),
    success("e\n"),
  );
  assert.match(
    (await dotenv(dir, "encrypt -f ./keys --keys-file keys")).stderr,
    /holds the private keys/,
  );
});

Deno.test("files that share a pair and are rotated together share the new one", async () => {
  using dir = new Folder({ "a/.env": "A=1", "b/.env": "A=2" });
  const both = "-f a/.env -f b/.env --keys-file keys";
  const publicKeys = () =>
    new Set(
      ["a", "b"].map((name) =>
        dir.read(`${name}/.env`).split("PUBLIC_KEY=")[1]
      ),
    );
  await dotenv(dir, `encrypt ${both}`);
  const { stderr } = await dotenv(dir, `rotate ${both}`);
  assert.deepEqual([stderr.match(/is first/g)!.length, publicKeys().size], [
    2,
    1,
  ]);
  const env = { DOTENV_PRIVATE_KEY: /[\da-f]{64}/.exec(dir.read("keys"))![0] };
  assert.equal((await dotenv(dir, "get A -f a/.env", { env })).stdout, "1\n");

  await dotenv(dir, "rotate -f a/.env --keys-file keys");
  assert.match(
    (await dotenv(dir, `rotate ${both}`)).stderr,
    /one of the first 2/,
  );
  assert.equal(publicKeys().size, 2);
});

Deno.test("dotenv rotate tells of a new key, even if a later file fails", async () => {
  using dir = new Folder({ "a/.env": "A=1", "b/.env": "A=2" });
  await dotenv(dir, "encrypt -f a/.env -f b/.env");
  dir.write("b/.env.lock", "");
  const { code, stderr } = await dotenv(dir, "rotate -f a/.env -f b/.env");
  assert.equal(code, 1);
  assert.match(stderr, /a.\.env: 1 value encrypted again.*cannot lock/s);
});
