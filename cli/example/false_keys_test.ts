import assert from "node:assert/strict";
import { dotenv, Folder } from "../../testdata/helpers.ts";

const LINE = "QUJD".repeat(16);

/** Each has its last line of base64 on line 3. */
const SECRETS = [
  `A=1\nK=${LINE}\nHunter2Hunter2Hunter2w==\nB=`,
  `K=-----BEGIN THING-----\n${LINE}\n9Hunter=\n-----END THING-----\nA=1\nB=`,
  `K="${LINE}\n${LINE}\nHunter2=" x\nA=1\nB=`,
];

Deno.test("no command that hides values prints the rest of one as a key", async () => {
  for (const text of SECRETS) {
    using dir = new Folder({ ".env": text, ".env.example": "K\nA\nB" });
    for (const args of ["explain", "check", "check --format json"]) {
      const { stdout, stderr } = await dotenv(dir, args);
      assert.doesNotMatch(stdout + stderr, /Hunter/, args);
      assert.match(stdout + stderr, /\.env:3: .*rest of the value|"line": 3/);
      assert.match(stdout, /\bB\b/);
    }
    const { stdout, stderr } = await dotenv(dir, "permissions");
    assert.match(stdout, /=A,B,(?:DOTENV_\w+,)+K\n$/);
    assert.match(stderr, /\.env:3: .*rest of the value.*Deno refuses/);
    assert.doesNotMatch(stderr, /Hunter/);
  }
});

Deno.test("nor is the rest of a value in an example printed", async () => {
  using dir = new Folder({ ".env": "A=1", ".env.example": SECRETS[0]! });
  const schema = "permissions --schema .env.example";
  for (const args of ["check", "permissions --safe", schema]) {
    const { stdout, stderr } = await dotenv(dir, args);
    assert.match(stdout + stderr, /^(?![^]*Hunter)[^]*example:3: /, args);
  }
});

Deno.test("a key that another line sets, or that is written as advised, is shown", async () => {
  using dir = new Folder({
    ".env": `K=${LINE}\nKEY=\nL=${LINE}\nAPI=""`,
    ".env.defaults": "KEY=1",
  });
  assert.match((await dotenv(dir, "permissions")).stdout, /=API,.*,KEY,L/);
  assert.match((await dotenv(dir, "explain")).stdout, /^KEY [^]*^API /m);
});

Deno.test("check has a note, and encrypt a notice, for a secret's last line", async () => {
  using dir = new Folder({ ".env": SECRETS[0]! });
  const { code, stdout } = await dotenv(dir, "check");
  assert.equal(code, 0);
  assert.equal(
    stdout.match(/^\.env:3: note: .*rest of the value/gm)?.length,
    1,
  );
  dir.write(".env.example", "A");
  assert.equal(
    (await dotenv(dir, "check")).stdout.match(/^\.env:3: \w+: .*suspect/gm),
    null,
  );
  const encrypted = await dotenv(dir, "encrypt");
  assert.equal(encrypted.code, 0);
  assert.match(
    encrypted.stderr,
    /^(?![^]*Hunter)[^]*\.env:3: .*stays in the clear/,
  );

  dir.write(".env", `K=${LINE}\nHunter2Hunter2Hunter2w=="`.replace("=", '="'));
  assert.doesNotMatch((await dotenv(dir, "check")).stdout, /rest of/);
  assert.doesNotMatch((await dotenv(dir, "encrypt")).stderr, /rest of/);
});

Deno.test("--debug does not name such a line that two files have", async () => {
  using dir = new Folder({ ".env": SECRETS[0]!, ".env.defaults": SECRETS[0]! });
  await dir.run(["git", "init"]);
  for (const command of ["check", "explain", "permissions", "get A", "guard"]) {
    const { stdout, stderr } = await dotenv(dir, `${command} --debug`);
    assert.match(stderr, /K: \.env:2 hides/, command);
    assert.doesNotMatch(stdout + stderr, /Hunter/, command);
  }
});

Deno.test("permissions grants a key that only looks like padding", async () => {
  using dir = new Folder({
    ".env": 'A=1\nSEP==\n[section]\nhttp_proxy=\nB="x";\nno_proxy=',
  });
  assert.match(
    (await dotenv(dir, "permissions")).stdout,
    /,SEP,http_proxy,no_proxy\n$/,
  );
});
