// Encrypted files pass both ways between us and the real dotenvx.

import assert from "node:assert/strict";
import { dotenv, Folder, printed, ROOT } from "../testdata/helpers.ts";

const DOTENVX = [`${ROOT}tools/node_modules/.bin/dotenvx`];
const LOCAL_ONLY = [
  "--no-armor",
  "--no-native",
];

const TEXT = `HOST=db
LINES="one\\ntwo
three"
WIDE='é 日本 😀 '
EMPTY=
LITERAL='pa$sword \${HOST} $(id)'
URL=https://\${HOST}/x
PRICE="\\$5 at \${HOST}"
`;
const VALUES = {
  HOST: "db",
  LINES: "one\ntwo\nthree",
  WIDE: "é 日本 😀 ",
  EMPTY: "",
  LITERAL: "pa$sword ${HOST} $(id)",
  URL: "https://db/x",
  PRICE: "$5 at db",
};

for (const file of [".env", ".env.production"]) {
  for (const writer of ["ours", "theirs"] as const) {
    Deno.test(`${file}, encrypted by ${writer}, is read and changed by both`, async () => {
      using dir = new Folder({ [file]: TEXT });
      const run = async (who: "ours" | "theirs", ...args: string[]) => {
        const result = who === "ours"
          ? await dotenv(dir, [...args, "-f", file])
          : await dir.run([...DOTENVX, ...args, "-f", file, ...LOCAL_ONLY]);
        assert.equal(result.code, 0, result.stderr);
        return result;
      };
      const expect = async (expected: Record<string, string>) => {
        for (
          const result of [
            await run("ours", "print", "--format", "json"),
            await run("theirs", "get"),
          ]
        ) {
          const values = Object.entries(printed(result) as object).filter((
            [key],
          ) => !key.startsWith("DOTENV_"));
          assert.deepEqual(Object.fromEntries(values), expected);
        }
      };

      await run(writer, "encrypt");
      assert.equal(dir.read(file).match(/encrypted:/g)!.length, 7);
      await expect(VALUES);
      await run("ours", "set", "A", "a$b", "--encrypt");
      await run("theirs", "set", "B", "b c");
      await expect({ ...VALUES, A: "a$b", B: "b c" });
      await run("ours", "rotate");
      await expect({ ...VALUES, A: "a$b", B: "b c" });
      for (const script of ["/^B=/d", "$aB='b c'"]) {
        dir.write("script.sed", script);
        const env = { EDITOR: "sed -i -f script.sed" };
        assert.equal(
          (await dotenv(dir, ["edit", "-f", file], { env })).code,
          0,
        );
      }
      await expect({ ...VALUES, A: "a$b", B: "b c" });
      await run(writer === "ours" ? "theirs" : "ours", "decrypt");
      assert.doesNotMatch(dir.read(file), /encrypted:/);
      await expect({ ...VALUES, A: "a$b", B: "b c" });
    });
  }
}

Deno.test("a keys file that dotenvx shares between files opens both, after a rotation too", async () => {
  using dir = new Folder({ "a/.env": "K=a\n", "b/.env": "K=b\n" });
  const theirs = (...args: string[]) =>
    dir.run([...DOTENVX, ...args, "-fk", ".env.keys", ...LOCAL_ONLY]);
  for (const name of "ab") await theirs("encrypt", "-f", `${name}/.env`);
  assert.equal(
    dir.read(".env.keys").match(/^DOTENV_PRIVATE_KEY=/gm)!.length,
    2,
  );
  for (const name of "aba") {
    const flags = `-f ${name}/.env --keys-file .env.keys`;
    assert.equal((await dotenv(dir, `get K ${flags}`)).stdout, `${name}\n`);
    assert.equal((await dotenv(dir, `rotate ${flags}`)).code, 0);
    assert.equal(
      (await theirs("get", "K", "-f", `${name}/.env`)).stdout,
      `${name}\n`,
    );
  }
});

Deno.test("dotenvx uses only the first key of a list in a variable", async () => {
  using dir = new Folder({ ".env": "K=a\n" });
  await dotenv(dir, "encrypt --keys-file away");
  const [key] = dir.read("away").match(/[\da-f]{64}/)!;
  const other = "1".repeat(64);
  const theirs = async (...keys: string[]) => {
    const env = { DOTENV_PRIVATE_KEY: keys.join() };
    return (await dir.run([...DOTENVX, "get", "K", ...LOCAL_ONLY], { env }))
      .stdout;
  };
  assert.equal(await theirs(key, other), "a\n");
  assert.notEqual(await theirs(other, key), "a\n");
});
