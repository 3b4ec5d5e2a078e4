import assert from "node:assert/strict";
import { encrypt, generateKeyPair } from "../../secrets/mod.ts";
import {
  cliWith,
  DENO_RUN,
  dotenv,
  type Files,
  Folder,
  outcome,
  success,
} from "../../testdata/helpers.ts";
import { Random } from "../../testdata/random.ts";

const { publicKey, privateKey } = generateKeyPair();

const CONFIG =
  "DEBUG DIALECT ENCODING FIND_UP KEYS_FILE MODE MUST_EXIST OVERRIDE PATH PROFILE SAFE STRICT"
    .split(" ").map((ending) => `DOTENV_CONFIG_${ending}`);
const isConfig = (name: string) => name.startsWith("DOTENV_CONFIG_");

async function grantOf(dir: Folder, flags: string, env = {}) {
  const args = `permissions --format json ${flags}`;
  const { code, stdout, stderr } = await dotenv(dir, args, { env });
  assert.equal(code, 0, stderr);
  const { read, env: names } = JSON.parse(stdout);
  assert.deepEqual(names.filter(isConfig), CONFIG);
  const others = names.filter((name: string) => !isConfig(name));
  return { read: read.join(" "), env: others.join(" "), stderr };
}

Deno.test("dotenv permissions prints the files and the names, and nothing more", async () => {
  using dir = new Folder({
    ".env": "DATABASE_URL=db://${HOST}",
    ".env.example": "TOKEN",
  });
  assert.deepEqual(
    await dotenv(dir, "permissions", { env: { HOST: "h", OTHER: "1" } }),
    success(
      `--allow-read=.env,.env.defaults --allow-env=DATABASE_URL,${CONFIG},DOTENV_EXPORTED,HOST\n`,
    ),
  );
  dir.write(
    ".env",
    "A=${B:-${C:+${D:?${E}}}}\nP=pa$SWORD-$K9XQ2MZ\nQ='${NO}'\nR=$low",
  );
  const env = { DOTENV_CONFIG_SAFE: "1", DENO_ENV: "ci", B: "1", low: "1" };
  const grant = await grantOf(dir, "--mode true", env);
  assert.equal(
    grant.read,
    ".env .env.ci .env.ci.local .env.defaults .env.example .env.local",
  );
  assert.equal(
    grant.env,
    "A B C D DENO_ENV DOTENV_EXPORTED E NODE_ENV P Q R TOKEN low",
  );
  assert.match(grant.stderr, /\.env:2: P .*not listed/);
  const restricted = await grantOf(dir, "--restrict-env-access-to C");
  assert.equal(restricted.env, "A C DOTENV_EXPORTED P Q R");
});

Deno.test("dotenv permissions names a schema's variables", async () => {
  using dir = new Folder({
    "schema.js": `export default {
      db: { name: "DB", type: String, file: true },
      CERT: { type: String, requiredWhen: (env) => env.TLS === "on" },
    };`,
  });
  const grant = await grantOf(dir, "--schema schema.js", { DB_FILE: "hunter" });
  assert.equal(grant.env, "CERT DB DB_FILE DOTENV_EXPORTED TLS");
  assert.equal(grant.read, ".env .env.defaults");
  assert.match(grant.stderr, /DB_FILE.*--allow-read/);
});

Deno.test("dotenv permissions needs no private key", async () => {
  using dir = new Folder({ "a/.env.ci": `A=${encrypt("${IN}", publicKey)}` });
  const keys = "DOTENV_PRIVATE_KEY DOTENV_PRIVATE_KEY_CI";
  const without = await grantOf(dir, "-f a/.env.ci");
  assert.equal(without.read, ".env.defaults a/.env.ci a/.env.keys");
  assert.equal(without.env, `A DOTENV_EXPORTED ${keys}`);
  assert.match(without.stderr, /references inside encrypted values/);
  const env = { DOTENV_PRIVATE_KEY_CI: privateKey };
  assert.deepEqual(await grantOf(dir, "-f a/.env.ci", env), {
    read: without.read,
    env: `${without.env} IN`,
    stderr: "",
  });
});

Deno.test("dotenv permissions runs nothing, and fetches nothing", async () => {
  let requests = 0;
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(`N=${++requests}`),
  );
  using dir = new Folder({ ".env": "A=$(echo ${IN} +%Y%m > ran)" });
  const url = `http://127.0.0.1:${server.addr.port}/a`;
  const grant = await grantOf(dir, `--commands --remote -f .env -f ${url}`);
  assert.equal(grant.env, "A DOTENV_EXPORTED IN");
  assert.match(grant.stderr, /--allow-run[^]*--allow-net/);
  assert.equal(requests, 0);
  assert.throws(() => dir.read("ran"));
});

