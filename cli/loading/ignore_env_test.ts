import assert from "node:assert/strict";
import { cliWith, dotenv, Folder, success } from "../../testdata/helpers.ts";

Deno.test("with --ignore-env, no variable is a value or the default of a flag", async () => {
  using dir = new Folder({
    ".env": "A=file\nB=${OUT:-none}$OUT2",
    ".env.local": "A=local",
    ".env.example": "A=\nB=\nHOST=",
  });
  const env = {
    ...{ A: "env", OUT: "env", OUT2: "env", HOST: "h", LOAD_CONFIG: "p" },
    ...{ DOTENV_CONFIG_MODE: "dev", DOTENV_CONFIG_DIALECT: "klingon" },
  };
  const run = (args: string) => dotenv(dir, `${args} --ignore-env`, { env });
  assert.equal((await run("print")).stdout, "A=file\nB='none$OUT2'\n");
  assert.match((await run("explain A")).stdout, /^A +\*+ +\.env:1$/m);
  assert.match((await run("check")).stdout, /HOST is required/);
  for (
    const args of [
      "get HOST",
      "explain HOST",
      "get A --safe",
      "get A --required HOST",
      "get A --schema .env.example",
    ]
  ) {
    const { code, stderr } = await run(args);
    assert.equal(code, 1, args);
    assert.match(stderr, /HOST/);
  }
  assert.equal((await dotenv(dir, "run --ignore-env true")).code, 2);
});

Deno.test("with --ignore-env, keys, the home folder, a mode and masks still work", async () => {
  const token = crypto.randomUUID();
  using dir = new Folder({ "home/.env.ci": `TOKEN=${token}` });
  await dotenv(dir, "encrypt -f home/.env.ci --keys-file keys");
  const [name, key] = dir.read("keys").trim().replaceAll("'", "").split("=");
  const env = {
    [name!]: key!,
    ...{ HOME: dir.path("home"), USERPROFILE: dir.path("home") },
    ...{ NODE_ENV: "ci", GITHUB_ACTIONS: "true", TOKEN: "from the job" },
  };
  const { stdout, stderr } = await dotenv(
    dir,
    "print --ignore-env --format github -f ~/.env --mode true",
    { env },
  );
  assert.ok(stdout.startsWith(`TOKEN=${token}\n`));
  assert.ok(stderr.includes(`::add-mask::${token}\n`));

  const old = { env: { [name!]: "1".repeat(64) }, cli: cliWith("-R") };
  for (const how of [old, { env: old.env }]) {
    const args = `get ${name} -f keys --ignore-env`;
    assert.deepEqual(await dotenv(dir, args, how), success(`${key}\n`));
  }
});
