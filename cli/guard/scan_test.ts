import assert from "node:assert/strict";
import {
  dotenv,
  type Files,
  Folder,
  success,
  utf16,
  WINDOWS,
} from "../../testdata/helpers.ts";

class Repository extends Folder {
  async git(...args: string[]): Promise<number> {
    const identity = [
      "-c",
      "user.name=test",
      "-c",
      "user.email=test@example.com",
    ];
    return (await this.run(["git", ...identity, ...args])).code;
  }

  async stage(files: Files): Promise<void> {
    await this.git("init");
    for (const [name, data] of Object.entries(files)) this.write(name, data);
    assert.equal(await this.git("add", "-f", "--", ...Object.keys(files)), 0);
  }

  /** Each finding as `path:line KEY`. */
  async guard(flags = ""): Promise<string[]> {
    const { code, stdout, stderr } = await dotenv(this, `guard ${flags}`);
    assert.deepEqual([code, stdout], [stderr ? 1 : 0, ""]);
    assert.doesNotMatch(stderr, /hunter|[\da-f]{64}/);
    return stderr.split("\n").filter(Boolean).map((line) =>
      `${/^dotenv: (.*?:\d+): /.exec(line)?.[1] ?? line} ${
        /\b[A-Z][A-Z_]+\b/.exec(line) ?? ""
      }`.trim()
    );
  }
}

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

Deno.test("dotenv guard --install writes a hook, but over no other", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Repository({ "it's.example": "MINE= # @sensitive" });
  assert.match(
    (await dotenv(dir, "guard")).stderr,
    /guard needs git, and a repository/,
  );
  await dir.stage({ ".env": "MINE=1" });
  await dir.git("config", "core.hooksPath", "my hooks");
  for (const _ of [1, 2]) {
    assert.equal(
      (await dotenv(dir, "guard --install --schema it's.example")).code,
      0,
    );
  }
  assert.equal(await dir.git("commit", "-m", "no"), 1);
  await dir.stage({ ".env": "MINE=" });
  assert.equal(await dir.git("commit", "-m", "yes"), 0);

  dir.write("my hooks/pre-commit", "other");
  const { code, stdout } = await dotenv(dir, "guard --install");
  assert.deepEqual([code, dir.read("my hooks/pre-commit")], [1, "other"]);
  assert.match(stdout, / guard \|\| exit 1/);
});
