import assert from "node:assert/strict";
import {
  dotenv,
  Folder,
  latin1,
  success,
  utf8,
  WINDOWS,
} from "../../testdata/helpers.ts";
import { Repository } from "../../testdata/repository.ts";

const FILES = {
  ".env": "HOST=base",
  ".env.production": "HOST=prod",
  ".env.staging": "HOST=stage",
  ".env.example": "HOST=",
  ".env.keys": "",
  ".env.d/": "",
};
const production = { DOTENV_CONFIG_MODE: "production" };

Deno.test(
  "a command that loads obeys the variables of /load, unless a flag is given",
  {
    ignore: WINDOWS,
  },
  async () => {
    using dir = new Folder(FILES);
    const bad = { DOTENV_CONFIG_DIALECT: "klingon" };
    const cases: [string, Record<string, string>, string][] = [
      ["get HOST", production, "prod"],
      ["print", production, "HOST=prod"],
      ["run printenv HOST", production, "prod"],
      ["get HOST --mode staging", production, "stage"],
      ["get HOST --mode=", production, "base"],
      ["get HOST -f .env", { DOTENV_CONFIG_PATH: ".env.staging" }, "base"],
      ["get HOST --dialect std", bad, "base"],
      ["run -e DOTENV_CONFIG_MODE=staging printenv HOST", production, "stage"],
    ];
    await Promise.all(cases.map(async ([args, env, value]) => {
      const outcome = await dotenv(dir, args, { env });
      assert.deepEqual(outcome, success(`${value}\n`), args);
    }));
    const refused = await dotenv(dir, "get HOST", { env: bad });
    assert.equal(refused.code, 2);
    assert.match(refused.stderr, /Cannot use DOTENV_CONFIG_DIALECT/);
    assert.equal((await dotenv(dir, "get --help", { env: bad })).code, 0);

    dir.write("more", "MISSING=");
    const unsafe = { env: { DOTENV_CONFIG_SAFE: "false" } };
    assert.equal((await dotenv(dir, "print --example more", unsafe)).code, 1);
  },
);

Deno.test("a variable never has a command read stdin", async () => {
  using dir = new Folder({ "-": "A=file" });
  const how = { env: { DOTENV_CONFIG_PATH: "-" }, input: utf8("A=stdin") };
  assert.deepEqual(await dotenv(dir, "get A", how), success("file\n"));
});

Deno.test("with the std dialect from its variable, commands show what /load sets", async () => {
  using dir = new Folder({ ".env": "A=file\nB=${A}" });
  const env = { A: "env", DOTENV_CONFIG_DIALECT: "std" };
  assert.deepEqual(
    await dotenv(dir, "print", { env }),
    success("A=env\nB=file\n"),
  );
  assert.deepEqual(
    await dotenv(dir, "print --dialect std", { env }),
    success("A=file\nB=file\n"),
  );

  dir.write("env.config.json", '{ "p": { "dialect": "std" } }');
  const profile = { env: { A: "env", DOTENV_CONFIG_PROFILE: "p" } };
  assert.deepEqual(await dotenv(dir, "get A", profile), success("env\n"));

  dir.write("types", "# @type=enum(file)\nA=");
  const empty = { env: { ...env, A: "" } };
  for (const command of ["get A", "print", "check"]) {
    const typed = await dotenv(dir, `${command} --schema types`, { env });
    const required = await dotenv(dir, `${command} --required A`, empty);
    assert.deepEqual([typed.code, required.code], [1, 1], command);
  }

  // B shows the file's value, which the environment's hides.
  const token = crypto.randomUUID();
  dir.write(".env", `TOKEN=${token}\nB=\${TOKEN}`);
  const { stderr } = await dotenv(dir, "print --format github", {
    env: { ...env, TOKEN: "env", GITHUB_ACTIONS: "true" },
  });
  assert.ok(stderr.includes(`::add-mask::${token}`));
});

Deno.test("a variable says how a file is written, and never which", async () => {
  using dir = new Folder({
    ...FILES,
    ".env": latin1("HOST=é\nREF=${HOST}\nOLD=1\n"),
  });
  const env = {
    ...production,
    DOTENV_CONFIG_PATH: ".env.staging",
    DOTENV_CONFIG_PROFILE: "absent",
    DOTENV_CONFIG_DIALECT: "dotenv",
    DOTENV_CONFIG_ENCODING: "latin1",
    DOTENV_CONFIG_KEYS_FILE: "my.keys",
  };
  for (const args of ["set A $b", "unset OLD", "encrypt A", "rotate"]) {
    assert.equal((await dotenv(dir, args, { env })).code, 0, args);
  }
  assert.deepEqual(await dotenv(dir, "decrypt", { env }), success());
  assert.equal((await dotenv(dir, "fix", { env })).code, 0);
  assert.match(dir.read("my.keys"), /^DOTENV_PRIVATE_KEY=/);
  for (
    const name of [".env.production", ".env.staging", ".env.keys"] as const
  ) {
    assert.equal(dir.read(name), FILES[name]);
  }
  const { stdout } = await dotenv(dir, "print --encoding latin1");
  assert.match(
    stdout,
    /^HOST='é'\nREF='\$\{HOST\}'\nA='\$b'\nDOTENV_PUBLIC_KEY=\w+\n$/,
  );
});

