// `guard --install` beside the real hook managers.

import assert from "node:assert/strict";
import { dotenv, type Folder, outcome } from "../testdata/helpers.ts";
import { BIN, commandOf, installed, setUp } from "./project.ts";

const install = (dir: Folder) =>
  dotenv(dir, "guard --install", { cli: ["node_modules/.bin/x-dotenv"] });

/** A secret is refused, and a harmless change is not. */
async function checkCommits(dir: Folder): Promise<void> {
  const script =
    "git add a.env && git -c user.name=t -c user.email=t@example.com commit -m a";
  for (
    const [text, refused] of [["TOKEN=1", true], ["PORT=1", false]] as const
  ) {
    dir.write("a.env", text);
    const { code, stdout, stderr } = await outcome(
      dir.spawn(["sh", "-c", script], { clearEnv: false }),
    );
    assert.deepEqual(
      [code !== 0, /TOKEN is a secret/.test(stdout + stderr)],
      [refused, refused],
      stdout + stderr,
    );
  }
}

Deno.test("under husky, the guard goes into the user's own hook", async () => {
  using dir = await installed();
  await setUp(dir, "git", "init");
  dir.write(".husky/pre-commit", "true\n");
  assert.match((await install(dir)).stderr, /husky is not set up/);
  await setUp(dir, `${BIN}/husky`);
  const { code, stdout, stderr } = await install(dir);
  assert.deepEqual([code, stdout], [
    1,
    "npx x-dotenv guard || exit 1 # dotenv guard\n",
  ]);
  assert.match(stderr, /\.husky\/pre-commit exists/);
  dir.write(".husky/pre-commit", `${stdout}true\n`);
  assert.equal((await install(dir)).code, 0);

  Deno.removeSync(dir.path(".husky/pre-commit"));
  assert.equal((await install(dir)).code, 0);
  assert.equal(dir.read(".husky/pre-commit"), `#!/bin/sh\n${stdout}`);
  await setUp(dir, `${BIN}/husky`);
  await checkCommits(dir);
});

Deno.test("under lefthook, the guard is a job in its settings", async () => {
  using dir = await installed();
  await setUp(dir, "git", "init");
  dir.write(
    "lefthook.yml",
    "pre-push:\n  jobs:\n    - run: npx x-dotenv guard\n",
  );
  const { code, stdout } = await install(dir);
  assert.equal(code, 1);
  dir.write("lefthook.yml", stdout);
  assert.match((await install(dir)).stderr, /lefthook is not set up/);
  // Not in package.json: its install script would put hooks into this repository.
  await setUp(dir, await commandOf("lefthook@2.2.4"), "install");
  assert.equal((await install(dir)).code, 0);
  await checkCommits(dir);
});
