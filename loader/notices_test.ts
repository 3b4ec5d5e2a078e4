import assert from "node:assert/strict";
import { encrypt, generateKeyPair } from "../secrets/mod.ts";
import {
  dotenv,
  type Files,
  Folder,
  success,
  WINDOWS,
} from "../testdata/helpers.ts";
import { inTerminal } from "../testdata/run_checks.ts";

const FILES = { ".env": "DB=hunter-dev", ".env.test": "DB=hunter-test" };
const MODE = { DOTENV_CONFIG_MODE: "test" };
const IMPORT = 'import "@x/dotenv/load";';
const CALLS = `import { explain, load, loadSync } from "@x/dotenv";
  import { config } from "@x/dotenv/compat";
  import { loadConfig } from "@x/dotenv/schema";`;

/** What a program that succeeds says on stderr. */
async function said(
  files: Files,
  code: string,
  env: Record<string, string> = {},
  flags = ["-R", "-E"],
): Promise<string> {
  using dir = new Folder(files);
  const { code: status, stderr } = await dir.deno(code, flags, env);
  assert.equal(status, 0, stderr);
  assert.doesNotMatch(stderr, /hunter/);
  return stderr;
}

const OTHER =
  /^dotenv: another loader.* set DB first.* over \.env\.test; .*"dotenv run --".* off\n$/;

Deno.test("a value of .env that wins over the chosen file gets one notice", async () => {
  const files = { ...FILES, "env.config.json": '{ "p": { "mode": "test" } }' };
  const programs: [string, Record<string, string>?][] = [
    [IMPORT, { ...MODE, DOTENV_CONFIG_STRICT: "1" }],
    [IMPORT, { ...MODE, DOTENV_CONFIG_DIALECT: "std" }],
    [IMPORT, { DOTENV_CONFIG_PATH: ".env.test" }],
    [`${CALLS} loadSync({ profile: "p", strict: true })`],
    [`${CALLS} await explain({ mode: "test" })`],
    [`${CALLS} await loadConfig({ DB: String }, { mode: "test" })`],
    [`${CALLS} await Promise.all([load({ mode: "test", export: true }), load({ path: ".env.test" })])`],
  ];
  await Promise.all(programs.map(async ([code, env]) => {
    const flags = ["-R", "-E", "--env-file"];
    assert.match(await said(files, code, env, flags), OTHER, code);
  }));
});

Deno.test("no notice comes where no other loader has won", async () => {
  const dev = { DB: "hunter-dev" };
  const programs: [string, Record<string, string>, string[]?][] = [
    [IMPORT, { ...MODE, DB: "a real override" }],
    [IMPORT, { ...MODE, DB: "hunter-test" }],
    [IMPORT, { ...MODE, ...dev, DOTENV_CONFIG_OVERRIDE: "1" }],
    [IMPORT, { ...dev, DOTENV_CONFIG_PATH: ".env.test" }, [
      "-R=.env.test",
      "-E",
    ]],
    [`${CALLS} config({ path: ".env.test" })`, dev],
    [`${CALLS} loadSync({ mode: "test", dialect: "std" })`, dev],
    [`${CALLS} loadSync({ defaults: ".env", path: null })`, dev],
    // What a load has exported itself is no variable to the next.
    [
      `${CALLS} const how = { path: ["a", "b"], export: true };
      Deno.writeTextFileSync("a", "DB=hunter-dev\\nX=1"); loadSync(how);
      Deno.writeTextFileSync("b", "DB=2"); loadSync(how);`,
      { X: "0" },
      ["-A"],
    ],
  ];
  await Promise.all(
    programs.map(async ([code, env, flags]) =>
      assert.equal(await said(FILES, code, env, flags), "", code)
    ),
  );
});