Deno.test("a variable may show the guard more secrets, and never fewer", async () => {
  const [base, prod] = [crypto.randomUUID(), crypto.randomUUID()];
  using dir = new Repository({
    ".gitignore": "*.conf\n.env",
    ".env": `TOKEN=ab#${base}`,
    "binary": "\0",
    "prod.conf": `TOKEN=${prod}`,
  });
  await dir.stage({
    "a.js": `"ab#${base}"`,
    "b.js": `"${prod}"`,
    vault: "A=1",
  });
  const flagged = async (env: Record<string, string>) => {
    const { code, stderr } = await dotenv(dir, "guard", { env });
    assert.equal(code, 1);
    return stderr.match(/(?<=^dotenv: )(?:\w\.js|vault)/gm);
  };
  for (
    const env of [
      {},
      { DOTENV_CONFIG_PATH: "absent" },
      { DOTENV_CONFIG_DIALECT: "dotenv" },
      { DOTENV_CONFIG_DIALECT: "klingon" },
      { DOTENV_CONFIG_ENCODING: "utf-16le" },
      { LOAD_CONFIG: "absent" },
      { DOTENV_CONFIG_KEYS_FILE: "binary" },
    ]
  ) assert.deepEqual(await flagged(env), ["a.js"]);
  const more = {
    DOTENV_CONFIG_PATH: "prod.conf",
    DOTENV_CONFIG_KEYS_FILE: "vault",
  };
  assert.deepEqual(await flagged(more), ["a.js", "b.js", "vault"]);
});

Deno.test("explain names the variables that it obeyed, and the files that it did not read", async () => {
  using dir = new Folder(FILES);
  const env = { ...production, DOTENV_CONFIG_DIALECT: "std" };
  const { stdout } = await dotenv(dir, "explain --dialect dotenv", { env });
  assert.match(
    stdout,
    /\nNot read: \.env\.staging\nOptions: mode from DOTENV_CONFIG_MODE\n$/,
  );
});

Deno.test("an option in a file comes too late, and /load and check say so", async () => {
  const load = 'import "@x/dotenv/load";';
  for (const line of ["DIALECT=std", "MODE=production", "SAFE=1"]) {
    const [name, value] = `DOTENV_CONFIG_${line}`.split("=") as [
      string,
      string,
    ];
    using dir = new Folder({
      ".env": `${name}=${value}`,
      ".env.example": name,
    });
    const loaded = await dir.deno(load, ["-R", "-E"]);
    assert.equal(loaded.code, 0);
    assert.match(loaded.stderr, RegExp(`^.env:1: ${name} is set only in a`));
    const checked = await dotenv(dir, "check");
    assert.match(checked.stdout, /:1: .*\[no-effect\]/);
    const strict = { DOTENV_CONFIG_STRICT: "true" };
    const { code } = await dir.deno(load, ["-R", "-E"], strict);
    const status = name.endsWith("MODE") ? 0 : 1;
    assert.deepEqual([checked.code, code], [status, status]);

    const env = { [name]: value };
    assert.deepEqual(await dir.deno(load, ["-R", "-E"], env), success());
    assert.equal((await dotenv(dir, "check", { env })).code, 0);
    dir.write(".env", `${name}=false`);
    assert.deepEqual(await dir.deno(load, ["-R", "-E"]), success());
  }
});

Deno.test("what --profile sets wins over a variable", async () => {
  using dir = new Folder({
    ...FILES,
    "env.config.json": '{ "live": { "mode": "production" } }',
  });
  for (const mode of ["", "staging"]) {
    const env = { DOTENV_CONFIG_MODE: mode };
    const outcome = await dotenv(dir, "get HOST --profile live", { env });
    assert.deepEqual(outcome, success("prod\n"));
  }
});

Deno.test("fix changes no value for a program that has the dialect's variable", async () => {
  const text = `A="it's $X"\n`;
  using dir = new Folder({ ".env": text });
  const env = { DOTENV_CONFIG_DIALECT: "dotenv" };
  const { code, stderr } = await dotenv(dir, "fix", { env });
  assert.deepEqual([code, dir.read(".env")], [1, text]);
  assert.match(stderr, /another value for A;.*--dialect dotenv\n$/);
});

Deno.test("a variable takes no secret from --redact", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder({
    ".env": `TOKEN=${crypto.randomUUID()}\n`,
    "ci": `SECRET=${crypto.randomUUID()}\n`,
  });
  const env = { DOTENV_CONFIG_PATH: "ci" };
  assert.deepEqual(
    await dotenv(dir, "run --redact cat .env ci", { env }),
    success("TOKEN=[TOKEN]\nSECRET=[SECRET]\n"),
  );
});

