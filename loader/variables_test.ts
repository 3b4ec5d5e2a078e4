import assert from "node:assert/strict";
import { explain, explainSync, loadSync } from "../mod.ts";
import { loadConfig, loadConfigSync } from "../schema/mod.ts";
import {
  failure,
  Folder,
  latin1,
  printed,
  testBoth,
  utf16,
  WINDOWS,
} from "../testdata/helpers.ts";
import { watch } from "../watch/mod.ts";

const FILES = {
  ".env": "DB=dev\nONLY_DEV=1",
  ".env.production": "DB=prod",
  ".env.test": "DB=test",
  ".env.defaults": "LEVEL=info",
  "env.config.json":
    '{ "test": { "mode": "test" }, "bad": { "configFromEnv": true } }',
};
const PATH = { DOTENV_CONFIG_PATH: ".env.production" };
const MODE = { DOTENV_CONFIG_MODE: "production" };

testBoth("takes the options that it lacks from variables", async (load) => {
  using folder = new Folder(FILES);
  const dir = folder.root;
  const db = async (env: Record<string, string>, options = {}) =>
    (await load({ dir, env, configFromEnv: true, ...options })).DB;
  assert.deepEqual(await load({ dir, env: PATH, configFromEnv: true }), {
    LEVEL: "info",
    DB: "prod",
  });
  assert.equal(await db(PATH, { configFromEnv: undefined }), "dev");
  assert.equal(await db(PATH, { configFromEnv: false }), "dev");
  assert.equal(await db(PATH, { envPath: ".env.test" }), "test");
  assert.equal(await db(PATH, { path: undefined }), "prod");
  assert.equal(await db(PATH, { restrictEnvAccessTo: [] }), "prod");
  assert.equal(await db(MODE, { mode: false }), "dev");

  // The call's profile is above the variables, and a variable's is below them.
  assert.equal(await db(MODE, { profile: "test" }), "test");
  assert.equal(await db({ LOAD_CONFIG: "test" }), "test");
  assert.equal(await db({ LOAD_CONFIG: "test", ...MODE }), "prod");
  await assert.rejects(db({}, { profile: "bad" }), /"configFromEnv".*code/);

  const absent = { DOTENV_CONFIG_PATH: "x", DOTENV_CONFIG_MUST_EXIST: "1" };
  assert.equal((await failure(() => db(absent))).code, "missing-file");
  const bad = { DOTENV_CONFIG_DIALECT: "klingon" };
  await assert.rejects(db(bad), /Cannot use DOTENV_CONFIG_DIALECT/);
  assert.equal(await db(bad, { dialect: "std" }), "dev");
});

Deno.test("every function that loads has configFromEnv, two calls at once too", async () => {
  using folder = new Folder(FILES);
  const options = { dir: folder.root, env: PATH, configFromEnv: true };
  const schema = { DB: String };
  const updates = watch(options);
  const [config, explained, first, other] = await Promise.all([
    loadConfig(schema, options),
    explain(options),
    updates.next(),
    loadConfig(schema, { ...options, env: { DOTENV_CONFIG_MODE: "test" } }),
  ]);
  assert.deepEqual([
    config.DB,
    loadConfigSync(schema, options).DB,
    explained.keys.DB!.value,
    explainSync(options).keys.DB!.value,
    first.value!.values.DB,
    other.DB,
  ], ["prod", "prod", "prod", "prod", "prod", "test"]);
  folder.write(".env.production", "DB=moved");
  assert.equal((await updates.next()).value!.values.DB, "moved");
  await updates.return();
});

Deno.test("loadConfig() asks to read a file only if a variable names one", async () => {
  using dir = new Folder(FILES);
  const code = `import { loadConfig } from "@x/dotenv/schema";
    const { DB } = await loadConfig({ DB: String }, { configFromEnv: true });
    console.log(JSON.stringify(DB));`;
  assert.equal(printed(await dir.deno(code, ["-E"], { DB: "env" })), "env");
  const narrow = ["-E", "-R=.env.production"];
  assert.equal(printed(await dir.deno(code, narrow, PATH)), "prod");
  assert.match((await dir.deno(code, ["-E"], PATH)).stderr, /NotCapable/);
});