Deno.test("what .env says is seen in each reading, and no bad .env fails the load", async () => {
  const cases: [string, string, boolean][] = [
    ["H=h\nDB=${H}/x", "${H}/x", true],
    ["H=h\nDB=${H}/x", "h/x", true],
    ["DB=hunter#1", "hunter", true],
    ["DB='u:hunter$x@h'", "u:hunter@h", true],
    ["DB=hunter1", "hunter", false],
    ["DB=x\0", "x", false],
  ];
  await Promise.all(cases.map(async ([text, DB, isLoud]) => {
    const env = { DOTENV_CONFIG_PATH: ".env.test", H: "h", DB };
    const stderr = await said({ ...FILES, ".env": text }, IMPORT, env);
    assert.match(stderr, isLoud ? OTHER : /^$/, text);
  }));
});

Deno.test("a .env that is a pipe is not read for the notice", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder({ ".env.test": "DB=test" });
  await dir.run(["mkfifo", ".env"]);
  const env = { DOTENV_CONFIG_PATH: ".env.test", DB: "x" };
  const program = ["timeout", "20", ...dir.program(IMPORT, ["-R", "-E"])];
  assert.deepEqual(await dir.run(program, { env }), success());
});

Deno.test(
  "the notice asks for no permission",
  { ignore: WINDOWS },
  async () => {
    using dir = new Folder(FILES);
    const program = dir.program(IMPORT, ["-R=.env.test", "-E"])
      .filter((word) => word !== "--no-prompt").join(" ");
    const command =
      `DOTENV_CONFIG_PATH=.env.test DB=hunter-dev timeout --foreground 10 ${program}`;
    assert.equal(await inTerminal(dir, command), "[0]");
  },
);

Deno.test("a value that is cut at # or $ gets the notice, with a few keys and a count", async () => {
  const files = {
    ".env": "A=x#1\nB='x$y'\nC='x #1'\nD=x#\nE=x#2\nF='#x'\nG=x1#\nH='x'",
  };
  const env = { A: "x", B: "x", C: "x", D: "x", E: "x", F: "", G: "x", H: "x" };
  const code = `${CALLS} loadSync({ onWarning() {} })`;
  assert.match(
    await said(files, code, env),
    /^dotenv: .* set A, B, C and 2 more first, .* over \.env; .*\n$/,
  );
});

Deno.test(
  "the command gives the notice, but not for -e, nor to its own program",
  {
    ignore: WINDOWS,
  },
  async () => {
    const { publicKey, privateKey } = generateKeyPair();
    using dir = new Folder({
      ".env": `${FILES[".env"]}\nSAME=1\nLIST=a\nEND=`,
      ".env.test": `${FILES[".env.test"]}\nSAME=${encrypt("1", publicKey)}
      DOTENV_PUBLIC_KEY=${publicKey}
      NEW=bin:\${NEW:-}\nLIST=\${LIST}\${END}\nURL=h\${END}`,
      ".env.keys": `DOTENV_PRIVATE_KEY=${privateKey}`,
    });
    const env = { DB: "hunter-dev", SAME: "other", LIST: "other", END: "" };
    const notice =
      /^dotenv: another loader.* set DB first.* over \.env\.test; turn the other loader off\n$/;
    for (const command of ["get DB", "print", "check", "explain", "run"]) {
      const args = `${command} --mode test${command === "run" ? " true" : ""}`;
      assert.match((await dotenv(dir, args, { env })).stderr, notice, args);
    }
    for (
      const flags of ["-q", "-e DB=hunter-dev", "--override -e X=1 -e END="]
    ) {
      const args = `run --mode test ${flags} true`;
      assert.deepEqual(await dotenv(dir, args, { env }), success(), args);
    }
    const child = ["run", "--", ...dir.program(IMPORT, ["-R", "-E"])];
    assert.deepEqual(await dotenv(dir, child, { env: MODE }), success());
    const narrow = dir.program(
      `${CALLS} loadSync({ mode: "test", onWarning() {} })`,
      ["-R", "-E=SAME,END,NEW"],
    );
    const inherited = { SAME: "1", DOTENV_PUBLIC_KEY: publicKey };
    assert.deepEqual(await dir.run(narrow, { env: inherited }), success());
    const sealed = await dotenv(dir, "get DB --mode test", {
      env: { ...env, DB: "other", SAME: "1" },
    });
    assert.match(sealed.stderr, /set SAME first/);

    dir.write("app/.env", "CMD=x");
    dir.write("app/.env.test", "CMD=$(echo x)");
    const inApp = (flag: string) =>
      dotenv(dir, `get CMD --dir app --mode test ${flag}`, {
        env: { CMD: "x" },
      });
    assert.match((await inApp("")).stderr, /set CMD first/);
    assert.deepEqual(await inApp("--commands"), success("x\n"));
  },
);