Deno.test("a runtime's own variable in a file gets a note, and OTEL_DENO a notice", async () => {
  using dir = new Folder({
    ".env": "OTEL_DENO=true\nNODE_OPTIONS=--x\nNODE_EXTRA_CA_CERTS=ca.pem",
  });
  const { code, stdout } = await dotenv(dir, "check");
  assert.deepEqual([code, stdout.match(/note: .*no-effect/g)?.length], [0, 3]);
  assert.deepEqual(await dotenv(dir, "get OTEL_DENO"), success("true\n"));
  const load = (env: Record<string, string>) =>
    dir.deno('import "@x/dotenv/load";', ["-R", "-E"], env);
  const late = await load({ DOTENV_CONFIG_STRICT: "true" });
  assert.equal(late.code, 0);
  assert.match(late.stderr, /^\.env:1: OTEL_DENO .*dotenv run"\n$/);
  assert.deepEqual(await load({ OTEL_DENO: "false" }), success());
});

Deno.test("--mode is refused where a path from its variable would hide the mode's file", async () => {
  using dir = new Folder({
    ...FILES,
    ".env.test": "HOST=test",
    "app.env": "HOST=app",
    "app.env.test": "HOST=app-test",
    "own.env.test.local": "HOST=own",
  });
  const run = (args: string, DOTENV_CONFIG_PATH: string, more = {}) =>
    dotenv(dir, args, { env: { DOTENV_CONFIG_PATH, ...more } });
  const refused = ["run --mode test echo ran", "check --mode true"];
  await Promise.all(refused.map(async (args) => {
    const outcome = await run(args, ".env.production", { NODE_ENV: "test" });
    assert.deepEqual([outcome.code, outcome.stdout], [2, ""]);
    assert.match(outcome.stderr, /--mode .*\.env\.test.*DOTENV_CONFIG_PATH/);
  }));
  const allowed: [string, string, string, object?][] = [
    ["--mode test", "app.env", "app-test"],
    ["-q --mode test", "own.env", "own"],
    ["--mode test", ".env.test", "test"],
    ["--mode test -f .env", ".env.production", "test"],
    ["--mode absent", ".env.production", "prod"],
    ["-q", ".env.production", "prod", { DOTENV_CONFIG_MODE: "test" }],
  ];
  await Promise.all(allowed.map(async ([flags, path, value, more]) => {
    const outcome = await run(`get HOST ${flags}`, path, more);
    assert.deepEqual(outcome, success(`${value}\n`), flags + path);
  }));
});

Deno.test("with no env.config.json, the command ignores LOAD_CONFIG", async () => {
  using dir = new Folder(FILES);
  const env = { LOAD_CONFIG: "true" };
  const ignored = await dotenv(dir, "get HOST", { env });
  assert.deepEqual([ignored.code, ignored.stdout], [0, "base\n"]);
  assert.match(
    ignored.stderr,
    /^dotenv: LOAD_CONFIG .*env\.config\.json.*\/load would stop.*\n$/,
  );
  assert.deepEqual(
    await dotenv(dir, "get HOST -q", { env }),
    success("base\n"),
  );
  const named = { env: { DOTENV_CONFIG_PROFILE: "true" } };
  assert.equal((await dotenv(dir, "get HOST", named)).code, 1);
  dir.write("env.config.json", '{ "true": { "mode": "staging" } }');
  assert.deepEqual(await dotenv(dir, "get HOST", { env }), success("stage\n"));
});

Deno.test("a file is read and written by Node's name for its encoding", async () => {
  using dir = new Folder({ ".env": latin1("A=é\n") });
  const env = { DOTENV_CONFIG_ENCODING: "binary" };
  assert.deepEqual(await dotenv(dir, "set B ü", { env }), success());
  assert.deepEqual(Deno.readFileSync(dir.path(".env")), latin1("A=é\nB='ü'\n"));
  assert.deepEqual(await dotenv(dir, "get A", { env }), success("é\n"));
});

Deno.test("check has a note for each option's variable that only a file sets", async () => {
  const names =
    "PATH ENCODING PROFILE KEYS_FILE FIND_UP OVERRIDE DEBUG STRICT MUST_EXIST"
      .split(" ").map((ending) => `DOTENV_CONFIG_${ending}`);
  using dir = new Folder({
    ".env": names.map((name) => `${name}=1\n`).join(""),
  });
  const { code, stdout } = await dotenv(dir, "check");
  assert.deepEqual([code, stdout.match(/(?<=note: )\w+(?=.*no-effect)/g)], [
    0,
    names,
  ]);
  assert.deepEqual(
    await dir.deno('import "@x/dotenv/load";', ["-R", "-E"]),
    success(),
  );
});
