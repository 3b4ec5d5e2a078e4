import assert from "node:assert/strict";
import { parse } from "../../mod.ts";
import { encrypt, generateKeyPair, type KeyPair } from "../../secrets/mod.ts";
import { dotenv, Folder, success, WINDOWS } from "../../testdata/helpers.ts";
import { Repository } from "../../testdata/repository.ts";
import type { Finding } from "../check/finding.ts";

const [ci, prod, old] = [1, 2, 3].map(generateKeyPair) as [
  KeyPair,
  KeyPair,
  KeyPair,
];
const NAME = "DOTENV_PRIVATE_KEY";
const OF_PROD = `${NAME}_PRODUCTION=${prod.privateKey},${old.privateKey}\n`;

const line = (key: string, { publicKey }: KeyPair) =>
  `${key}='${encrypt("1", publicKey)}'\n`;
const fileOf = (pair: KeyPair, suffix = "_CI") =>
  `DOTENV_PUBLIC_KEY${suffix}=${pair.publicKey}\n${line("A", pair)}`;
const list = (...pairs: KeyPair[]) =>
  pairs.map(({ privateKey }) => privateKey).join();
const keysOfCi = (dir: Folder) =>
  parse(dir.read(".env.keys"))[`${NAME}_CI`]!.split(",");

Deno.test("a pasted line brings no key to a file that has no public key", {
  ignore: WINDOWS,
}, async () => {
  const files = {
    ".env.ci": `DB=ci\n${line("P", prod)}`,
    ".env.keys": OF_PROD,
  };
  for (const args of ["encrypt", "set N n --encrypt", "edit"]) {
    for (const variable of [{}, { [NAME]: prod.privateKey }]) {
      using dir = new Folder(files);
      const env = { EDITOR: "true", ...variable };
      const { code, stderr } = await dotenv(dir, `${args} -f .env.ci`, { env });
      assert.match(stderr, /has encrypted values but no key/);
      assert.deepEqual([code, dir.read(".env.ci"), dir.read(".env.keys")], [
        1,
        ...Object.values(files),
      ]);
    }
  }

  using dir = new Folder(files);
  const env = { EDITOR: "sed -i s/^P=1/P=2/" };
  const given = `edit -f .env.ci --private-key ${prod.privateKey}`;
  assert.deepEqual(await dotenv(dir, given, { env }), success());
  assert.deepEqual(await dotenv(dir, "get P -f .env.ci"), success("2\n"));
  assert.equal(dir.read(".env.keys"), OF_PROD);

  dir.write(".env.keys", `${OF_PROD}${NAME}_CI=${ci.privateKey}`);
  assert.equal((await dotenv(dir, "encrypt -f .env.ci")).code, 0);
  assert.ok(dir.read(".env.ci").includes(ci.publicKey));
});

Deno.test("rotate copies no key from another name's line", async () => {
  for (const text of [fileOf(prod), line("A", prod)]) {
    for (const flags of ["", `--private-key ${list(prod, old)}`]) {
      using dir = new Folder({
        ".env.ci": text,
        before: text,
        ".env.keys": OF_PROD,
      });
      assert.equal((await dotenv(dir, `rotate -f .env.ci ${flags}`)).code, 0);
      assert.equal(keysOfCi(dir).length, 1);
      for (const file of [".env.ci", "before"]) {
        assert.equal((await dotenv(dir, `get A -f ${file}`)).stdout, "1\n");
      }
    }
  }
});

Deno.test("files of two names that are rotated together get a key each", async () => {
  using dir = new Folder({
    ".env.ci": fileOf(prod),
    ".env.production": fileOf(prod, "_PRODUCTION"),
    ".env.keys": OF_PROD,
  });
  await dotenv(dir, "rotate -f .env.production -f .env.ci");
  const keys = dir.read(".env.keys").match(/[\da-f]{64}/g)!;
  assert.deepEqual([keys.length, new Set(keys).size], [4, 4]);
});

Deno.test("rotate saves from another name's variable only the key that fits", async () => {
  const plain = { [NAME]: list(ci, prod) };
  const own = { [`${NAME}_CI`]: list(ci, prod) };
  const cases = [
    // The file, its keys file and the variables; then what is kept, and whether that is said.
    [fileOf(ci), "", plain, [ci], true],
    [fileOf(ci), "", { [NAME]: list(ci) }, [ci], false],
    [fileOf(ci), `${NAME}_OTHER=${ci.privateKey}`, plain, [], true],
    [
      fileOf(ci),
      `${NAME}_CI=${ci.privateKey}`,
      { [NAME]: list(prod) },
      [ci],
      false,
    ],
    [fileOf(ci), OF_PROD, own, [ci, prod], false],
    [line("A", prod), "", { [NAME]: list(prod) }, [], true],
    [
      fileOf(ci),
      `${NAME}_OTHER=${ci.privateKey}`,
      { [NAME]: list(ci) },
      [],
      false,
    ],
    [line("P", prod) + line("A", ci), "", plain, [], true],
    [
      `DOTENV_PUBLIC_KEY_CI=${old.publicKey}\n${line("A", prod)}`,
      "",
      plain,
      [],
      true,
    ],
    [`DOTENV_PUBLIC_KEY_CI=${old.publicKey}\n${line("A", ci)}`, "", own, [
      ci,
      prod,
    ], false],
  ] as const;
  for (const [index, [text, keys, env, kept, isSaid]] of cases.entries()) {
    using dir = new Folder({ ".env.ci": text, ".env.keys": keys });
    const { code, stderr } = await dotenv(dir, "rotate -f .env.ci", { env });
    assert.deepEqual(
      [index, code, keysOfCi(dir).slice(1).join(), stderr.includes("left out")],
      [index, 0, list(...kept), isSaid],
    );
    assert.deepEqual(await dotenv(dir, "get A -f .env.ci"), success("1\n"));
  }
});

