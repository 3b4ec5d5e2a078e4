import assert from "node:assert/strict";
import { dotenv, Folder, latin1, success } from "../../testdata/helpers.ts";
import type { Finding } from "./finding.ts";

function brief(findings: Finding[]): string[] {
  return findings.map(({ path, line, code }) => `${path}:${line} ${code}`);
}

Deno.test("dotenv check reports every fault in one run", async () => {
  using dir = new Folder({
    ".env":
      "A=$B\nB=$A\nhunter2\nC=${N:?}\nWON=pa$hunter2\nPORT=hunter2\nEXTRA=1\n! .env",
    ".env.local": latin1("D=hunter2\xe9"),
    ".env.defaults": "QUIET=1",
    ".env.example": "A\nB\nC\nWON\nPORT\nGONE\nMAYBE # optional",
    "schema.js": 'export default { PORT: "port", C: String, S: String };',
  });
  const args = "check --mode x --schema schema.js --required R";
  const env = { WON: "e" };
  const json = await dotenv(dir, `${args} --format json`, { env });
  assert.deepEqual(brief(JSON.parse(json.stdout).faults), [
    ".env:1 cycle",
    ".env:3 invalid-line",
    ".env:4 required-reference",
    ".env:5 literal-dollar",
    ".env:6 invalid-env",
    ".env:7 unlisted-key",
    ".env:8 cycle",
    ".env.example:6 missing-key",
    ".env.local:1 encoding",
    "undefined:undefined missing-key",
    "undefined:undefined invalid-env",
  ]);
  const { code, stdout, stderr } = await dotenv(dir, args, { env });
  assert.deepEqual([json.code, code, stderr], [1, 1, ""]);
  assert.match(stdout, /\n\n\.env\.example:6: fault: GONE is required/);
  assert.match(stdout, /\n11 faults, \d+ notes\n$/);
  assert.doesNotMatch(stdout + json.stdout, /hunter/);
});

Deno.test("dotenv check passes a good file, but not the lack of one", async () => {
  using dir = new Folder({ good: "A=1\nB='x y'" });
  assert.deepEqual(
    await dotenv(dir, "check -f good"),
    success("0 faults, 0 notes\n"),
  );
  for (const args of ["check", "check -f typo", "check -f good --safe"]) {
    const { code, stdout } = await dotenv(dir, args);
    assert.deepEqual([code, /missing-file/.test(stdout)], [1, true]);
  }
});

Deno.test("dotenv check notes duplicates and other readings, and passes", async () => {
  using dir = new Folder({
    ".env": 'H=1\nH=2\nA=x#y\nB="$H"\nC=$H\nD: 1\nE=${H:+y}\n! base',
    base: "",
  });
  const { code, stdout } = await dotenv(dir, "check --format json");
  const notes = JSON.parse(stdout).notes.map(({ line, message }: Finding) =>
    `${line} ${message.replace(/ \(.*|read differently by /g, "")}`
  );
  assert.deepEqual([code, ...notes], [
    0,
    "2 H is also set on line 1; the later one wins, but deno --env-file takes the first",
    "3 A is @std/dotenv, dotenv for Node, node --env-file, deno --env-file",
    "4 B is @std/dotenv, dotenv for Node, node --env-file",
    "5 C is dotenv for Node, node --env-file",
    "6 D is @std/dotenv, node --env-file, deno --env-file",
    "7 E is @std/dotenv, dotenv for Node, node --env-file, deno --env-file",
    "8 @std/dotenv, dotenv for Node and --env-file do not load the files on this line",
  ]);
});

Deno.test("dotenv check notes the types that it did not use", async () => {
  using dir = new Folder({
    ".env": "PORT=abc",
    ".env.example": "# @type=port\nPORT=",
  });
  const { code, stdout } = await dotenv(dir, "check");
  assert.match(
    stdout,
    /:1: note: .*--schema \.env\.example.*0 faults, 1 note/s,
  );
  assert.equal(code, 0);
  const checked = await dotenv(dir, "check --schema .env.example");
  assert.match(checked.stdout, /1 fault, 0 notes/);
});
