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