Deno.test("of a list in --private-key, only the file's own key is saved", {
  ignore: WINDOWS,
}, async () => {
  const flags = `-f .env.ci --private-key ${list(prod, ci)}`;
  using dir = new Folder({ ".env.ci": fileOf(ci) });
  assert.match(
    (await dotenv(dir, `rotate ${flags}`)).stderr,
    /--private-key .* left out/,
  );
  assert.deepEqual(keysOfCi(dir).slice(1), [ci.privateKey]);

  using bare = new Folder({ ".env.ci": line("A", ci) });
  await dotenv(bare, `edit ${flags}`, { env: { EDITOR: "true" } });
  assert.deepEqual(keysOfCi(bare), [ci.privateKey]);
});

Deno.test("encrypt saves the key of the file's own variable, as it is named", async () => {
  using dir = new Folder({ ".env.ci": "A=1", ".env.keys": OF_PROD });
  await dotenv(dir, "encrypt -f .env.ci", {
    env: { [`${NAME}_CI`]: list(prod) },
  });
  assert.deepEqual(keysOfCi(dir), [prod.privateKey]);
});

Deno.test("two rotations at once save a variable's key under one name", async () => {
  using dir = new Folder({ a: fileOf(ci, "_A"), b: fileOf(ci, "_B") });
  const env = { [NAME]: ci.privateKey };
  await Promise.all(
    ["a", "b"].map((file) => dotenv(dir, `rotate -f ${file}`, { env })),
  );
  const keys = dir.read(".env.keys").match(/[\da-f]{64}/g)!;
  assert.deepEqual([keys.length, new Set(keys).size], [3, 3]);
});

/** The status of `check`, and its findings about keys. */
async function check(dir: Folder, flags = "", env = {}): Promise<unknown[]> {
  const { code, stdout } = await dotenv(
    dir,
    `check -q --format json ${flags}`,
    { env },
  );
  assert.doesNotMatch(stdout, /[\da-f]{64}/);
  const { faults, notes } = JSON.parse(stdout);
  const brief = ({ code, key, line }: Finding) => `${line} ${key} ${code}`;
  return [
    code,
    ...faults.map(brief),
    ...notes.filter(({ key }: Finding) => key).map(brief),
  ];
}

Deno.test("check says of each value whether the file's own key opens it", async () => {
  const text = fileOf(prod, "") + line("MERGED", old) + line("PASTED", ci) +
    line("B", prod);
  const keys = `${NAME}=${list(prod, old)}\n${NAME}_CI=${list(ci)}`;
  using dir = new Folder({ ".env": text, ".env.keys": keys });
  const retired = "3 MERGED retired-key";
  const both = [1, "4 PASTED decrypt", retired];
  assert.deepEqual(await check(dir), both);
  assert.deepEqual(await check(dir, "", { [NAME]: list(prod) }), both);
  assert.deepEqual(await check(dir, "", { [NAME]: list(old) }), both);
  assert.deepEqual(await check(dir, "", { PASTED: "x" }), [0, retired]);
  assert.equal((await check(dir, "--no-decrypt"))[0], 0);
  assert.equal((await dotenv(dir, "get PASTED -q --strict")).stdout, "1\n");

  dir.write(".env", `DOTENV_PUBLIC_KEY_CI=${ci.publicKey}\n${text}`);
  assert.deepEqual(await check(dir), [0, "4 MERGED retired-key"]);
  dir.write(".env", text.replace(prod.publicKey, "your-key"));
  assert.deepEqual(await check(dir), [0]);
});

Deno.test("the cure that check names ends its findings", async () => {
  using dir = new Folder({
    ".env.ci": fileOf(ci) + line("MERGED", old) + line("PASTED", prod),
    keys: `${NAME}_CI=${list(ci, old)}\n${NAME}=${list(prod)}`,
  });
  const flags = "-f .env.ci --keys-file keys --dialect std";
  const { stdout } = await dotenv(dir, `check ${flags}`);
  const commands = stdout.match(/(?<=dotenv )(?:de|en)crypt [^&"]+/g)!;
  assert.equal(commands.filter((each) => each.includes(flags)).length, 4);
  for (const args of commands) assert.equal((await dotenv(dir, args)).code, 0);
  assert.deepEqual(await check(dir, `-f .env.ci --private-key ${list(ci)}`), [
    0,
  ]);
});

Deno.test("the guard gives a notice for a value under a retired key, in any env file", async () => {
  using dir = new Repository({
    ".gitignore": ".env.keys",
    ".env.keys": OF_PROD,
  });
  await dir.stage({
    ".env.production": fileOf(prod, "_PRODUCTION") + line("MERGED", old),
    // That is another file's list.
    ".env.ci": fileOf(ci) + line("PASTED", old),
  });
  const { code, stderr } = await dotenv(dir, "guard");
  assert.equal(code, 0);
  assert.match(
    stderr,
    /^dotenv: \.env\.production:3: MERGED opens with another.*\n$/,
  );
  assert.deepEqual(await dotenv(dir, "guard -q"), success());
});
