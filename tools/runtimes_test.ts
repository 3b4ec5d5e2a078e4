// The oldest runtimes that the README names, the newest Node, and older ones,
// which must name the version that they need.

import assert from "node:assert/strict";
import {
  CLI,
  dotenv,
  Folder,
  printed,
  ROOT,
  success,
} from "../testdata/helpers.ts";
import { checkReading } from "../testdata/read_checks.ts";
import { checkRun } from "../testdata/run_checks.ts";
import { commandOf, installed, mainJob, setUp, VALUES } from "./project.ts";

/** The words that start a program, with no reading of `.env` by the runtime. */
async function runtime(spec: string): Promise<string[]> {
  const command = await commandOf(spec);
  if (spec.startsWith("node")) return [command];
  if (spec.startsWith("bun")) return [command, "--env-file=/dev/null"];
  // npm's `deno` is a wrapper, which passes on no signal.
  using dir = new Folder();
  return [
    (await setUp(dir, command, "eval", "console.log(Deno.execPath())")).trim(),
    "run",
    "-qA",
  ];
}

/** The type checker knows methods that an old runtime lacks, so each command must be run there. */
async function checkCommands(cli: string[]): Promise<void> {
  const commands = [
    "check",
    "explain",
    "example",
    "types",
    "print --format docker",
    "print --format github",
    "get A --schema .env.example",
    "guard",
    "guard --all",
    "run --redact -e B=1 printenv TOKEN B",
    "run --expand-args echo ${A}",
    "fix --check",
    "fix",
    "fix --dialect shell",
    "unset A",
  ];
  const results = await Promise.all([cli, CLI].map(async (cli) => {
    using dir = new Folder({
      ".env": "A=x#y\nTOKEN=pa$sword",
      ".env.example": "# @type=string(minLength=1)\nA=",
    });
    await setUp(dir, "sh", "-c", "git init -q && git add -f .env");
    const outcomes = [];
    for (const args of commands) {
      outcomes.push([args, await dotenv(dir, args, { cli })]);
    }
    return [outcomes, dir.read(".env")];
  }));
  assert.deepEqual(results[0], results[1]);
  assert.equal(results[0]![1], "TOKEN='pa$sword'");
}

/** Node gives its children a socket as standard input, which cannot be opened. */
async function checkSocketAsInput(
  dir: Folder,
  program: string[],
): Promise<void> {
  const parent = `const [command, ...args] = process.argv.slice(1);
    const stdio = ["pipe", "inherit", "inherit"];
    require("child_process").spawnSync(command, args, { input: "A=1", stdio });`;
  const { stderr } = await dir.run(["node", "-e", parent, "--", ...program], {
    env: { DOTENV_CONFIG_PATH: "/dev/stdin" },
  });
  assert.match(stderr, /stdin: cannot read it/);
}

for (
  const spec of ["deno@2.2.12", "node@20.19.0", "node@24.11.1", "bun@1.2.6"]
) {
  Deno.test(`${spec} loads, edits and runs`, async () => {
    using dir = await installed();
    const start = await runtime(spec);
    dir.write("main.mjs", mainJob("@x/dotenv"));
    assert.deepEqual(printed(await dir.run([...start, "main.mjs"])), VALUES);

    dir.write("a.mjs", 'import "@x/dotenv/load"; console.log(process.env.A);');
    await checkReading(dir, [...start, "a.mjs"]);
    await checkSocketAsInput(dir, [...start, "a.mjs"]);

    const cli = [
      ...start,
      spec.startsWith("deno")
        ? `${ROOT}cli/mod.ts`
        : dir.path("node_modules/.bin/dotenv"),
    ];
    Deno.chmodSync(dir.path("new"), 0o640);
    assert.deepEqual(await dotenv(dir, "set Y 2 -f new", { cli }), success());
    assert.deepEqual([
      dir.read("new"),
      Deno.statSync(dir.path("new")).mode! & 0o777,
    ], ["Y='2'\n", 0o640]);
    await checkRun(cli);
    await checkCommands(cli);
  });
}

Deno.test("encrypted values work from Deno 2.7.5, and before that touch no file", async () => {
  for (const version of ["2.2.12", "2.5.6", "2.7.5"]) {
    using dir = new Folder({ ".env": "A=1\n" });
    const cli = [...await runtime(`deno@${version}`), `${ROOT}cli/mod.ts`];
    const { code, stderr } = await dotenv(dir, "encrypt", { cli });
    if (version === "2.7.5") {
      assert.equal(code, 0, stderr);
      assert.deepEqual(await dotenv(dir, "get A", { cli }), success("1\n"));
      continue;
    }
    assert.match(stderr, /need Deno 2\.7\.5/);
    assert.deepEqual([
      code,
      dir.read(".env"),
      [...Deno.readDirSync(dir.root)].length,
    ], [1, "A=1\n", 1]);
    await dotenv(dir, "encrypt");
    assert.match(
      (await dotenv(dir, "get A", { cli })).stderr,
      /need Deno 2\.7\.5/,
    );
  }
});

Deno.test("Node 18 parses, and for all else names the version needed", async () => {
  using dir = await installed();
  const node = await commandOf("node@18.20.8");
  const pure =
    'const { parse, stringify } = require("@x/dotenv"); parse(stringify({ A: "$1" })).A';
  assert.deepEqual(await dir.run([node, "-p", pure]), success("$1\n"));
  const uses = [
    ["-e", 'require("@x/dotenv/load")'],
    ["-e", 'import("@x/dotenv/load")'],
    ["-e", 'require("@x/dotenv").load({ findUp: true })'],
    ["-e", 'require("@x/dotenv/schema").loadConfig({})'],
    ["-e", 'require("@x/dotenv/edit").update(".env", { A: "1" })'],
    ["-e", 'require("@x/dotenv/secrets").encrypt("a", "b")'],
    ["-e", 'require("@x/dotenv/watch").watch().next()'],
    ["node_modules/.bin/dotenv", "--", "true"],
  ];
  for (const args of uses) {
    const { code, stderr } = await dir.run([node, ...args]);
    assert.match(
      stderr,
      /(?:Error|dotenv): @x\/dotenv needs .*Node 20\.19/,
      args[1],
    );
    assert.equal(code, 1);
  }
});