Deno.test("with no file but .env.local, a load says that it needs a mode", async () => {
  const files = { ".env.local": "DB=hunter", ".env.test": "DB=test" };
  const notice = /^dotenv: .*\.env\.local is read only with a mode; .*\n$/;
  const call = `${CALLS} await load({ configFromEnv: true, strict: true })`;
  assert.match(await said(files, IMPORT), notice);
  assert.match(
    await said(files, `${call}; await import("@x/dotenv/load")`),
    notice,
  );
  const quiet = await Promise.all([
    said(files, IMPORT, { DB: "set" }),
    said({ ".env.local": "DB=1" }, IMPORT, MODE),
    said(files, IMPORT, {}, ["-R=.env", "-E"]),
    said(
      files,
      `${CALLS} await load(); await load({ configFromEnv: true, path: null })`,
    ),
    said({ ...files, ".env.defaults": "" }, IMPORT),
    said({ ".env.local": "\0" }, IMPORT),
  ]);
  assert.deepEqual(quiet, quiet.map(() => ""));
});

Deno.test("a path from its variable that hides the mode's file gets a notice", async () => {
  const files = { ...FILES, ".env.production": "DB=hunter-live" };
  const path = { DOTENV_CONFIG_PATH: ".env.production" };
  const env = { ...path, ...MODE, DOTENV_CONFIG_MUST_EXIST: "1" };
  const notice =
    /^dotenv: DOTENV_CONFIG_MODE .* \.env\.test, since DOTENV_CONFIG_PATH .*\n$/;
  assert.match(await said(files, IMPORT, env), notice);
  const call = (more: string) =>
    `${CALLS} await load({ configFromEnv: true, ${more} })`;
  assert.match(await said(files, call(""), env), notice);
  assert.match(
    await said(files, call('mode: "test"'), path),
    /the mode .*\.env\.test/,
  );
  assert.equal(await said(files, call('path: ".env.production"'), env), "");
  assert.equal(
    await said(files, IMPORT, { ...env, DOTENV_CONFIG_PATH: ".env" }),
    "",
  );

  using dir = new Folder(files);
  const { code, stdout, stderr } = await dotenv(dir, "get DB", { env });
  assert.deepEqual([code, stdout], [0, "hunter-live\n"]);
  assert.match(stderr, notice);
});

