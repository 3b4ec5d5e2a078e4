import assert from "node:assert/strict";
import {
  dotenv,
  Folder,
  success,
  utf16,
  WINDOWS,
} from "../../testdata/helpers.ts";
import { Repository } from "../../testdata/repository.ts";

Deno.test("dotenv guard finds secrets in env files, in a first commit", async () => {
  using dir = new Repository();
  await dir.stage({
    ".env.keys": "",
    "a b/é/.env.prod":
      "PORT=3000\nTOKEN=\nDB_PASS=x\nURL=db://u:hunter@h\nNEXT_PUBLIC_KEY=1\nMARKED=1\nFREE_KEY=1",
    "a b/é/.env.example":
      "DB_PASS=hunter\nMARKED= # @sensitive\nFREE_KEY= # @public",
    "app.env.ts": "TOKEN=1",
    "refs.env":
      "TOKEN=${OTHER}\nURL=db://u:$PASS@h\nKEY=$(pass show x)\nPASS=${P:-hunter}",
    "sealed.env":
      "DOTENV_PUBLIC_KEY=02\nTOKEN=encrypted:x\nSTAGE=prod\nPORT=1 # @public",
    "wide.env": utf16("\ufeff\r\nTOKEN=x"),
  });
  // Only the index counts.
  dir.write("wide.env", "");
  assert.deepEqual(await dir.guard(), [
    ".env.keys:1",
    "a b/é/.env.prod:3 DB_PASS",
    "a b/é/.env.prod:4 URL",
    "a b/é/.env.prod:6 MARKED",
    "refs.env:4 PASS",
    "sealed.env:3 STAGE",
    "wide.env:2 TOKEN",
  ]);
});

Deno.test("dotenv guard finds local secrets in added lines of any text", async () => {
  using dir = new Repository({
    ".env":
      "TOKEN=hunter2hunter2\nSTAGE=production\nDB_PASS=change-me\nSHORT_KEY=hunter2\nOWN=hunter3hunter3",
    "schema.js":
      'export default { own: { name: "OWN", type: String, secret: true } };',
  });
  await dotenv(dir, "encrypt");
  await dir.stage({
    ".env.example": "DB_PASS=change-me\n",
    old: "hunter2hunter2\n",
    ".env.test": "KEY=1\n",
  });
  await dir.git("commit", "-m", "first");
  assert.deepEqual(await dotenv(dir, "guard"), success());
  await dir.git("mv", "old", "moved");
  await dir.stage({
    ".env": dir.read(".env"),
    ".env.test": "PORT=1\nKEY=1\n",
    "notes.md": "production change-me hunter2 hunter3hunter3",
    "image": "\x01\x02\0hunter2hunter2",
  });
  assert.deepEqual(await dir.guard(), []);
  assert.deepEqual(await dir.guard("--schema schema.js"), ["notes.md:1 OWN"]);
  await dir.stage({
    ".env.example": "DB_PASS=change-me\nTOKEN=hunter2hunter2",
    "big.js": `${"// filler\n".repeat(50_000)}"hunter2hunter2"`,
    ".gitattributes": "hidden -diff",
    "hidden": "hunter2hunter2",
    "wide.txt": utf16("\ufeffhunter2hunter2"),
    "ci.yml": `key: ${dir.read(".env.keys").split("=")[1]}`,
  });
  const added = [
    ".env.example:2 TOKEN",
    "big.js:50001 TOKEN",
    "ci.yml:1 DOTENV_PRIVATE_KEY",
    "hidden:1 TOKEN",
    "wide.txt:1 TOKEN",
  ];
  assert.deepEqual(await dir.guard(), added);
  assert.deepEqual(
    await dir.guard("--all"),
    [...added, ".env.test:2 KEY", "moved:1 TOKEN"].sort(),
  );
});

