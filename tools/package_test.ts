// The package as users get it: linked, packed, and installed from git.

import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import {
  DENO_RUN,
  dotenv,
  Folder,
  outcome,
  printed,
  ROOT,
  success,
} from "../testdata/helpers.ts";
import {
  checkRedact,
  checkRestart,
  checkRun,
  checkTerminal,
} from "../testdata/run_checks.ts";

const BIN = `${ROOT}tools/node_modules/.bin`;
const RUNTIMES = [["node"], [`${BIN}/bun`, "--no-env-file"]];

const PROJECT = {
  ".env": "A='pa$s#1'\nB=${A}!",
  ".env.defaults": "C=3",
  ".env.example": "A\nC",
  "folder/": "",
  latin: new Uint8Array([0x41, 0x3d, 0x80]),
  wide: new Uint8Array([0, 0x41, 0, 0x3d, 0x20, 0xac]),
};
const VALUES = { C: "3", A: "pa$s#1", B: "pa$s#1!" };

function mainJob(name: string): string {
  return `import "${name}/load";
    import assert from "node:assert/strict";
    import { inspect } from "node:util";
    import { update, updateSync } from "${name}/edit";
    import { loadConfig } from "${name}/schema";
    import { load, loadSync, parse, stringify } from "${name}";
    assert.equal(process.env.B, "pa$s#1!");
    const schema = { C: Number, A: { type: String, secret: true } };
    const config = await loadConfig(schema, { strictKeys: true });
    assert.equal(config.C, 3);
    assert.doesNotMatch(inspect(config), /pa\\$s/);
    await Promise.all(["X", "Y"].map((key) => update("new", { [key]: "$1" })));
    updateSync("new", { X: null });
    assert.deepEqual(loadSync({ path: "new", defaults: null }), { Y: "$1" });
    for (const read of [load, loadSync]) {
      const path = ["latin", "folder", "missing"];
      const values = await read({ path, encoding: "latin1", env: {} });
      assert.equal(values.A, "€");
      assert.equal((await read({ path: "wide", env: {} })).A, "€");
    }
    console.log(JSON.stringify(parse(stringify(await load({ safe: true })))));`;
}

/** Runs a set-up command with this machine's own settings. */
async function setUp(dir: Folder, ...command: string[]): Promise<string> {
  const result = await outcome(dir.spawn(command, { clearEnv: false }));
  assert.equal(result.code, 0, result.stdout + result.stderr);
  return result.stdout;
}

async function tryInstalled(dir: Folder): Promise<void> {
  dir.write("main.mjs", mainJob("@x/dotenv"));
  for (const runtime of RUNTIMES) {
    assert.deepEqual(printed(await dir.run([...runtime, "main.mjs"])), VALUES);
  }
  const required = 'JSON.stringify(require("@x/dotenv").loadSync())';
  assert.deepEqual(printed(await dir.run(["node", "-p", required])), VALUES);
  const preload = ["node", "-r", "@x/dotenv/load", "-p", "process.env.C"];
  assert.equal(printed(await dir.run(preload)), 3);
  assert.equal(
    printed(await dir.run([dir.path("node_modules/.bin/dotenv"), "get", "C"])),
    3,
  );

  dir.write(
    "types.mts",
    `import { load } from "@x/dotenv";
    import { loadConfig } from "@x/dotenv/schema";
    export const port: number = (await loadConfig({ PORT: "port" })).PORT;
    // @ts-expect-error: a default of the wrong type
    await loadConfig({ PORT: { type: "port", default: "80" } });
    export const values: Record<string, string> = await load({ safe: true });
    // @ts-expect-error: no such option
    await load({ sfae: true });`,
  );
  const flags = ["--strict", "--noEmit", "--module", "nodenext"];
  await setUp(dir, `${BIN}/tsc`, ...flags, "types.mts");
}

