import assert from "node:assert/strict";
import {
  cliWith,
  dotenv,
  Folder,
  success,
  utf8,
  WINDOWS,
} from "../../testdata/helpers.ts";

const NOTICE = /\.env:2: .*not the first of its list.*"dotenv rotate -f \.env"/;

/** A file from before its rotation. */
async function undone(): Promise<Folder> {
  const dir = new Folder({ ".env": "A=1\n" });
  await dotenv(dir, "encrypt");
  const before = dir.read(".env");
  await dotenv(dir, "rotate");
  assert.deepEqual(await dotenv(dir, "set A 2"), success());
  dir.write(".env", before);
  return dir;
}

Deno.test(
  "a public key that was rotated away gets a note or a notice, and no other status",
  {
    ignore: WINDOWS,
  },
  async () => {
    using dir = await undone();
    await dir.run(["git", "init"]);
    dir.write(".gitignore", ".env.keys");
    // A shell may still have the old key alone.
    const old = dir.read(".env.keys").match(/[\da-f]{64}/g)![1]!;
    for (const more of [{}, { DOTENV_PRIVATE_KEY: old }]) {
      const env = { ...more, EDITOR: "true" };
      for (const args of ["set A 3", "encrypt", "edit", "guard", "check"]) {
        const { code, stdout, stderr } = await dotenv(dir, args, { env });
        assert.equal(code, 0, args);
        const said = args === "check" ? stdout : stderr;
        assert.equal(said.split(NOTICE).length, 2, `${args}: ${said}`);
      }
    }
    assert.deepEqual(await dotenv(dir, "set A 4 -q"), success());
    assert.deepEqual(await dotenv(dir, "get A"), success("4\n"));
    await dotenv(dir, "rotate");
    assert.deepEqual(await dotenv(dir, "guard"), success());
  },
);

Deno.test("that notice is worth no prompt", async () => {
  using dir = await undone();
  const cli = cliWith("-R=.env,.env.lock", "-W=.env,.env.lock");
  const { code, stderr } = await dotenv(dir, "set A 3 --keys-file .env.keys", {
    cli,
  });
  assert.deepEqual([code, NOTICE.test(stderr)], [0, false]);
});

Deno.test("rotate refuses a keys line that holds anything but keys", async () => {
  using dir = new Folder({ ".env": "A=1\n", first: "A=1\n" });
  await dotenv(dir, "encrypt -f .env -f first");
  const [key, ofFirst] = dir.read(".env.keys").match(/[\da-f]{64}/g)!;
  const env = { DOTENV_PRIVATE_KEY: key! };
  for (const text of ["op://team/hunter/key", `${key},hunter`]) {
    dir.write(
      ".env.keys",
      `DOTENV_PRIVATE_KEY="${text}"\nDOTENV_PRIVATE_KEY_FIRST=${ofFirst}`,
    );
    const all = () =>
      [".env", "first", ".env.keys"].map((name) => dir.read(name));
    const before = all();
    const { code, stderr } = await dotenv(dir, "rotate -f first -f .env", {
      env,
    });
    assert.deepEqual([code, all()], [1, before]);
    assert.match(
      stderr,
      /^(?!.*hunter)dotenv: \.env\.keys: .*not a key.*--keys-file/,
    );
  }
  assert.equal((await dotenv(dir, "rotate --keys-file new", { env })).code, 0);
  assert.deepEqual(await dotenv(dir, "get A --keys-file new"), success("1\n"));
});

Deno.test("set says when an empty stdin blanks a value", async () => {
  using dir = new Folder({ ".env": "A=x\nB=x\nC=x\n" });
  await dotenv(dir, "encrypt A");
  const set = async (key: string, text = "\n") => {
    const { code, stderr } = await dotenv(
      dir,
      key === "A" ? "set A" : `set --plain ${key}`,
      { input: utf8(text) },
    );
    assert.equal(code, 0);
    return stderr;
  };
  for (const key of ["A", "B"]) {
    assert.match(
      await set(key),
      RegExp(`^dotenv: .env: ${key} had a value, and is now empty`),
    );
    assert.equal(await set(key), "");
  }
  assert.equal(await set("NEW") + await set("C", "y"), "");
  assert.deepEqual(await dotenv(dir, ["set", "--plain", "C", ""]), success());
});

Deno.test("a key that stands twice in a list is not retired", async () => {
  using dir = new Folder({ ".env": "A=1\n" });
  await dotenv(dir, "encrypt");
  dir.write(".env.keys", dir.read(".env.keys").replace(/[\da-f]{64}/, "$&,$&"));
  assert.deepEqual(await dotenv(dir, "set A 2"), success());
});