Deno.test("dotenv permissions prints no list that would be wrong", async () => {
  using dir = new Folder({ "bad": "A=\0" });
  const refusals: [string[], RegExp, string[]?][] = [
    [["-f", "a b"], /--format json/],
    [["-f", "x/a,b", "--defaults", "a,b"], /--format json/],
    [["-f", "bad"], /NUL/],
    [[], /--allow-read and --allow-env/, cliWith("-R=.env", "-E")],
  ];
  await Promise.all(refusals.map(async ([flags, why, cli = cliWith("-A")]) => {
    const outcome = await dotenv(dir, ["permissions", ...flags], { cli });
    assert.deepEqual([outcome.code, outcome.stdout], [1, ""]);
    assert.match(outcome.stderr, why);
  }));
});

Deno.test("a name without braces is listed only if it is set", async () => {
  using dir = new Folder({
    ".env": "A=Xy7!$QWERTY\nB=$TROUBADOR9\nC=$DB_URL/$A/$SET",
    std: "A='pa$SWORD ${IN}'\nB=$A\nC='${UNUSED}'",
  });
  const { env, stderr } = await grantOf(dir, "", { SET: "" });
  assert.equal(env, "A B C DOTENV_EXPORTED SET");
  assert.deepEqual(stderr.match(/\d(?=: \w .*not listed)/g), ["1", "2", "3"]);
  const std = await grantOf(dir, "-f std --dialect std");
  assert.equal(std.env, "A B C DOTENV_EXPORTED IN");

  dir.write(".env", `A=${encrypt("$HUNTER", publicKey)}`);
  const sealed = await grantOf(dir, "", { DOTENV_PRIVATE_KEY: privateKey });
  assert.doesNotMatch(sealed.env + sealed.stderr, /HUNTER/);
});

Deno.test("the references of an overridden line count, and none in single quotes", async () => {
  const sealed = (name: string) => encrypt(`\${${name}}`, publicKey);
  using dir = new Folder({
    ".env.defaults": `A=\${LOW}\nB=${sealed("SEALED")}`,
    ".env": `A=1\nB=2\nC='\${PLAIN}'\nD='${sealed("QUOTED")}'`,
  });
  const { env } = await grantOf(dir, "", { DOTENV_PRIVATE_KEY: privateKey });
  assert.equal(
    env,
    "A B C D DOTENV_EXPORTED DOTENV_PRIVATE_KEY DOTENV_PRIVATE_KEY_DEFAULTS LOW SEALED",
  );
});

Deno.test("a folder is listed only if it is needed, and never in silence", async () => {
  using dir = new Folder({ "ext": "# extends: ..", "d/": "", ".git/": "" });
  const cases: [string, string, RegExp][] = [
    ["-f ext", "ext", /\.\. is a folder, so it is not listed/],
    ["-f d", "", /d is a folder/],
    ["-f ext --keys-file d", "ext", /is a folder/],
    ["-f *.env", ".", /folder \. is listed.*all that is inside/],
    ["--find-up", ".env .git", /folder \S*\.git is listed.*all that is inside/],
  ];
  for (const [flags, read, notice] of cases) {
    const grant = await grantOf(dir, `--no-defaults ${flags}`);
    assert.equal(grant.read, read, flags);
    assert.match(grant.stderr, notice);
  }
  assert.equal((await grantOf(dir, "--defaults ..")).read, ".env");
  dir.write(".env/", "");
  const venv = await grantOf(dir, "");
  assert.equal(venv.read, ".env .env.defaults");
  assert.match(venv.stderr, /folder \.env is listed/);
});

Deno.test("under a committed grant, a server's variables are obeyed, or stop the program", async () => {
  using dir = new Folder({ ".env": "K0=dev", "main.js": PROGRAM });
  const { stdout } = await dotenv(dir, "permissions --format json");
  dir.write("deno.json", `{ "permissions": { "default": ${stdout} } }`);
  dir.write(".env.production", "K0=production");
  const env = { DOTENV_CONFIG_PATH: ".env.production" };
  const run = await dir.run([...DENO_RUN, "-P", "main.js"], { env });
  assert.deepEqual([run.code, run.stdout], [1, ""]);
  assert.match(run.stderr, /read access to ".env.production"/);
  dir.write("env.config.json", "{}");
  assert.match((await grantOf(dir, "")).env, /LOAD_CONFIG/);
});

