import assert from "node:assert/strict";
import { load } from "../../mod.ts";
import { encrypt, generateKeyPair } from "../../secrets/mod.ts";
import {
  cliWith,
  dotenv,
  failure,
  Folder,
  success,
  WINDOWS,
} from "../../testdata/helpers.ts";
import { Repository } from "../../testdata/repository.ts";

const { publicKey, privateKey } = generateKeyPair();
const KEY = "DOTENV_PRIVATE_KEY_PRODUCTION";
const env = { [KEY]: privateKey };
const PRODUCTION = `DOTENV_PUBLIC_KEY_PRODUCTION=${publicKey}\nHOST=${
  encrypt("prod", publicKey)
}`;
const SKIPPED = `dotenv: .env.production was not read, though ${KEY} is set; `;

Deno.test(
  "every command that loads names a file that it has the key of, and did not read",
  {
    ignore: WINDOWS,
  },
  async () => {
    using dir = new Repository({
      ".env": "HOST=base",
      ".env.production": PRODUCTION,
    });
    await dir.git("init");
    const commands = ["run", "get HOST", "print", "check", "explain", "guard"];
    await Promise.all(commands.map(async (command) => {
      const said = async (flags: string, more = {}) => {
        const args = `${command} ${flags} ${command === "run" ? "true" : ""}`;
        const outcome = await dotenv(dir, args, { env: { ...env, ...more } });
        assert.equal(outcome.code, 0, args);
        return outcome.stderr;
      };
      assert.equal(
        await said("--strict"),
        `${SKIPPED}to load it, add -f .env.production or --mode production\n`,
      );
      // There is no NODE_ENV to name a mode.
      assert.ok((await said("--mode true")).startsWith(SKIPPED));
      assert.equal(await said("-q"), "");
      assert.equal(await said("", { DOTENV_CONFIG_MODE: "production" }), "");
    }));
  },
);

Deno.test("the notice is left out where the file was not passed over", async () => {
  using dir = new Folder({
    ".env": "HOST=base",
    ".env.production": PRODUCTION,
    "copy/.env": PRODUCTION,
    "copy/.env.production": PRODUCTION,
    "extends/.env": "# extends: .env.production",
    "extends/.env.production": "HOST=prod",
    "none/.env": "HOST=base",
  });
  const cases: [string, Record<string, string>][] = [
    ["-f .env", {}],
    ["--mode development", {}],
    ["--dir copy", {}],
    ["--dir extends", {}],
    ["--dir none", {}],
    ["", { DOTENV_PUBLIC_KEY_PRODUCTION: publicKey }],
    ["", { [KEY]: "" }],
  ];
  await Promise.all(cases.map(async ([flags, more]) => {
    const how = { env: { ...env, ...more } };
    const { code, stderr } = await dotenv(dir, `get HOST ${flags}`, how);
    assert.deepEqual([code, stderr], [0, ""], flags);
  }));
});

Deno.test("the notice finds a name with a dash, and comes before a failure", async () => {
  using dir = new Folder({ "app/.env.eu-west": "", "app/.env.example": "A" });
  const { code, stderr } = await dotenv(dir, "print --dir app --safe", {
    env: { DOTENV_PRIVATE_KEY_EU_WEST: privateKey },
  });
  assert.equal(code, 1);
  assert.match(stderr, /add -f \.env\.eu-west .*\n.*A is required/);
});

Deno.test("/load gives the notice if it finds no file, and can look with no prompt", async () => {
  using dir = new Folder({ ".env.production": PRODUCTION });
  const run = (flags: string, more = {}) =>
    dir.deno('import "@x/dotenv/load";', flags.split(" "), { ...env, ...more });
  const notice = {
    ...success(),
    stderr: `${SKIPPED}to load it, set DOTENV_CONFIG_PATH=.env.production\n`,
  };
  assert.deepEqual(await run("-R -E", { DOTENV_CONFIG_STRICT: "1" }), notice);
  assert.deepEqual(await run(`-R -E=${KEY}`), notice);
  assert.deepEqual(await run("-R=.env,.env.production -E"), notice);
  assert.deepEqual(await run("-R=.env -E"), success());
  assert.deepEqual(await run("-R -E=A"), success());
  assert.deepEqual(await run("-R -E --deny-read=.env.production"), success());
  const inherited = { DOTENV_PUBLIC_KEY_PRODUCTION: publicKey };
  assert.deepEqual(await run("-R -E", inherited), success());
  dir.write(".env", "");
  assert.deepEqual(await run("-R -E"), success());
});

Deno.test("print --format github says when it has nothing to print", async () => {
  using dir = new Folder();
  const { code, stdout, stderr } = await dotenv(dir, "print --format github");
  assert.deepEqual([code, stdout], [0, ""]);
  assert.match(stderr, /nothing to print.*\.env; name the file with -f\n$/);
  assert.deepEqual(await dotenv(dir, "print --format github -q"), success());
});