Deno.test("a copy of a committed example raises no alarm", async () => {
  const example =
    `UI_PASSWORD=password\nAPI_KEY=hunter7Qx9Lm2\nSALT_KEY=\${BELOW}-x91\nBELOW=k3k3k3k3
URL=postgres://postgres:postgres@h/db\n# OLD_TOKEN=hunter8Qx9Lm2\n`;
  const names =
    "example.env env.example env-example .env.sample .env.example.full docker/.env.dist";
  await Promise.all(
    names.split(" ").map(async (name) => {
      using dir = new Repository();
      await dir.commit({ [name]: example });
      await dir.stage({ ".env": example, "a.md": `${example}k3k3k3k3-x91` });
      dir.write("api/.env", example);
      assert.deepEqual([name, await dir.guard(), await dir.guard("--all")], [
        name,
        [],
        [],
      ]);
    }),
  );
});

Deno.test("dotenv guard searches for the secrets of every untracked env file", async () => {
  using dir = new Repository({
    ".gitignore": ".env*\nvendor/",
    ".env": "WORD_KEY=password\nPHRASE_KEY=correct horse battery",
    ".env.local": "A_KEY=hunter1hunter1\nA_KEY=\nRUN_KEY=$(touch ran)",
    "apps/api/.env": "URL=db://h?password=hunter2hunter2",
    "apps/web/.dev.vars": "C_KEY=hunter3hunter3",
    "sealed/.env": "D_KEY=hunter4hunter4",
    "vendor/.env": "E_KEY=hunter5hunter5",
    "odd.env/": "",
  });
  await dotenv(dir, "encrypt --dir sealed");
  if (!WINDOWS) await dir.run(["mkfifo", "apps/.env"]);
  await dir.stage({
    a: [1, 2, 3, 4, 5].map((n) => `hunter${n}hunter${n}\n`).join("") +
      "password\ncorrect horse battery",
  });
  assert.deepEqual(await dir.guard("--commands"), [
    "a:1 A_KEY",
    "a:2 URL",
    "a:3 C_KEY",
    "a:4 D_KEY",
    "a:7 PHRASE_KEY",
  ]);
  assert.throws(() => dir.read("ran"));
});

Deno.test("dotenv guard refuses what was encrypted, and secrets in comments", async () => {
  using dir = new Repository({
    ".env": "A=1\nB=2\n",
    "prod.conf": "C=3\n",
    "stage": "D=4\n",
  });
  const all = "-f .env -f prod.conf -f stage";
  await dotenv(dir, `encrypt ${all}`);
  const staged = () =>
    Object.fromEntries(
      [".env", "prod.conf", "stage"].map((name) => [name, dir.read(name)]),
    );
  await dir.commit(staged());
  await dotenv(dir, "decrypt -f .env -f stage");
  await dir.stage({
    ...staged(),
    ".env": dir.read(".env").replace("B=2", "B=2 # @public") +
      "# X_TOKEN=hunter2hunter2\n# Y_TOKEN=changeme\n# Token: ask for a new one\n",
    "prod.conf": `${dir.read("prod.conf")}E=5\n`,
    ".dev.vars.prod": "F_KEY=1",
    ".dev.vars.example": "F_KEY=2\nG=encrypted:...",
    "notes.md": `Like this:\n\n${dir.read("prod.conf")}PORT=1`,
  });
  assert.deepEqual((await dir.guard()).map((each) => each.split(" ")[0]), [
    ".dev.vars.prod:1",
    ".env:1",
    ".env:4",
    "prod.conf:3",
    "stage:1",
  ]);
});

Deno.test("concluding a merge adds only what neither parent has", async () => {
  using dir = new Repository({ ".env": "TOKEN=hunter2hunter2" });
  await dir.commit({ a: "1\n" });
  await dir.git("switch", "-c", "other");
  await dir.commit({
    a: "hunter2hunter2\n",
    "b.env": "KEY=1",
    ".env.keys": "",
  });
  await dir.git("switch", "-");
  await dir.commit({ a: "2\n" });
  assert.equal(await dir.git("merge", "other"), 1);
  await dir.stage({ a: "2\nhunter2hunter2\n" });
  assert.deepEqual(await dir.guard(), []);
  await dir.stage({ a: "2\nhunter2hunter2\nnew hunter2hunter2\n" });
  assert.deepEqual(await dir.guard(), ["a:3 TOKEN"]);
});

