// The command reads what the program reads, in the package as it ships.

import assert from "node:assert/strict";
import { encrypt, generateKeyPair } from "../secrets/mod.ts";
import { type Files, latin1, type Outcome } from "../testdata/helpers.ts";
import { Random } from "../testdata/random.ts";
import { installed } from "./project.ts";

const { publicKey, privateKey } = generateKeyPair();

const NAMES = [
  ".env",
  ".env.local",
  ".env.production",
  ".env.test",
  ".env.defaults",
  "other",
  "other.production",
];

/** The values that each variable may have. Most are unset in any one case. */
const VARIABLES = {
  K: ["outside", ""],
  OTHER: ["elsewhere"],
  NODE_ENV: ["production", "test"],
  LOAD_CONFIG: ["first"],
  DOTENV_CONFIG_PROFILE: ["second", "third"],
  DOTENV_CONFIG_PATH: ["other", ".env, other", ".env*", ""],
  DOTENV_CONFIG_MODE: ["production", "true", "test", "off"],
  DOTENV_CONFIG_DIALECT: ["std", "std", "dotenv", "shell"],
  DOTENV_CONFIG_ENCODING: ["latin1", "binary"],
  DOTENV_CONFIG_FIND_UP: ["true", "0"],
  DOTENV_CONFIG_KEYS_FILE: ["keys"],
  DOTENV_CONFIG_OVERRIDE: ["1", "0"],
  DOTENV_CONFIG_MUST_EXIST: ["true", "false"],
  DOTENV_CONFIG_SAFE: ["true", "no"],
  DOTENV_CONFIG_STRICT: ["true", "no"],
};

function folderOf(random: Random): Files {
  const files: Files = {
    ".env.example": random.pick(["K", "K", "OTHER"]),
    ".env.keys": random.below(4) ? `DOTENV_PRIVATE_KEY=${privateKey}` : "",
    "keys": `DOTENV_PRIVATE_KEY=${privateKey}`,
    "env.config.json": JSON.stringify({
      first: { mode: "production" },
      second: { paths: "other", override: true },
      third: { dialect: "std" },
    }),
  };
  for (const name of NAMES) {
    if (random.below(3) === 0) continue;
    const value = random.pick([
      name,
      `${name}#x`,
      `"${name}\\t\${OTHER}"`,
      `\${OTHER}/${name}`,
      encrypt(name, publicKey),
      random.below(3) ? name : "é",
    ]);
    files[name] = latin1(`OTHER=other${name}\nK=${value}\n`);
  }
  return files;
}

/** Prints K as each call gives it. One that fails gives nothing. */
const CALLS = `const { load } = require("@x/dotenv");
  const { loadConfig } = require("@x/dotenv/schema");
  const options = { configFromEnv: true };
  const schema = { K: { type: String, optional: true } };
  const orNothing = (promise) => promise.catch(() => {});
  (async () => console.log(JSON.stringify({
    returned: await orNothing(load(options).then(({ K }) => K ?? process.env.K)),
    typed: await orNothing(loadConfig(schema, options).then(({ K }) => K ?? process.env.K)),
    exported: await orNothing(load({ ...options, export: true }).then(() => process.env.K)),
  })))();`;

Deno.test("run, get, explain, /load and calls with configFromEnv give one value", async () => {
  using dir = await installed();
  const random = new Random(31);
  const dotenv = dir.path("node_modules/.bin/x-dotenv");
  const seen = new Set<string | undefined>();
  let compared = 0;
  for (let round = 0; round < 80; round++) {
    for (const [name, data] of Object.entries(folderOf(random))) {
      dir.write(`${round}/${name}`, data);
    }
    const env = Object.fromEntries(
      Object.entries(VARIABLES).filter(() => random.below(4) === 0)
        .map(([name, values]) => [name, random.pick(values)]),
    );
    const run = (...command: string[]) =>
      dir.run(command, { env, cwd: dir.path(`${round}`) });
    const program = "if (process.env.K === undefined) process.exit(1); " +
      "console.log(process.env.K)";
    const [loaded, ran, got, explained, called] = await Promise.all([
      run("node", "-r", "@x/dotenv/load", "-e", program),
      run(dotenv, "run", "printenv", "K"),
      run(dotenv, "get", "K"),
      run(dotenv, "explain", "K", "--reveal"),
      run("node", "-e", CALLS),
    ]);
    /** Nothing, if the key is not set or the load fails. */
    const valueOf = ({ code, stdout }: Outcome) =>
      code === 0 ? stdout.slice(0, -1) : undefined;
    const shown = /^K +(".*") /m.exec(explained.stdout)?.[1];
    const value = valueOf(loaded);
    assert.deepEqual(
      [valueOf(ran), valueOf(got), shown && JSON.parse(shown)],
      [value, value, value],
      `round ${round}: ${JSON.stringify(env)}`,
    );
    const { returned, typed, exported } = JSON.parse(called.stdout);
    assert.deepEqual([exported, typed], [value, returned], `round ${round}`);
    // In the std dialect, what a call returns is the file's value.
    const isStd = /"std"|third/.test(JSON.stringify(env));
    if (!isStd || !("K" in env)) {
      assert.equal(returned, value, `round ${round}`);
      if (returned !== undefined) compared++;
    }
    seen.add(value);
  }
  assert.ok(seen.size > 15, `only ${seen.size} values came up`);
  assert.ok(compared > 40, `only ${compared} calls gave a value`);
});
