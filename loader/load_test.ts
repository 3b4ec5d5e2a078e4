import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { type LoadOptions, MissingEnvVarsError } from "../mod.ts";
import {
  collector,
  failure,
  Folder,
  latin1,
  printed,
  testBoth,
  utf16,
  WINDOWS,
} from "../testdata/helpers.ts";

testBoth("layers defaults, files and the environment", async (load) => {
  using dir = new Folder({
    defaults: "A=d\nB=d\nC=d\nD=d",
    "one é%": "B=1\nC=1\nD=1\nALL=$A$B$C$D",
    two: "C=2\nD=2",
  });
  const options = {
    defaultsPath: dir.path("defaults"),
    envPath: [
      pathToFileURL(dir.path("one é%")),
      dir.path("no"),
      dir.path("two"),
    ],
    env: { D: "e", OTHER: "e" },
  };
  assert.deepEqual(
    Object.entries(await load(options)),
    Object.entries({ A: "d", B: "1", C: "2", D: "e", ALL: "d12e" }),
  );
  assert.equal((await load({ ...options, override: true })).ALL, "d122");
  assert.equal((await load({ ...options, dialect: "std" })).ALL, "d122");
  assert.deepEqual(options.env, { D: "e", OTHER: "e" });
  assert.deepEqual(await load({ path: null, defaults: null }), {});
});

testBoth(
  "lets a key build on lower layers, then the environment",
  async (load) => {
    using dir = new Folder({ a: "P=$P:a", b: "P=$P:b" });
    const options = { path: [dir.path("a"), dir.path("b")], env: { P: "e" } };
    assert.deepEqual(await load({ ...options, onWarning() {} }), { P: "e" });
    assert.deepEqual(await load({ ...options, override: true }), {
      P: "e:a:b",
    });
  },
);

testBoth("exports without overwriting, unless told to", async (load) => {
  using dir = new Folder({ ".env": "A=1\nB=2\n__proto__=3" });
  const options = { path: dir.path(".env"), export: true };
  for (const dialect of [undefined, "std"] as const) {
    const env = { A: "" };
    await load({ ...options, env, dialect });
    assert.deepEqual(Object.values(env), ["", "2", "3"]);
  }
  const map = new Map([["A", "e"]]);
  await load({ ...options, env: map, override: true });
  assert.equal(map.get("A"), "1");
  await assert.rejects(load({ ...options, env: { get: () => "" } }), TypeError);
});

testBoth("exports nothing when it fails", async (load) => {
  using dir = new Folder({ good: "A=1\nB=2\nC=3", bad: "D=${N:?}", odd: "x" });
  const env = { A: "e" };
  const good = { path: dir.path("good"), env, export: true, override: true };
  for (
    const options of [
      { path: [good.path, dir.path("bad")] },
      { path: [good.path, dir.path("odd")], strict: true },
      { path: [good.path, dir.path("no")], mustExist: true },
      { required: ["N"] },
    ]
  ) await failure(() => load({ ...good, ...options }));
  Object.defineProperty(env, "C", { value: "fixed" });
  await assert.rejects(load(good), TypeError);
  assert.deepEqual(env, { A: "e" });
});

testBoth("lists every key that safe mode misses", async (load) => {
  using dir = new Folder({
    ".env": "A=1\nEMPTY=",
    example: 'A=${N:?}\nBARE\nEMPTY="x\nO= # optional\nP # Optional: why\nE=x',
  });
  const options = {
    path: dir.path(".env"),
    example: dir.path("example"),
    required: ["R", "BARE"],
    strict: true,
  };
  const error = await failure(() => load({ ...options, env: { E: "e" } }));
  assert.ok(error instanceof MissingEnvVarsError);
  assert.deepEqual(error.missing, ["BARE", "EMPTY", "R"]);
  assert.match(error.message, /example: BARE, EMPTY, R .*allowEmptyValues/);

  const env = { BARE: "b", E: "e", R: "r", P: "p" };
  assert.deepEqual(
    await load({ ...options, env, allowEmptyValues: true }),
    { A: "1", EMPTY: "", ...env },
  );
  assert.equal((await load({ ...options, required: [], safe: false })).A, "1");
  const none = await failure(() => load({ example: dir.path("no") }));
  assert.deepEqual([none.code, none.path], ["missing-file", dir.path("no")]);
});

testBoth("reads only the variables that are listed", async (load) => {
  using dir = new Folder({ ".env": "A=1\nB=2\nC=${X-no}${Y-no}" });
  const env = { A: "e", B: "e", X: "x", Y: "y" };
  const only = (...restrictEnvAccessTo: string[]) =>
    load({ path: dir.path(".env"), env, restrictEnvAccessTo });
  assert.deepEqual(await only("A", "X"), { A: "e", B: "2", C: "xno" });
  assert.deepEqual(await only(), { A: "1", B: "2", C: "nono" });
});

testBoth("skips a directory called .env", async (load) => {
  using dir = new Folder({ ".env/": "", file: "" });
  const path = [dir.path(".env"), dir.path("file/.env")];
  assert.deepEqual(await load({ path }), {});
  const error = await failure(() => load({ path, mustExist: true }));
  assert.equal(error.code, "missing-file");
});

testBoth("reads PowerShell's UTF-16 and a Latin-1 comment", async (load) => {
  using dir = new Folder({
    a: utf16("\ufeffA=é\r\n"),
    b: latin1("# caf\xe9\nB=1"),
    c: latin1("\nC=caf\xe9"),
  });
  const path = [dir.path("a"), dir.path("b")];
  assert.deepEqual(await load({ path }), { A: "é", B: "1" });
  const error = await failure(() => load({ path: dir.path("c") }));
  assert.deepEqual([error.code, error.line], ["encoding", 2]);
  const named = await load({ path: dir.path("c"), encoding: "latin1" });
  assert.equal(named.C, "café");
});