Deno.test("dotenv guard takes for text what git does, whatever its settings", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Repository({ ".env": "TOKEN=hunter2hunter2" });
  await dir.stage({
    ".gitattributes": "wide diff\nforced diff",
    "forced": "ab\0hunter2hunter2",
    "late": `${"x".repeat(8000)}\0\nhunter2hunter2`,
    "wide": utf16("\ufeffhunter2hunter2"),
    "real/k": "",
  });
  Deno.symlinkSync("real", dir.path("link"));
  const found = ["forced:1 TOKEN", "late:2 TOKEN", "real/k:1", "wide:1 TOKEN"];
  for (const flag of ["", "--all"]) {
    const env = { GIT_LITERAL_PATHSPECS: "1" };
    assert.deepEqual(await dir.guard(`--keys-file link/k ${flag}`, env), found);
  }
});

Deno.test("dotenv guard cuts one key's alarms short, and takes --except", async () => {
  using dir = new Repository({ ".env": "TOKEN=hunter2hunter2" });
  await dir.stage({
    "test/a": "hunter2hunter2\n".repeat(40),
    "x/b.env": "KEY=1",
  });
  const { stderr } = await dotenv(dir, "guard");
  assert.deepEqual(stderr.match(/\S+:\d+|\d+ more for \w+/g), [
    ...[1, 2, 3, 4, 5].map((line) => `test/a:${line}`),
    "x/b.env:1",
    "35 more for TOKEN",
  ]);
  assert.deepEqual(await dir.guard("--except test/"), ["x/b.env:1 KEY"]);
  assert.deepEqual(await dir.guard("--except *.env --except t*/a"), []);
});

Deno.test("the guard tells a password that starts with $ from a reference", async () => {
  using dir = new Repository();
  await dir.stage({
    "prod.env": [
      "DB_PASSWORD=$K9XQ2MZ7PLW4",
      "A_TOKEN=$QWMZPLXK",
      "B_TOKEN=${B_TOKEN-hunter2}",
      "C_TOKEN=hunter2${N:?}",
      "D_TOKEN=$CI_S3_TOKEN",
      "E_TOKEN=${K9XQ2MZ7PLW4}",
      "F_TOKEN=$K9",
      "K9=",
    ].join("\n"),
  });
  assert.deepEqual(await dir.guard(), [
    "prod.env:1 DB_PASSWORD",
    "prod.env:2 A_TOKEN",
    "prod.env:3 B_TOKEN",
    "prod.env:4 C_TOKEN",
  ]);
});

Deno.test("an env file in LFS is an alarm", async () => {
  using dir = new Repository();
  const pointer =
    "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n";
  await dir.stage({ "prod.env": pointer, "logo.png": pointer });
  assert.deepEqual(await dir.guard(), ["prod.env:1 LFS"]);
});

Deno.test("the guard fetches nothing in a partial clone", async () => {
  using origin = new Repository();
  await origin.commit({
    "far/.env.example": "A=1",
    "far/b": "b",
    "old": "1\n2",
  });
  await origin.commit({ "old": "1\n2\n3" });
  await origin.git("config", "uploadpack.allowFilter", "true");
  using dir = new Repository();
  await dir.git(
    "clone",
    "--filter=blob:none",
    "--sparse",
    `file://${origin.root}`,
    ".",
  );
  const objects = async () =>
    (await dir.run(["git", "count-objects", "-v"])).stdout;
  // The old text of "old" is not in the clone either.
  await dir.git("reset", "--soft", "HEAD~");
  await dir.stage({ "a.env": "TOKEN=1" });
  const before = await objects();
  assert.deepEqual(await dir.guard(), ["a.env:1 TOKEN"]);
  assert.deepEqual(await dir.guard("--all"), [
    "a.env:1 TOKEN",
    "far/.env.example:1",
    "far/b:1",
  ]);
  assert.equal(await objects(), before);
});