const FILES = [
  ...[".env", ".env.defaults", ".env.local", ".env.production"]
    .flatMap((name) => [name, `app/${name}`]),
  ...["app/conf/a.env", "base.env", "home/own.env"],
];
const VALUES = [
  ...["plain", "$OUT", "${OUT}", "${NO:-${DEEP}}", "${OUT:+$DEEP}", "${K0:-}x"],
  ...["$low", encrypt("${SEALED}", publicKey), `'${encrypt("s", publicKey)}'`],
];
const VARIABLES = {
  K1: ["outside"],
  NODE_ENV: ["production"],
  DOTENV_PRIVATE_KEY: [privateKey],
  DOTENV_CONFIG_PATH: ["conf/*.env", "../base.env,.env", "~/own.env"],
  DOTENV_CONFIG_MODE: ["production", "true"],
  DOTENV_CONFIG_FIND_UP: ["1"],
  DOTENV_CONFIG_OVERRIDE: ["1"],
  DOTENV_CONFIG_SAFE: ["1"],
  DOTENV_CONFIG_DIALECT: ["std", "shell"],
  DOTENV_CONFIG_PROFILE: ["up"],
};

/** A repository, whose program starts in `app`. */
function projectOf(random: Random): Files {
  const files: Files = { ".git/": "", "app/conf/": "" };
  for (const folder of ["", "app/", "app/conf/", "home/"]) {
    files[`${folder}.env.keys`] = `DOTENV_PRIVATE_KEY=${privateKey}`;
    files[`${folder}.env.example`] = "DEMANDED";
  }
  files["app/env.config.json"] = '{ "up": { "dir": ["..", "."] } }';
  for (const name of FILES.filter(() => random.below(2))) {
    const extra = name === "app/.env"
      ? random.pick(["", "# extends: ../base.env", "# extends: ~/own.env"])
      : "";
    const line = () => `K${random.below(3)}=${random.pick(VALUES)}`;
    files[name] = [extra, line(), line()].join("\n");
  }
  return files;
}

/** Prints the keys that it may read. One that was not granted is missing. */
const PROGRAM = `import "${new URL("../../load.ts", import.meta.url)}";
  const isGranted = (variable) =>
    Deno.permissions.querySync({ name: "env", variable }).state === "granted";
  console.log(JSON.stringify(["K0", "K2"].concat(Deno.args)
    .map((key) => isGranted(key) && Deno.env.get(key) || null)));`;

Deno.test("under the printed grant, a program gets the values that it gets under -A", async () => {
  const random = new Random(37);
  // With another home folder, Deno would compile every module again.
  const info = new Deno.Command(Deno.execPath(), {
    args: ["info", "--json"],
    stdout: "piped",
    stderr: "piped",
  });
  const { stdout } = await outcome(info.spawn());
  const DENO_DIR = JSON.parse(stdout).denoDir;
  let withValues = 0;
  for (let round = 0; round < 24; round++) {
    using dir = new Folder({ ...projectOf(random), "app/main.js": PROGRAM });
    const env = {
      ...{ OUT: "o", DEEP: "d", SEALED: "s", low: "l", DEMANDED: "x" },
      ...Object.fromEntries(
        Object.entries(VARIABLES).filter(() => random.below(3) === 0)
          .map(([name, values]) => [name, random.pick(values)]),
      ),
      [Deno.build.os === "windows" ? "USERPROFILE" : "HOME"]: dir.path("home"),
      DENO_DIR,
    };
    const run = (...command: string[]) =>
      dir.run(command, { env, cwd: dir.path("app") });
    const [text, json] = await Promise.all(
      ["text", "json"].map((format) =>
        dotenv(dir, `permissions --format ${format}`, { env, folder: "app" })
      ),
    );
    const grant = JSON.parse(json!.stdout);
    dir.write(
      "app/deno.json",
      JSON.stringify({ permissions: { default: grant } }),
    );
    // K1 may be only a variable, which is not ours to grant.
    const keys = grant.env.filter((name: string) => name === "K1");
    const [all, ...narrow] = await Promise.all(
      [["-A"], text!.stdout.trim().split(" "), ["-P"]].map((flags) =>
        run(...DENO_RUN, ...flags, "main.js", ...keys)
      ),
    );
    // A file that is not read is not granted, and so gets no notice.
    all!.stderr = all!.stderr.replace(
      /.*(?:read only with a mode|does not lead to).*\n/,
      "",
    );
    for (const each of narrow) assert.deepEqual(each, all, `round ${round}`);
    if (all!.code === 0 && /"/.test(all!.stdout)) withValues++;
  }
  assert.ok(withValues >= 15, `only ${withValues} programs had values`);
});
