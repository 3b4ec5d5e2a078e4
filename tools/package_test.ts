// The package as users get it: linked, packed, and installed from git.

import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { checkEdit } from "../testdata/edit_checks.ts";
import {
  DENO_RUN,
  dotenv,
  Folder,
  printed,
  ROOT,
  success,
} from "../testdata/helpers.ts";
import {
  checkEnding,
  checkRedact,
  checkRestart,
  checkRun,
  checkTerminal,
} from "../testdata/run_checks.ts";
import {
  BIN,
  installed,
  mainJob,
  PROJECT,
  setUp,
  TARBALL,
  VALUES,
} from "./project.ts";

const RUNTIMES = [["node"], [`${BIN}/bun`, "--no-env-file"]];

async function tryInstalled(dir: Folder): Promise<void> {
  dir.write("main.mjs", mainJob("@x/dotenv"));
  for (const runtime of RUNTIMES) {
    assert.deepEqual(printed(await dir.run([...runtime, "main.mjs"])), VALUES);
  }
  const required = 'JSON.stringify(require("@x/dotenv").loadSync())';
  assert.deepEqual(printed(await dir.run(["node", "-p", required])), VALUES);
  const preload = ["node", "-r", "@x/dotenv/load", "-p", "process.env.C"];
  assert.equal(printed(await dir.run(preload)), 3);
  for (const name of ["dotenv", "x-dotenv"]) {
    assert.equal(
      printed(
        await dir.run([dir.path(`node_modules/.bin/${name}`), "get", "C"]),
      ),
      3,
    );
  }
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

Deno.test("the npm tarball works on Node and Bun", async (test) => {
  using dir = await installed();
  await test.step("it holds no test, and no path of this machine", async () => {
    const files = await setUp(dir, "tar", "tf", TARBALL);
    assert.doesNotMatch(files, /_test|testdata|tools|examples/);
    assert.ok(!(await setUp(dir, "tar", "xOf", TARBALL)).includes(ROOT));
  });
  await test.step("loading", () => tryInstalled(dir));
  const bin = dir.path("node_modules/.bin/dotenv");
  const commands = { Node: [bin], Bun: [...RUNTIMES[1]!, bin] };
  for (const [runtime, cli] of Object.entries(commands)) {
    for (const check of [checkRun, checkRestart, checkRedact, checkEnding]) {
      await test.step(`${check.name} on ${runtime}`, () => check(cli));
    }
  }
  await test.step("checkTerminal on Node", () => checkTerminal([bin]));
  await test.step("checkEdit on Node", () => checkEdit([bin]));
  await test.step("secrets", () => trySecrets(dir, bin));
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