Deno.test("a call that takes values from .env against a variable says so once", async () => {
  using dir = new Folder({
    ...FILES,
    ".env": `${FILES[".env"]}\nPW_FILE=.env.test`,
  });
  const notices = async (calls: string, env: object, flags = ["-R", "-E"]) => {
    const { code, stderr } = await dir.deno(
      `import { explain, load, loadSync } from "@x/dotenv";
      import { loadConfig } from "@x/dotenv/schema";
      import { watch } from "@x/dotenv/watch"; ${calls}`,
      flags,
      { ...env },
    );
    assert.equal(code, 0, stderr);
    return stderr.split("\n").filter(Boolean)
      .map((line) => /(DOTENV_\w+).*configFromEnv/.exec(line)?.[1] ?? line);
  };
  const loud: [string, object][] = [
    ["await Promise.all([load({ strict: true }), load()]); loadSync()", PATH],
    ["await loadConfig({ DB: String })", MODE],
    ["await load()", { DOTENV_CONFIG_PATH: ".env,.env.test" }],
    ["await explain({ findUp: false })", PATH],
    ["await loadConfig({ PW: { type: String, file: true } })", PATH],
    ["for await (const _ of watch({ export: true })) break", MODE],
    [`await import("@x/dotenv/load"); await load()`, PATH],
  ];
  const quiet = [
    "await load({ configFromEnv: false })",
    "await load({ configFromEnv: true })",
    "await load({ env: Deno.env })",
    'await load({ envPath: ".env" })',
    'await load({ dir: "." })',
    "await load({ findUp: true })",
    'await load({ mode: "test" })',
    'await load({ profile: "test" })',
    "await loadConfig({ LEVEL: String })",
    `await import("@x/dotenv/load"); await loadConfig({ DB: String })`,
    `Deno.env.set("ONLY_DEV", "2"); Deno.env.set("PW_FILE", "x"); await load()`,
  ];
  await Promise.all([
    ...loud.map(async ([calls, env]) =>
      assert.deepEqual(await notices(calls, env), Object.keys(env), calls)
    ),
    ...[
      notices(quiet.join(";"), PATH),
      notices("await load()", { DOTENV_CONFIG_MODE: "off" }),
      notices("await load()", PATH, ["-R"]),
      notices("await load()", { DOTENV_CONFIG_PATH: ".env" }),
      notices("await load()", { DOTENV_CONFIG_PATH: dir.path(".env") }),
    ].map(async (each) => assert.deepEqual(await each, [])),
  ]);
});

Deno.test("a variable that is not UTF-8 fails no call that ignores it", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder(FILES);
  const program = dir.program(
    'import { loadSync } from "@x/dotenv"; console.log(loadSync().ONLY_DEV)',
    ["-R", "-E"],
  );
  const script = `DOTENV_CONFIG_PATH=$(printf '\\377') "$@"`;
  assert.equal(
    printed(await dir.run(["sh", "-c", script, "-", ...program])),
    1,
  );
});

Deno.test("DOTENV_CONFIG_FIND_UP leads /load to the root's file", async () => {
  using dir = new Folder({ ".env": "A=1", ".git/": "", "member/": "" });
  const program = dir.program(
    'import "@x/dotenv/load"; console.log(Deno.env.get("A") ?? 0)',
    ["-R", "-E"],
  );
  for (const DOTENV_CONFIG_FIND_UP of ["1", "0"]) {
    const how = { cwd: dir.path("member"), env: { DOTENV_CONFIG_FIND_UP } };
    assert.equal(printed(await dir.run(program, how)), +DOTENV_CONFIG_FIND_UP);
  }
});

Deno.test("DOTENV_CONFIG_ENCODING takes Node's names", () => {
  // With no mark and no zero in its first bytes, only the name tells.
  using dir = new Folder({ wide: utf16("\u3000\nA=é"), high: latin1("A=é") });
  const names = { binary: "high", utf16le: "wide", UCS2: "wide" };
  for (const [DOTENV_CONFIG_ENCODING, path] of Object.entries(names)) {
    const options = { dir: dir.root, path, onWarning() {} };
    const env = { DOTENV_CONFIG_ENCODING };
    assert.equal(loadSync({ ...options, env, configFromEnv: true }).A, "é");
  }
});

Deno.test("a variable that a file has exported chooses no file", async () => {
  using dir = new Folder({
    ".env": "DB=dev\nDOTENV_CONFIG_PATH=.env.production",
    ".env.production": "ONLY_PROD=1",
  });
  const code = `import "@x/dotenv/load";
    import { load } from "@x/dotenv";
    await load({ override: true });
    const again = await load({ export: true, configFromEnv: true });
    console.log(JSON.stringify([again.DB, again.ONLY_PROD]));`;
  assert.deepEqual(printed(await dir.deno(code, ["-R", "-E"])), ["dev", null]);
});

Deno.test("calls with configFromEnv give a notice of the import's, once", async () => {
  using dir = new Folder({ ".env": "DOTENV_CONFIG_MODE=test" });
  const { stderr } = await dir.deno(
    `import { load } from "@x/dotenv";
    await Promise.all([1, 2].map(() => load({ configFromEnv: true })));`,
    ["-R", "-E"],
  );
  assert.match(stderr, /^\.env:1: DOTENV_CONFIG_MODE is set only in .*\n$/);
});