Deno.test("--must-exist names a mode's missing file, and is met by that file alone", async () => {
  using dir = new Folder({ ".env": "A=1", ".env.production": "A=2" });
  const get = (mode: string) =>
    dotenv(dir, `get A --must-exist --mode ${mode}`);
  const { code, stdout, stderr } = await get("prod");
  assert.deepEqual([code, stdout], [0, "1\n"]);
  assert.match(stderr, /^dotenv: there is no \.env\.prod, [^\n]*\n$/);

  Deno.removeSync(dir.path(".env"));
  dir.write(".env.local", "B=1");
  assert.deepEqual(await get("production"), success("2\n"));
  const options = { dir: dir.root, env: {}, mustExist: true };
  assert.equal((await load({ ...options, mode: "production" })).A, "2");
  const error = await failure(() => load({ ...options, mode: "prod" }));
  assert.equal(error.code, "missing-file");
  assert.match(error.message, /nor \S*\.env\.prod;/);
  await failure(() => load({ ...options, mode: true }));
});

Deno.test("--quiet drops notices, and keeps warnings and errors", async () => {
  using dir = new Folder({ ".env": "A=1\nno good" });
  const { code, stderr } = await dotenv(dir, "get A --quiet -f .env -f gone");
  assert.equal(code, 0);
  assert.match(stderr, /^dotenv: \.env:2: [^\n]*\n$/);
  const refused = await dotenv(dir, "get A -q -f gone --must-exist");
  assert.deepEqual([refused.code, /no such file/.test(refused.stderr)], [
    1,
    true,
  ]);
  assert.deepEqual(await dotenv(dir, "unset A -q -f gone"), success());
});

Deno.test("a list in -f gets the right flags, even under --quiet", async () => {
  using dir = new Folder({ a: "A=1", b: "A=2", "c,d": "A=3" });
  const { code, stderr } = await dotenv(dir, "print -q -f a,b -f c,d");
  assert.equal(code, 0);
  assert.match(stderr, /\n {2}-f 'c,d' -f b -f a\n$/);
  assert.match(
    (await dotenv(dir, "print --must-exist --override -f a,b")).stderr,
    /\n {2}-f a -f b --override\n/,
  );
  assert.deepEqual(await dotenv(dir, "get A -f c,d"), success("3\n"));
});

Deno.test("check names --allow-empty-values once", async () => {
  using dir = new Folder({ ".env": "A=\nB=", ".env.example": "A\nB\nC" });
  const mentions = async (flags: string) =>
    (await dotenv(dir, `check ${flags}`)).stdout
      .split("--allow-empty-values").length - 1;
  assert.equal(await mentions(""), 1);
  assert.equal(await mentions("--allow-empty-values"), 0);
});

Deno.test("--expand-args gives the values that the program gets", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder({ ".env": "A=file" });
  const program = ["sh", "-c", 'echo "$0"; printenv A', "${A}"];
  for (const flag of ["--dialect=std", "--restrict-env-access-to=Z"]) {
    const args = ["run", "--expand-args", flag, "--", ...program];
    assert.deepEqual(
      await dotenv(dir, args, { env: { A: "env" } }),
      success("env\nenv\n"),
    );
  }
});

Deno.test(
  "--expand-args asks for no variable that --restrict-env-access-to leaves out",
  {
    ignore: WINDOWS,
  },
  async () => {
    using dir = new Folder({ ".env": "A=1" });
    const cli = cliWith("-R", "--allow-run", "-E=A,PATH");
    const args =
      "run --restrict-env-access-to A --expand-args echo ${A}${B:-2}";
    assert.deepEqual(await dotenv(dir, args, { cli }), success("12\n"));
  },
);

Deno.test("--expand-args reads no variable outside --restrict-env-access-to", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder({ ".env": "A=1\nB=file" });
  const env = { A: "2", SECRET: "x" };
  const run = (words: string) =>
    dotenv(dir, `run --restrict-env-access-to A --expand-args echo ${words}`, {
      env,
    });
  assert.deepEqual(
    await run("${SECRET:-none} $SECRET ${A} ${B}"),
    success("none $SECRET 2 file\n"),
  );
  assert.match((await run("${SECRET}")).stderr, /SECRET.*--restrict-env/);
});

Deno.test("--expand-args warns of an unset ${NAME}, which --strict refuses", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder({ ".env": "EMPTY=" });
  const run = (words: string, env = {}) =>
    dotenv(dir, `run -q --expand-args ${words}`, { env });
  const warned = await run("echo ${EMPTY} ${DATA_DIR}/");
  assert.deepEqual([warned.code, warned.stdout], [0, " /\n"]);
  assert.match(warned.stderr, /^dotenv: .*argument 2 refers to DATA_DIR.*\n$/);
  for (
    const refused of [
      await run("--strict echo ${DATA_DIR}/"),
      await run("echo ${DATA_DIR}/", { DOTENV_CONFIG_STRICT: "true" }),
    ]
  ) {
    assert.deepEqual([refused.code, refused.stdout], [1, ""]);
    assert.match(refused.stderr, /refers to DATA_DIR/);
  }
  assert.deepEqual(
    await run("--strict echo $DATA_DIR ${DATA_DIR:-}x ${1} \\${DATA_DIR}"),
    success("$DATA_DIR x ${1} ${DATA_DIR}\n"),
  );
});
