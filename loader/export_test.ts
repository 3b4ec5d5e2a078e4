import assert from "node:assert/strict";
import { failure, Folder, testBoth, WINDOWS } from "../testdata/helpers.ts";

testBoth("updates what an earlier load of its files exported", async (load) => {
  using dir = new Folder({ ".env": "A=1\nGONE=1\nREAL=1\nMINE=1\nS=${S-}:1" });
  const env: Record<string, string> = { REAL: "e" };
  await load({ dir: dir.root, env, export: true });
  env.MINE = "mine";
  dir.write(".env", "A=2\nREAL=2\nMINE=2\nS=${S-}:2\nR=$A${GONE-none}");
  const values = { A: "2", REAL: "e", MINE: "mine", S: ":2", R: "2none" };
  assert.deepEqual(await load({ dir: dir.root, env }), values);
  assert.equal(env.A, "1");
  await failure(() =>
    load({ dir: dir.root, env, export: true, required: ["GONE"] })
  );
  assert.equal(env.GONE, "1");
  // The same file, by another name.
  assert.deepEqual(
    await load({ path: dir.path(".env"), env, export: true }),
    values,
  );
  assert.deepEqual(env, values);
  Deno.removeSync(dir.path(".env"));
  await load({ path: dir.path(".env"), env, export: true });
  assert.deepEqual(env, { REAL: "e", MINE: "mine" });
});

testBoth("gives back what it overrode", async (load) => {
  using dir = new Folder({ ".env": "P=x:$P" });
  const env = { P: "e" };
  const options = { dir: dir.root, env, export: true, override: true };
  await load(options);
  await load(options);
  assert.deepEqual(env, { P: "x:e" });
  dir.write(".env", "");
  await load(options);
  assert.deepEqual(env, { P: "e" });
});

testBoth("lets the first of two different files win", async (load) => {
  using dir = new Folder({ a: "A=a\nX=a", b: "A=b\nB=b" });
  const env = {};
  for (const path of ["a", "b", ["a", "b"]]) {
    assert.equal(
      (await load({ dir: dir.root, path, env, export: true })).A,
      "a",
    );
  }
  assert.deepEqual(env, { A: "a", X: "a", B: "b" });
});

testBoth("follows a mode's files as they come and go", async (load) => {
  using dir = new Folder({ ".env": "A=1", ".env.local": "TOKEN=t" });
  const env = {};
  const plain = { dir: dir.root, env, export: true };
  await load(plain);
  await load({ ...plain, mode: "dev" });
  Deno.removeSync(dir.path(".env.local"));
  await load({ ...plain, mode: "dev" });
  dir.write(".env", "A=2");
  await load({ ...plain, mode: "dev" });
  assert.deepEqual(env, { A: "2" });
});

testBoth(
  "keeps its variables when a mode's files part from its own",
  async (load) => {
    using dir = new Folder({ ".env": "A=1" });
    const env = {};
    const plain = { dir: dir.root, env, export: true };
    await load({ ...plain, mode: "dev" });
    await load(plain);
    dir.write(".env.dev", "B=1");
    await load({ ...plain, mode: "dev" });
    dir.write(".env", "A=2");
    await load(plain);
    assert.deepEqual(env, { A: "2", B: "1" });
  },
);

for (const form of ["#", "${UNSET-}#"]) {
  testBoth(`gets K=${form} back from a file that overrode it`, async (load) => {
    using dir = new Folder();
    const env: Record<string, string> = {};
    const save = async (path: string, value?: string) => {
      dir.write(path, value ? `K=${form.replace("#", value)}` : "");
      const override = path === "b";
      await load({ dir: dir.root, path, env, export: true, override });
      return env.K;
    };
    assert.deepEqual([
      await save("a", "a1"),
      await save("b", "b"),
      await save("a", "a2"),
      await save("b"),
      await save("a", "a3"),
      await save("a"),
      // A line that loses is not expanded, so its earlier value comes back.
    ], ["a1", "b", "b", form === "#" ? "a2" : "a1", "a3", undefined]);
  });
}

testBoth("refuses to leave a demanded variable empty", async (load) => {
  using dir = new Folder({ ".env": "TOKEN=t\nA=1", ".env.example": "TOKEN" });
  const env = { TOKEN: "" };
  const options = { dir: dir.root, env, safe: true, dialect: "std" } as const;
  assert.equal((await load(options)).TOKEN, "t");
  const { code } = await failure(() => load({ ...options, export: true }));
  assert.deepEqual([code, env], ["missing-variables", { TOKEN: "" }]);
  await load({ ...options, export: true, allowEmptyValues: true });
  await load({ ...options, export: true, override: true });
  assert.deepEqual(env, { TOKEN: "t", A: "1" });
});

const AFTER_ANOTHER_LOADER = [
  ["a reference", "DB=a\nX=file:${DB}.db", "file:${DB}.db", "file:a.db"],
  ["a line that loses", "DB=a\nX=$DB\nX=2", "$DB", "2"],
  ["a key that names itself", "X=${X:-80}", "${X:-80}", "80"],
  ["a decoded line break", 'DB=a\nX="$DB\\n"', "$DB\n", "a\n"],
  ["other text", "DB=a\nX=${DB}1", "${DB}2", "${DB}2"],
  ["what would not expand", "X=pa$sword\nX=2", "pa$sword", "pa$sword"],
  ["the same in quotes", 'X="pa$sword\\n"\nX=2', "pa$sword\n", "pa$sword\n"],
  ["a name that is not set", "X=a${NO}\nX=2", "a${NO}", "2"],
  ["text with no reference", "X='${DB}'\nX=2", "${DB}", "${DB}"],
] as const;

for (const [name, text, exported, expected] of AFTER_ANOTHER_LOADER) {
  testBoth(`after another loader has exported ${name}`, async (load) => {
    using dir = new Folder({ ".env": text });
    const env: Record<string, string> = { X: exported };
    const { X } = await load({ dir: dir.root, env, export: true });
    assert.deepEqual([X, env.X], [expected, expected]);
  });
}

testBoth("starts ~/ from the home folder", async (load) => {
  using dir = new Folder({ a: "# extends: b\nA=1", b: "B=2", "~a": "C=3" });
  const env = { HOME: dir.root, USERPROFILE: dir.root };
  assert.deepEqual(await load({ path: "~/a", env }), { A: "1", B: "2" });
  assert.deepEqual(await load({ dir: "~", path: "~a", env }), { C: "3" });
});

if (!WINDOWS) {
  testBoth("does not wait for a pipe that it has read", async (load) => {
    using dir = new Folder();
    await dir.run(["mkfifo", ".env"]);
    const write = (n: number) => dir.run(["sh", "-c", `echo A=${n} >.env`]);
    const first = write(1);
    assert.deepEqual(await load({ dir: dir.root }), { A: "1" });
    await first;
    assert.deepEqual(await load({ path: dir.path(".env") }), { A: "1" });
    const second = write(2);
    let value;
    for (let tries = 0; value !== "2" && tries < 100; tries++) {
      await new Promise((resolve) => setTimeout(resolve, 200));
      value = (await load({ dir: dir.root })).A;
    }
    assert.equal(value, "2");
    await second;
    assert.deepEqual(await load({ dir: dir.root }), { A: "2" });
  });
}