Deno.test("a secret stays guarded once its file is encrypted and committed", async () => {
  using dir = new Repository({
    ".gitignore": ".env.keys",
    ".env.production":
      "A_TOKEN=hunter1hunter1\nSTAGE=hunter0hunter0\nOPEN_KEY=hunter9hunter9 # @public\nURL=db://u:$DB_PASSWORD@h",
    "apps/api/.env": "B_TOKEN='hunter2$hunter2'",
    "apps/web/.env": "C_TOKEN=hunter3hunter3",
    "theirs/.env": "D_TOKEN=hunter4hunter4",
    ".env.test": "E_TOKEN=hunter5hunter5",
  });
  await dotenv(dir, "encrypt -f .env.production -f apps/api/.env");
  await dotenv(dir, "encrypt -f theirs/.env");
  Deno.removeSync(dir.path("theirs/.env.keys"));
  // Its key is at hand, though not beside it.
  await dotenv(dir, "encrypt -f apps/web/.env --keys-file .env.keys");
  await dir.commit({ ".gitignore": ".env.keys" });
  await dir.git("add", ".");
  await dir.git("commit", "-m", "encrypted");
  await dir.stage({
    "debug.ts": "hunter1hunter1\nhunter2$hunter2\nhunter3hunter3\n" +
      "hunter4hunter4 hunter5hunter5 hunter0hunter0 hunter9hunter9 $DB_PASSWORD",
  });
  const found = [1, 2, 3].map((n) => `debug.ts:${n} ${"ABC"[n - 1]}_TOKEN`);
  assert.deepEqual(await dir.guard(), found);
  assert.deepEqual(await dir.guard("--all --except .env.test"), found);

  // A value that only the index has, and one that only the work tree has.
  await dotenv(dir, "decrypt -f apps/api/.env");
  await dotenv(dir, "set -f .env.production A_TOKEN hunter4hunter4");
  assert.deepEqual(await dir.guard(), [...found, "debug.ts:4 A_TOKEN"]);

  const keys = dir.read(".env.keys");
  Deno.removeSync(dir.path(".env.keys"));
  assert.deepEqual(await dir.guard(), [found[1]]);
  const key = /PRODUCTION=\W*(\w+)/.exec(keys)![1]!;
  for (
    const alarms of [
      await dir.guard("-q", { DOTENV_PRIVATE_KEY_PRODUCTION: key }),
      await dir.guard(`--private-key ${key}`),
    ]
  ) assert.deepEqual(alarms, [found[0], found[1], "debug.ts:4 A_TOKEN"]);
});

Deno.test(
  "dotenv guard --commands runs a command again only with other variables",
  {
    ignore: WINDOWS,
  },
  async () => {
    using dir = new Repository({
      ".env":
        "N=1\nA_KEY=$(echo a >> ran)\nB_KEY=$(echo b >> ran; echo hunter${N}hunter)",
      other: "N=2\nC_KEY=$(echo c >> ran; echo hunter3hunter)",
    });
    await dir.stage({ a: "hunter1hunter\nhunter2hunter\nhunter3hunter" });
    const guard = async (env: Record<string, string>) => {
      dir.write("ran", "");
      return [await dir.guard("--commands", env), dir.read("ran")];
    };
    assert.deepEqual(await guard({ DOTENV_CONFIG_OVERRIDE: "true" }), [
      ["a:1 B_KEY"],
      "a\nb\n",
    ]);
    dir.write(".env.prod", dir.read("other"));
    const env = { DOTENV_CONFIG_MODE: "prod" };
    const [alarms, ran] = await guard(env);
    assert.deepEqual(alarms, ["a:1 B_KEY", "a:2 B_KEY", "a:3 C_KEY"]);
    assert.deepEqual(String(ran).match(/\w/g)!.sort(), [
      "a",
      "a",
      "b",
      "b",
      "c",
    ]);
  },
);

