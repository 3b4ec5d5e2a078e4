import assert from "node:assert/strict";
import { dotenv, Folder, WINDOWS } from "../../testdata/helpers.ts";
import type { Finding } from "../check/finding.ts";

const MODE = "--mode production";

/** As a colleague has it: with the key of `.env`, but not production's. */
async function colleague(): Promise<Folder> {
  const dir = new Folder({
    ".env": "DEV=1\nURL=http://${HOST:?}:${PORT}\nPLAIN=x",
    ".env.production": "HOST=db\nPORT=80",
    "schema.js":
      'export default { PORT: "port", URL: URL, DEV: Number, PLAIN: String };',
  });
  await dotenv(dir, "encrypt -f .env.production --keys-file prod.keys");
  await dotenv(dir, "encrypt DEV");
  return dir;
}

async function check(dir: Folder, flags: string, env = {}) {
  const args = `check ${MODE} --schema schema.js --format json ${flags}`;
  const { code, stdout } = await dotenv(dir, args, { env });
  const { faults, notes }: Record<string, Finding[]> = JSON.parse(stdout);
  assert.equal(code, faults!.length > 0 ? 1 : 0);
  assert.doesNotMatch(stdout, /not-decrypted-/);
  return {
    faults: faults!.map(({ key, code }) => `${key} ${code}`),
    notes: notes!.filter(({ code }) => code === "not-decrypted"),
    stdout,
  };
}

Deno.test("check --no-decrypt checks all that needs no key, and says what it did not", async () => {
  using dir = await colleague();
  const passed = await check(dir, "--no-decrypt --required HOST");
  assert.deepEqual([passed.faults, passed.notes.length], [[], 1]);
  assert.match(passed.notes[0]!.message, /^4 values \(3 encrypted, and 1 /);

  const plain = await check(dir, "");
  assert.ok(plain.faults.includes("HOST decrypt"));
  assert.equal(plain.stdout.match(/--no-decrypt/g)!.length, 1);
  assert.deepEqual(plain.notes, []);

  // A variable wins over ciphertext, and so is checked.
  const failed = await check(dir, "--no-decrypt --required GONE", {
    PORT: "x",
  });
  assert.deepEqual(failed.faults, ["GONE missing-key", "PORT invalid-env"]);

  const text = dir.read(".env.production");
  dir.write(".env.production", text.replace(/(HOST='.{40})[^']+/, "$1"));
  assert.deepEqual((await check(dir, "--no-decrypt")).faults, ["HOST decrypt"]);
});

Deno.test("explain needs a key only to reveal", async () => {
  using dir = await colleague();
  const shown = async (flags: string) =>
    (await dotenv(dir, `explain ${MODE} ${flags}`)).stdout
      .match(/^\w+(?= +\(encrypted\))/gm);
  assert.deepEqual(await shown(""), ["URL", "HOST", "PORT"]);
  assert.equal(await shown("--keys-file prod.keys HOST"), null);
  assert.equal((await dotenv(dir, `explain ${MODE} --reveal`)).code, 1);
  const wrong = { DOTENV_PRIVATE_KEY_PRODUCTION: "1".repeat(64) };
  assert.equal((await dotenv(dir, `explain ${MODE}`, { env: wrong })).code, 1);
  Deno.removeSync(dir.path(".env.keys"));
  assert.deepEqual(await shown(""), ["DEV", "URL", "HOST", "PORT"]);
});

Deno.test("check --schema reports an empty key once", async () => {
  using dir = new Folder({
    ".env": "A=",
    ".env.example": "A=\nB=",
    "schema.js": "export default { A: String, B: String };",
  });
  const once = ["A missing-key", "B missing-key"];
  assert.deepEqual((await check(dir, "")).faults, once);
});

Deno.test("an encrypted NAME_FILE stands for NAME only in a field with file", async () => {
  using dir = new Folder({
    ".env": "A_FILE=/a\nB_FILE=/b",
    "schema.js":
      "export default { A: String, B: { type: String, file: true } };",
  });
  await dotenv(dir, "encrypt");
  assert.deepEqual((await check(dir, "--no-decrypt")).faults, [
    "A invalid-env",
  ]);

  // No key is needed for values that lose.
  dir.write(".env.keys", "\0");
  const env = { A_FILE: "a", B_FILE: "b" };
  assert.equal((await dotenv(dir, "explain", { env })).code, 0);
});

Deno.test("no command runs once a value is left encrypted", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder({
    ".env": 'W=$(echo >> ran)\nTOKEN=t\nX=$(echo "$TOKEN" >> ran)',
    "schema.js": "export default { X: Number };",
    ran: "",
  });
  await dotenv(dir, "encrypt TOKEN --keys-file away");
  const { stdout, stderr } = await dotenv(dir, "explain --commands");
  assert.match(stderr, /a command was not run/);
  assert.deepEqual(stdout.match(/^\w+(?= +\(enc)/gm), ["W", "TOKEN", "X"]);
  const { faults, notes } = await check(dir, "--no-decrypt --commands");
  assert.deepEqual([faults, dir.read("ran")], [[], ""]);
  assert.match(notes[0]!.message, /^3 values .* command, which was not run/);

  // With the key, or with a variable in its place, nothing is left encrypted.
  await dotenv(dir, "explain --commands --keys-file away");
  await dotenv(dir, "explain --commands", { env: { TOKEN: "own" } });
  assert.equal(dir.read("ran"), "\nt\n\nown\n");
});

Deno.test("ciphertext that is overridden is left encrypted, and checked, too", async () => {
  using dir = new Folder({ ".env": "A=1", "schema.js": "export default {};" });
  await dotenv(dir, "encrypt --keys-file away");
  dir.write(".env.production", "A=${A}:x");
  assert.deepEqual((await check(dir, "--no-decrypt")).faults, []);
  dir.write(".env", "A=encrypted:cut");
  dir.write(".env.production", "A=plain");
  assert.deepEqual((await check(dir, "--no-decrypt")).faults, ["A decrypt"]);
});

Deno.test("--no-decrypt is advised only for want of a key", async () => {
  using dir = new Folder({
    ".env": "A=encrypted:cut\nB=${N:?}",
    ".env.keys": `DOTENV_PRIVATE_KEY=${"1".repeat(64)}`,
    "schema.js": "export default {};",
  });
  const { faults, stdout } = await check(dir, "");
  assert.deepEqual(faults, ["A decrypt", "B required-reference"]);
  assert.doesNotMatch(stdout, /--no-decrypt/);
});

Deno.test("explain says that a command was not run only if one was not", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder({ ".env": "W=$(echo >> ran)\nTOKEN=t", ran: "" });
  await dotenv(dir, "encrypt TOKEN --keys-file away");
  dir.write(".env.production", "TOKEN=${TOKEN}:x");
  const { stdout, stderr } = await dotenv(dir, `explain --commands ${MODE}`);
  assert.match(stdout, /^TOKEN +\(encrypted\)/m);
  assert.deepEqual([stderr, dir.read("ran")], ["", "\n"]);
});