Deno.test("a variable is a loader's only if most of its file's keys are set", async () => {
  const files = {
    ".env": "LOG=debug\nPASSWORD='hunter$sword#1'\nA=1\nB=2",
    ".env.production": "LOG=warn",
    "web/.env": "LOG=info",
  };
  const load = (options: string) => `${CALLS} loadSync({ ${options} });`;
  const production = load('mode: "production"');
  const all = { LOG: "debug", PASSWORD: "hunter#1", A: "1", B: "2" };
  const cases: [string, Record<string, string>, string | undefined][] = [
    [production, { LOG: "debug" }, undefined],
    [production, { LOG: "debug", A: "x" }, undefined],
    [production, { LOG: "debug", A: "x", B: "x" }, "LOG"],
    [load(""), { PASSWORD: "hunter" }, undefined],
    [load(""), all, "PASSWORD"],
    [load('dir: "web"'), all, "LOG"],
    [load('dir: "web", env: Deno.env'), all, "LOG"],
    [load('dir: "web", env: Deno.env.toObject()'), all, undefined],
    // The keys that this load has exported before were set by no other.
    [
      load('mode: "production", export: true').replace(/loadSync\(.*/, "$& $&"),
      { LOG: "debug" },
      undefined,
    ],
  ];
  await Promise.all(cases.map(async ([code, env, keys]) => {
    const stderr = await said(files, code, env);
    assert.equal(
      /set (.*) first|^$/.exec(stderr)![1],
      keys,
      code + Object.keys(env),
    );
  }));
});

Deno.test("keys that a load may not read do not count against that", async () => {
  const files = { ...FILES, ".env": `${FILES[".env"]}\nA=1\nB=2` };
  const load = (more: string) => `${CALLS} loadSync({ mode: "test", ${more} })`;
  const flags = ["-R", "--env-file"];
  assert.match(await said(files, load(""), {}, [...flags, "-E=DB"]), OTHER);
  const listed = load('restrictEnvAccessTo: ["DB"]');
  assert.match(await said(files, listed, {}, [...flags, "-E"]), OTHER);
});

Deno.test("a command's line gets the notice only if it was cut", {
  ignore: WINDOWS,
}, async () => {
  const code = `${CALLS} loadSync({ commands: true })`;
  const files = { ".env": "A=x$(echo y)" };
  assert.match(await said(files, code, { A: "x" }, ["-A"]), /set A first/);
  assert.equal(await said(files, code, { A: "xy" }, ["-A"]), "");
});

Deno.test("a file that is read only for a notice is passed over above 1 MiB", async () => {
  const env = { DOTENV_CONFIG_PATH: ".env.test", DB: "hunter-dev" };
  const ofSize = (size: number) =>
    said(
      { ...FILES, ".env": `${FILES[".env"]}\n`.padEnd(size, "#") },
      IMPORT,
      env,
    );
  assert.match(await ofSize(2 ** 20), OTHER);
  assert.equal(await ofSize(2 ** 20 + 1), "");
});

Deno.test("a call that finds no .env says so, if a variable names a file that it needs", async () => {
  const files = {
    ".env.production": "DB=hunter\nDOTENV_PUBLIC_KEY=02",
    ".env.defaults": "D=1",
  };
  const env = { DOTENV_CONFIG_PATH: ".env.production" };
  const notice =
    /^dotenv: DOTENV_CONFIG_PATH is set, .* found no \.env; .*configFromEnv: true.*\n$/;
  const twice = `${CALLS} await Promise.all([load({ strict: true }), load()])`;
  const schema = (key: string) =>
    `${CALLS} await loadConfig({ ${key}: { type: String, optional: true } })`;
  assert.match(await said(files, twice, env), notice);
  assert.match(await said(files, schema("DB"), env), notice);
  const quiet = await Promise.all([
    said(files, twice, { ...env, DB: "set" }),
    said(files, twice, { DOTENV_CONFIG_PATH: "absent" }),
    said(files, twice, env, ["-R=.env", "-E"]),
    said(files, schema("OTHER"), env),
    said(files, IMPORT + twice, env),
    said(
      files,
      `${CALLS} await load({ configFromEnv: false }); await load({ mode: false })`,
      env,
    ),
  ]);
  assert.deepEqual(quiet, quiet.map(() => ""));
});

Deno.test("a profile counts as a choice of files, even if it names none", async () => {
  const files = { ...FILES, "env.config.json": '{ "p": { "strict": true } }' };
  const call = `${CALLS} loadSync({ profile: "p" })`;
  assert.equal(
    await said(files, call, { DOTENV_CONFIG_PATH: ".env.test" }),
    "",
  );
});