/** Node has its own crypto, shell and fetch; Bun must say what it lacks. */
async function trySecrets(dir: Folder, bin: string): Promise<void> {
  dir.write("secret", "S=é\n");
  await setUp(dir, bin, "encrypt", "-f", "secret");
  assert.deepEqual(await dotenv(dir, "get S -f secret"), success("é\n"));
  await dotenv(dir, "set T t --encrypt -f secret");
  dir.write("shell", "U=$(echo $S$T)");
  dir.write(
    "secrets.mjs",
    `import { createServer } from "node:http";
    import { load, loadSync } from "@x/dotenv";
    const server = createServer((_, reply) => reply.end("R=$U")).listen(0, "127.0.0.1");
    await new Promise((resolve) => server.on("listening", resolve));
    const url = "http://me:pass@127.0.0.1:" + server.address().port;
    const options = { path: ["secret", "shell"], commands: true };
    const { R } = await load({ ...options, path: [url, ...options.path], remote: true });
    console.log(JSON.stringify([R, loadSync(options).U]));
    server.close();`,
  );
  assert.deepEqual(printed(await dir.run(["node", "secrets.mjs"])), [
    "ét",
    "ét",
  ]);
  const bun = await dotenv(dir, "get S -f secret", {
    cli: [...RUNTIMES[1]!, bin],
  });
  assert.match(bun.stderr, /lacks the secp256k1 curve/);
}

Deno.test("deno link makes the jsr: specifier work", async () => {
  using dir = new Folder({ ...PROJECT, "deno.json": "{}" });
  dir.write("main.js", mainJob("jsr:@x/dotenv"));
  await setUp(dir, Deno.execPath(), "link", ROOT);
  const result = await dir.run([...DENO_RUN, "-RWE", "main.js"]);
  assert.deepEqual(printed(result), VALUES);
});

Deno.test("deno install makes the command", async () => {
  using dir = new Folder();
  const flags = ["-g", "-A", "-n", "dotenv", "--root", dir.root];
  await setUp(dir, Deno.execPath(), "install", ...flags, `${ROOT}cli/mod.ts`);
  await checkRun([dir.path("bin/dotenv")]);
  await checkTerminal([dir.path("bin/dotenv")]);
});

Deno.test("the npm tarball works on Node and Bun", async () => {
  using dir = new Folder({ ...PROJECT, "package.json": "{}" });
  const packed = await setUp(dir, "npm", "pack", "--silent", ROOT);
  const tarball = packed.trim().split("\n").at(-1)!;
  const files = await setUp(dir, "tar", "tf", tarball);
  assert.doesNotMatch(files, /_test|testdata|tools|examples/);
  assert.ok(!(await setUp(dir, "tar", "xOf", tarball)).includes(ROOT));
  await setUp(dir, "npm", "install", `./${tarball}`);
  await tryInstalled(dir);
  const bin = dir.path("node_modules/.bin/dotenv");
  await checkRun([bin]);
  await checkTerminal([bin]);
  await checkRun([...RUNTIMES[1]!, bin]);
  await checkRestart([bin]);
  await checkRestart([...RUNTIMES[1]!, bin]);
  await checkRedact([bin]);
  await checkRedact([...RUNTIMES[1]!, bin]);
  await trySecrets(dir, bin);
});

Deno.test("npm installs it from git", async () => {
  using dir = new Folder({ ...PROJECT, "package.json": "{}" });
  await setUp(dir, "npm", "install", `git+${pathToFileURL(ROOT)}`);
  await tryInstalled(dir);
});

Deno.test("deno publish takes the source and leaves the rest", async () => {
  using dir = new Folder();
  const publish = [Deno.execPath(), "publish", "--dry-run", "--allow-dirty"];
  const { code, stderr } = await dir.run(publish, { cwd: ROOT });
  assert.equal(code, 0, stderr);
  assert.match(stderr, /syntax\/scanner\.ts/);
  assert.doesNotMatch(stderr, /_test\.ts|\/(testdata|tools|examples|dist)\//);
});
