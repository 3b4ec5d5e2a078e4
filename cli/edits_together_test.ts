// Random runs of the commands that write, on generated files in every dialect.

import assert from "node:assert/strict";
import { update } from "../edit/mod.ts";
import { runSync } from "../host/task.ts";
import { Marks } from "./leaks/marks.ts";
import { type DialectName, DotenvError, loadSync } from "../mod.ts";
import { decryptFile, encryptFile, setEncrypted } from "./secrets/files.ts";
import { decrypt } from "../secrets/mod.ts";
import { rotateFile } from "./secrets/rotate.ts";
import { SourceText } from "../syntax/diagnostics.ts";
import { dialectOf } from "../syntax/dialect.ts";
import { looseFile, shellFile } from "../testdata/generate.ts";
import { dotenv, Folder } from "../testdata/helpers.ts";
import { Random } from "../testdata/random.ts";
import { fix } from "./fix/fix.ts";

const DECORATORS = ["# @public\n", "# @sensitive\n", "# Note\n# @public\n"];
const VALUES = ["1", "a b", "pa$sword#1", "x\ny", "it's", '"#"', "${HOST}", ""];

/** Nothing refers to these, so changing one must change no other key. */
const TARGETS = ["URL", "ADDED"];

function generated(random: Random, dialect: DialectName | undefined) {
  const file = dialect === "shell" ? shellFile : looseFile;
  const decorator = () => random.below(3) ? "" : random.pick(DECORATORS);
  const parts = [file(random), "URL=u", file(random), ""];
  return parts.map((part) => decorator() + part).join("\n")
    .replaceAll("$URL", "$NAME");
}

interface File {
  path: string;
  options: { dialect?: DialectName | undefined };
}

/** Each command gives the key that it is meant to change, if any. */
const COMMANDS: Record<string, (file: File, random: Random) => unknown> = {
  async set(file, random) {
    const key = random.pick(TARGETS);
    await update(file.path, { [key]: random.pick(VALUES) }, file.options);
    return key;
  },
  async unset(file, random) {
    const key = random.pick(TARGETS);
    await update(file.path, { [key]: null }, file.options);
    return key;
  },
  "set --encrypt"(file, random) {
    const key = random.pick(TARGETS);
    const value = random.pick([...VALUES, "encrypted:hello"]);
    runSync(setEncrypted(file.path, key, value, file.options));
    return key;
  },
  fix(file) {
    const source = new SourceText(Deno.readTextFileSync(file.path));
    const keys = () =>
      Deno.readTextFileSync(`${file.path}.keys`).match(/\w{64}/g);
    const outside = {
      lookup: () => undefined,
      isElsewhere: () => false,
      decrypt: (raw: string) => decrypt(raw, keys()!.join()),
    };
    const { text } = fix(source, dialectOf(file.options), outside);
    Deno.writeTextFileSync(file.path, text);
    file.options = {};
  },
  encrypt: (file) => void runSync(encryptFile(file.path, [], file.options)),
  decrypt: (file) => void runSync(decryptFile(file.path, [], file.options)),
  rotate: (file) => void runSync(rotateFile(file.path, file.options)),
};

/** Each key's value and mark. */
function meaningOf({ path, options }: File) {
  const { DOTENV_PUBLIC_KEY: _, ...values } = loadSync({
    ...options,
    path,
    env: {},
    onWarning() {},
  });
  const source = new SourceText(Deno.readTextFileSync(path));
  const marks = new Marks([source], dialectOf(options));
  return Object.fromEntries(
    Object.entries(values).map((
      [key, value],
    ) => [key, [value, marks.get(key)]]),
  );
}

/** Gives the name of each command that changed the file. */
async function checkRun(seed: number, dialect: DialectName | undefined) {
  const writers: string[] = [];
  const random = new Random(seed);
  using dir = new Folder({ ".env": generated(random, dialect) });
  const file = { path: dir.path(".env"), options: { dialect } };
  let before: ReturnType<typeof meaningOf>;
  try {
    before = meaningOf(file);
  } catch (error) {
    assert.equal((error as DotenvError).code, "cycle");
    return writers;
  }
  for (let step = 0; step < 5; step++) {
    const name = random.pick(Object.keys(COMMANDS));
    const text = dir.read(".env");
    const where = `seed ${seed}, ${name} on ${JSON.stringify(text)}`;
    let changed = "";
    try {
      changed = String(await COMMANDS[name]!(file, random) ?? "");
    } catch (error) {
      // A command may refuse, if it then leaves the file alone.
      assert.ok(
        error instanceof DotenvError || /Cannot write/.test(`${error}`),
      );
      assert.equal(dir.read(".env"), text, where);
    }
    let after = before;
    assert.doesNotThrow(() => after = meaningOf(file), where);
    const expected = { ...before, [changed]: undefined };
    assert.deepEqual({ ...after, [changed]: undefined }, expected, where);
    if (after[changed] && !text.includes(changed)) {
      assert.equal(after[changed]![1], undefined, `a new key's mark: ${where}`);
    }
    if (dir.read(".env") !== text) writers.push(name);
    before = after;
  }
  return writers;
}

for (const dialect of [undefined, "std", "dotenv", "shell"] as const) {
  Deno.test(`edits keep every other key's value and mark (${dialect ?? "default"})`, async () => {
    const seeds = Number(Deno.env.get("SEEDS") ?? 40);
    const writers: string[] = [];
    for (let seed = 1; seed <= seeds; seed++) {
      writers.push(...await checkRun(seed, dialect));
    }
    for (const name of Object.keys(COMMANDS)) {
      const writes = writers.filter((each) => each === name).length;
      assert.ok(writes >= seeds / 10, `${name} wrote only ${writes} times`);
    }
  });
}

Deno.test("encrypt leaves a line that also sets another key, and says why", async () => {
  using dir = new Folder({ ".env": "A=${B:=x}\nC=1\n" });
  const { code, stderr } = await dotenv(dir, "encrypt --dialect shell");
  assert.match(stderr, /\.env:1: A stays in the clear.*also sets B/);
  assert.equal(code, 1);
  assert.equal((await dotenv(dir, "get B --dialect shell")).stdout, "x\n");
});

Deno.test('a value that starts with "encrypted:" is never written in the clear', async () => {
  using dir = new Folder();
  assert.match(
    (await dotenv(dir, "set A encrypted:hello")).stderr,
    /--encrypt/,
  );
  await dotenv(dir, "set A encrypted:hello --encrypt");
  const { code, stderr } = await dotenv(dir, "decrypt");
  assert.deepEqual([code, /A stays encrypted/.test(stderr)], [1, true]);
  assert.equal((await dotenv(dir, "get A")).stdout, "encrypted:hello\n");
});

Deno.test("encrypt names the tail that a dialect takes for a comment", async () => {
  using dir = new Folder({ ".env": 'P="Xk2"#9fLq"' });
  const { code, stderr } = await dotenv(dir, "encrypt --dialect dotenv");
  assert.deepEqual([code, /:1: .*stays in the clear/.test(stderr)], [1, true]);
});