Deno.test("dotenv guard opens a file with the keys file that is named", async () => {
  using keys = new Folder();
  const flag = `--keys-file ${keys.path("keys")}`;
  using dir = new Repository({ ".env.prod": "A_TOKEN=hunter$K8_Q7!hunter" });
  await dotenv(dir, `encrypt -f .env.prod ${flag}`);
  await dir.commit({ ".env.prod": dir.read(".env.prod") });
  await dir.stage({ a: "hunter$K8_Q7!hunter" });
  assert.deepEqual(await dir.guard(), []);
  assert.deepEqual(await dir.guard(flag), ["a:1 A_TOKEN"]);
});

Deno.test("a variable takes no secret away from a script that reads another", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Repository({
    ".env": "STAGE=dev\nA_KEY=$(sh vault)",
    ".env.prod": "STAGE=prod",
    vault: "echo hunter2-$STAGE",
  });
  await dir.stage({ a: "hunter2-prod\nhunter2-dev" });
  const env = { DOTENV_CONFIG_MODE: "prod", DOTENV_CONFIG_PATH: "./.env" };
  assert.deepEqual(await dir.guard("--commands", env), [
    "a:1 A_KEY",
    "a:2 A_KEY",
  ]);
});

Deno.test("an alarm over a setting names its files, and the mark that ends it", async () => {
  const files = [".env", "api/.env.production"];
  using dir = new Repository({ ".gitignore": ".env.keys" });
  for (const name of files) dir.write(name, "SORT_KEY=created_at\n");
  await dotenv(dir, `encrypt -f ${files.join(" -f ")}`);
  await dir.commit(Object.fromEntries(files.map((f) => [f, dir.read(f)])));
  await dir.stage({ "q.sql": "order by created_at" });
  const { code, stderr } = await dotenv(dir, "guard --dir ..", {
    folder: "api",
  });
  assert.equal(code, 1);
  assert.match(
    stderr,
    /^dotenv: q\.sql:1: .*SORT_KEY, from \.env and api\/\.env\.production;.*"# @public".*staged\n$/,
  );
  for (const name of files) dir.write(name, `# @public\n${dir.read(name)}`);
  assert.deepEqual(await dir.guard(), ["q.sql:1 SORT_KEY"]);
  await dir.git("add", ...files);
  assert.deepEqual(await dir.guard(), []);

  await dir.stage({ key: /[\da-f]{64}/.exec(dir.read(".env.keys"))![0] });
  assert.doesNotMatch((await dotenv(dir, "guard")).stderr, /^$|@public/);
});

Deno.test("dotenv guard reads a skipped line as it reads a comment, JSON members too", async () => {
  const pem = ["-----BEGIN", "PRIVATE KEY-----\\nQUJD\\n"].join(" ");
  const harmless =
    '  "user": "administrator1",\n  "token": "your-token-here",\n' +
    '  "secret": "from2example",\n  "token_uri": "https://example.com/token"\n}\n[db]\nset -a\n';
  using dir = new Repository();
  await dir.commit({
    ".env.example": 'CREDS={\n  "secret": "from2example"\n}',
  });
  await dir.stage({
    ".env":
      `CREDS={\n  "password": "hunter2hunter2",\n  "private_key": "${pem}",\n${harmless}`,
    ".env.old":
      'OPTS=\n# e.g. {"key": "feature-flag-1"}\nA.B_TOKEN=hunter4hunter4',
  });
  assert.deepEqual(await dir.guard("--dialect std"), [
    ".env:2",
    ".env:3",
    ".env.old:3",
  ]);
  assert.deepEqual(await dir.guard(), [
    ".env:2",
    ".env:3",
    ".env.old:3 B_TOKEN",
  ]);
});