testBoth("gives warnings their file and line", async (load) => {
  using dir = new Folder({ ".env": "A=1\noops" });
  const { warnings, onWarning } = collector();
  const path = dir.path(".env");
  await load({ path, onWarning });
  assert.deepEqual(warnings.map((w) => [w.path, w.line]), [[path, 2]]);
  const error = await failure(() => load({ path, strict: true }));
  assert.equal(error.message, warnings[0]!.message);
});

testBoth("refuses bad options", async (load) => {
  for (
    const [options, message] of [
      [{ overide: true }, /did you mean "override"/],
      [{ safe: "yes" }, /"safe" must be true or false/],
      [{ required: "A" }, /a list of variable names/],
      [{ path: 1 }, /"path" must be/],
      [{ path: "a", envPath: "b" }, /two names/],
      [{ defaults: "https://localhost/a" }, /local file/],
    ] as const
  ) {
    await assert.rejects(load(options as never), {
      name: "TypeError",
      message,
    });
  }
});

if (!WINDOWS) {
  testBoth("reads a named pipe, once", async (load) => {
    using dir = new Folder();
    await dir.run(["mkfifo", ".env"]);
    const writer = dir.run([
      "sh",
      "-c",
      "(echo A=1; sleep .1; echo B=2) >.env",
    ]);
    const path = dir.path(".env");
    const values = await load({ path: [path, path], example: path });
    await writer;
    assert.deepEqual(values, { A: "1", B: "2" });
  });

  testBoth("stops reading an endless stream", async (load) => {
    using dir = new Folder();
    await dir.run(["mkfifo", ".env"]);
    const writer = dir.run(["sh", "-c", "yes A=1 >.env"]);
    const error = await failure(() => load({ path: dir.path(".env") }));
    await writer;
    assert.deepEqual([error.code, error.path], ["limit", dir.path(".env")]);
  });

  testBoth("names a file that it cannot read, and the cause", async (load) => {
    using dir = new Folder();
    const path = dir.path(".env");
    Deno.symlinkSync(path, path);
    const error = await failure(() => load({ path }));
    assert.deepEqual([error.code, error.path], ["unreadable", path]);
    assert.match(error.message, /symbolic links/);
  });
}

Deno.test("load() prints ten warnings and a count, on stderr", async () => {
  using dir = new Folder({ ".env": "oops\n".repeat(25) });
  const { stdout, stderr } = await dir.deno(
    'import { load } from "@x/dotenv"; await load();',
    ["-R"],
  );
  const lines = stderr.trim().split("\n");
  assert.deepEqual([stdout, lines.length], ["", 11]);
  assert.match(lines[9]!, /^\.env:10: /);
  assert.match(lines[10]!, /15 more/);
});

Deno.test("load() with debug tells of files and keys, not values", async () => {
  using dir = new Folder({ ".env": "A=secret\nA=secret\nB=secret\nC=secret" });
  const { stdout, stderr } = await dir.deno(
    'import { load } from "@x/dotenv"; await load({ debug: true });',
    ["-RE"],
    { B: "secret" },
  );
  assert.equal(stdout, "");
  assert.deepEqual(stderr.trim().split("\n"), [
    `dotenv: .env.defaults: not found in ${dir.root}`,
    `dotenv: .env: read in ${dir.root}`,
    "dotenv: A: .env:2 hides .env:1",
    "dotenv: B: the environment hides .env:3",
  ]);
});

Deno.test("load() finds no files where there is no file system", async () => {
  using dir = new Folder({ ".env": "A=1" });
  for (
    const removal of [
      "for (const name in Deno) if (/^(open|readFile)/.test(name)) delete Deno[name]",
      "delete globalThis.Deno; delete globalThis.process",
    ]
  ) {
    const code = `${removal}; const { load } = await import("@x/dotenv");
      console.log(JSON.stringify(await load({ export: true })));`;
    assert.deepEqual(printed(await dir.deno(code, ["-RE"])), {});
  }
});

testBoth("warns of a line that has no effect", async (load) => {
  using dir = new Folder({
    ".env": "PATH=./bin:${PATH}\nPORT=${PORT:-80}\nNODE_ENV=prod",
  });
  const lost = async (options: LoadOptions) => {
    const { warnings, onWarning } = collector();
    await load({ dir: dir.root, onWarning, ...options });
    return warnings.map(({ code, message }) => `${code} ${message}`).join();
  };
  const env = { PATH: "/bin", PORT: "9" };
  assert.match(
    await lost({ env }),
    /^no-effect \S+:1: PATH .*"override"[^:]*$/,
  );
  assert.equal(await lost({ env, override: true }), "");
  const done = { PATH: "./bin:/bin" };
  assert.equal(await lost({ env: done }), "");
  assert.match(
    await lost({ env: done, mode: true }),
    /^no-effect \S+:3: NODE_ENV /,
  );
  assert.equal(await lost({ env: { ...done, NODE_ENV: "x" }, mode: true }), "");
});

testBoth("says when an empty variable hides a required key", async (load) => {
  using dir = new Folder({ ".env": "A=1" });
  const error = await failure(() =>
    load({ dir: dir.root, env: { A: "" }, required: ["A"] })
  );
  assert.match(
    error.message,
    /empty variable in the environment hides A in \S+:1; unset/,
  );
  assert.doesNotMatch(error.message, /allowEmptyValues|set it in/);
});
