// What /compat adds to dotenv. tools/compat_test.ts compares it with the real one.

import assert from "node:assert/strict";
import { dotenv, Folder, printed, utf16 } from "../testdata/helpers.ts";
import { config } from "./mod.ts";

Deno.test("config() reads UTF-16", () => {
  using dir = new Folder({ ".env": utf16("\ufeffA=é") });
  const result = config({ path: dir.path(".env"), processEnv: {} });
  assert.deepEqual(result, { parsed: { A: "é" } });
});

Deno.test("config() decrypts, and throws if it cannot", async () => {
  using dir = new Folder({ ".env": "A=1" });
  await dotenv(dir, "encrypt");
  const path = [dir.path(".env"), dir.path(".env.keys")];
  // As `node --env-file` leaves it.
  const processEnv: Record<string, string> = {
    A: /encrypted:[^']+/.exec(dir.read(".env"))![0],
  };
  config({ path, processEnv });
  assert.deepEqual([processEnv.A, processEnv.DOTENV_PRIVATE_KEY], [
    "1",
    undefined,
  ]);
  Deno.removeSync(dir.path(".env.keys"));
  assert.throws(() => config({ path, processEnv: {} }), { code: "decrypt" });
});

Deno.test("config() needs no key for a value that loses", async () => {
  using dir = new Folder({ ".env": "A=1", plain: "A=plain\nB=b" });
  await dotenv(dir, "encrypt");
  Deno.removeSync(dir.path(".env.keys"));
  const [secret, plain] = [dir.path(".env"), dir.path("plain")];
  const run = (
    path: string[],
    processEnv: { A?: string },
    override = false,
  ) => {
    const { parsed } = config({ path, processEnv, override });
    return [parsed!.A!.slice(0, 10), processEnv.A];
  };
  assert.deepEqual(run([secret], { A: "ci" }), ["ci", "ci"]);
  assert.deepEqual(run([secret], { A: "" }), ["", ""]);
  assert.deepEqual(run([plain, secret], {}), ["plain", "plain"]);
  assert.deepEqual(run([secret, plain], {}, true), ["plain", "plain"]);
  const untouched = {};
  assert.throws(() => run([secret, plain], untouched), { code: "decrypt" });
  assert.throws(() => run([secret], { A: "ci" }, true), { code: "decrypt" });
  assert.deepEqual(untouched, {});
});

Deno.test("/config warns of a skipped line, and prints nothing else", async () => {
  using dir = new Folder({ ".env": "A=1\noops" });
  const { stdout, stderr } = await dir.deno('import "@x/dotenv/config";', [
    "-RE",
  ]);
  assert.match(
    stdout + stderr,
    /^\.env:2: this line is not KEY=value[^\n]*\n$/,
  );
});

Deno.test("/config needs only its file and its keys", async () => {
  using dir = new Folder({ ".env": "A=1" });
  const code = 'import "@x/dotenv/config"; console.log(Deno.env.get("A"));';
  const grants = ["--allow-read=.env", "--allow-env=A"];
  assert.equal(printed(await dir.deno(code, grants)), 1);
});

Deno.test("/config heeds DOTENV_CONFIG_MUST_EXIST", async () => {
  using dir = new Folder();
  const { code, stderr } = await dir.deno(
    'import "@x/dotenv/config";',
    ["-RE"],
    {
      DOTENV_CONFIG_MUST_EXIST: "true",
    },
  );
  assert.deepEqual([code, stderr.includes(dir.path(".env"))], [1, true]);
});
