// The recipes of the manual, as they are written there. Jest, husky and lefthook
// are in the tests of toolchains and of hooks.

import assert from "node:assert/strict";
import { Folder, ROOT, screenOf, until } from "../testdata/helpers.ts";
import { blockWith, pathIn, sh, textOf } from "./manual.ts";
import { installed } from "./project.ts";

const PAGE = textOf("docs/recipes.md").split("\n");

function recipe(start: string): string {
  const line = PAGE.find((each) => each.startsWith(start));
  assert.ok(line, `no recipe starts with ${start}`);
  return line;
}

function program(dir: Folder, name: string, code: string): void {
  dir.write(`node_modules/.bin/${name}`, `#!/usr/bin/env node\n${code}`);
  Deno.chmodSync(dir.path(`node_modules/.bin/${name}`), 0o755);
}

Deno.test("an npm script expands its arguments, and restarts a server under npm", async () => {
  using dir = await installed();
  const { scripts } = JSON.parse(recipe('{ "scripts"'));
  dir.write(
    "package.json",
    JSON.stringify({ scripts: { ...scripts, inner: "serve" } }),
  );
  dir.write(".env", "PORT='8 0'");
  program(
    dir,
    "serve",
    // The parent is the watcher, unless that has died and left us to init.
    `console.log(JSON.stringify(process.argv.slice(2)));
    if (process.ppid > 1) process.kill(process.ppid);`,
  );
  const { stdout } = await dir.run(["npm", "run", "--silent", "dev"]);
  assert.equal(stdout, '["-p","8 0"]\n');

  // A socket that is bound twice fails as a port does.
  program(
    dir,
    "serve",
    `require("node:net").createServer().listen("\\0" + process.cwd(), () => console.log("up", process.env.PORT));`,
  );
  const child = dir.spawn([
    "node_modules/.bin/dotenv",
    "--watch",
    "--",
    "npm",
    "run",
    "inner",
  ]);
  const screen = screenOf(child);
  await until(() => screen.text.includes("up 8 0"));
  dir.write(".env", "PORT=2");
  await until(() => /up 2|EADDRINUSE/.test(screen.text));
  child.kill("SIGTERM");
  await child.status;
  assert.doesNotMatch(screen.text, /EADDRINUSE/);
});

Deno.test("Next.js keeps a value whole, and gets that of its mode", async () => {
  using dir = await installed();
  program(
    dir,
    "next",
    `require("${ROOT}tools/node_modules/@next/env").loadEnvConfig(".", process.argv[2] === "dev");
    console.log(process.env.A, process.env.B);`,
  );
  dir.write(".env", "A='pa$sword-x1'\nB=base");
  dir.write(".env.production", "B=production");
  assert.equal(await sh(dir, "dotenv -- next start"), "pa-x1 base\n");
  await sh(dir, "mv .env app.env; mv .env.production app.env.production");
  const lines = PAGE.filter((line) => line.startsWith("dotenv -f app.env"));
  assert.deepEqual((await sh(dir, lines.join("\n"))).trim().split("\n"), [
    "pa$sword-x1 base",
    "pa$sword-x1 production",
    "pa$sword-x1 production",
  ]);
});

Deno.test("Vercel's tracer ships the file", async () => {
  using dir = await installed();
  const lines = ["const path =", "const { loadSync }", "loadSync({ path"].map(
    recipe,
  );
  dir.write("api.cjs", lines.join("\n"));
  assert.match(await sh(dir, "node api.cjs; nft print api.cjs"), /^\.env$/m);

  const forms = PAGE.join(" ").match(/(?<=`)(?:path\.join|new URL)\([^`]*/g)!;
  assert.equal(forms.length, 2);
  for (const form of forms) {
    dir.write(
      "api.mjs",
      `import path from "node:path";
      import { loadSync } from "@x/dotenv";
      loadSync({ path: ${form}, mustExist: true });`,
    );
    assert.match(await sh(dir, "node api.mjs; nft print api.mjs"), /^\.env$/m);
  }
});

Deno.test("a program that Bun has compiled gets our values", async () => {
  using dir = await installed();
  dir.write("main.js", 'import "@x/dotenv/load"; console.log(process.env.A);');
  dir.write(".env", "A=pa#s");
  assert.equal(await sh(dir, `${recipe("bun build")} >&2; ./app`), "pa#s\n");
  dir.write(".env.test", "A=te#st");
  assert.equal(await sh(dir, "DOTENV_CONFIG_MODE=test ./app"), "te#st\n");
});

Deno.test("the recipe for Vite builds what Vite alone builds, on Deno too", async () => {
  using dir = await installed();
  // Each file is the highest to have one of the keys.
  const files = [
    ".env",
    ".env.local",
    ".env.production",
    ".env.production.local",
  ];
  const keys = files.map((_, index) => `VITE_${index}`);
  for (const [index, name] of files.entries()) {
    dir.write(
      name,
      keys.slice(index).map((key) => `${key}=${name}`).join("\n"),
    );
  }
  dir.write("index.html", keys.map((key) => `%${key}%`).join(" "));
  dir.write(
    "vite.config.mjs",
    'console.log("Deno is", typeof Deno); export default {};',
  );
  const built = (line: string) => sh(dir, `${line} >log; cat dist/index.html`);
  const plain = await built("vite build");
  assert.equal(plain, files.join(" "));
  assert.notEqual(await built("dotenv --mode production -- vite build"), plain);
  const line = recipe("dotenv -q -f .env ");
  assert.equal(await built(line), plain);
  assert.match(dir.read("log"), /Deno is undefined/);

  await sh(
    dir,
    `ln -s ${ROOT}tools/node_modules/vite node_modules; npm pkg set devDependencies.vite="*"`,
  );
  const [onDeno] = /deno run [^`]*npm:vite build/.exec(PAGE.join(" "))!;
  assert.equal(await built(line.replace("vite build", onDeno)), plain);
  assert.match(dir.read("log"), /Deno is object/);

  await sh(dir, "rm .env.production.local; dotenv encrypt -f .env.production");
  assert.match(await built("vite build"), /encrypted:/);
  assert.match(
    await built(line),
    /^\.env \.env\.local( \.env\.production){2}$/,
  );
  await sh(dir, "rm .env.production");
  await assert.rejects(built(line), /\.env\.production: .*needs this file/);
});

Deno.test("Vitest loads it as a set-up file", async () => {
  using dir = await installed();
  dir.write(
    "vitest.config.mjs",
    `export default { test: { globals: true, ...${
      recipe('{ "setupFiles"')
    } } };`,
  );
  dir.write(".env.test", "A=test");
  dir.write(".env.production", "B=production");
  dir.write(
    "a.test.js",
    'test("it", () => expect(process.env.B).toBe("test!"));',
  );
  const line = recipe("DOTENV_CONFIG_PATH=.env ");
  const env = { DOTENV_CONFIG_PATH: ".env.production" };
  assert.match(await sh(dir, line, env), /1 passed/);
  dir.write("jest.config.json", recipe('{ "setupFiles"'));
  const withJest = line.replace("vitest run", "jest --no-cache 2>&1");
  assert.match(await sh(dir, withJest, env), /1 passed/);
});

Deno.test("git shows an encrypted file's changes as plain text", async () => {
  using dir = await installed();
  const diff = await sh(
    dir,
    `git init -q; ${recipe("echo '.env*")}; ${recipe("git config diff")}
    dotenv encrypt; git add .env; dotenv rotate
    EDITOR='sed -i s/#1/#2/' dotenv edit; A=outside git diff`,
  );
  assert.deepEqual(diff.match(/^[-+][AB]=.*/gm), [
    "-A='pa$s#1'",
    "+A='pa$s#2'",
  ]);
  dir.write(".env.local", "LOCAL_TOKEN=mine");
  dir.write(".env.example", "OUTSIDE_TOKEN");
  dir.write("env.config.json", '{ "p": { "mode": "dev" } }');
  const variables: Record<string, string>[] = [
    { DOTENV_CONFIG_MODE: "dev", DOTENV_CONFIG_PATH: ".env.local" },
    { DOTENV_CONFIG_PROFILE: "p", LOAD_CONFIG: "p" },
    { DOTENV_CONFIG_SAFE: "1", OUTSIDE_TOKEN: "x", DOTENV_CONFIG_FIND_UP: "1" },
  ];
  for (const env of variables) {
    assert.equal(await sh(dir, "git diff", env), await sh(dir, "git diff"));
  }
  assert.match(await sh(dir, "rm .env.keys; git diff"), /^\+A='encrypted:/m);
});

Deno.test("that diff shows what changed in the file's text, and no other file", async () => {
  using dir = await installed();
  dir.write(".env.local", "LOCAL_TOKEN=mine");
  await sh(
    dir,
    `git init -q; ${recipe("echo '.env*")}; ${recipe("git config diff")}
    dotenv encrypt; git add .env; dotenv set B '\${A}!'
    sed -i '1i # extends: .env.local\\n# @public' .env`,
  );
  assert.deepEqual((await sh(dir, "git diff")).match(/^[-+][#\w].*/gm), [
    "+# extends: .env.local",
    "+# @public",
    "-B=${A}!",
    "+B='${A}!'",
  ]);
  assert.match(await sh(dir, "git diff --no-textconv"), /^\+B=.encrypted:/m);
});

Deno.test("git shows them in a Deno project too", async () => {
  using dir = new Folder({ "deno.json": "{}", ".env": "A=1\n" });
  const command = "deno run -A --cached-only @x/dotenv/cli";
  const diff = await sh(
    dir,
    `deno link ${ROOT}; git init -q; ${recipe("echo '.env*")}
    ${
      recipe("git config diff").replace("./node_modules/.bin/x-dotenv", command)
    }
    ${command} encrypt; git add .env; ${command} set A 2
    A=outside DOTENV_CONFIG_SAFE=1 git diff`,
  );
  assert.deepEqual(diff.match(/^[-+]A=.*/gm), ["-A=1", "+A=2"]);
});

Deno.test("the key that a container is handed opens the file", async () => {
  using dir = await installed();
  const [assignment] = recipe("DOTENV_PRIVATE_KEY=").split(" docker run");
  const script =
    `dotenv encrypt; mkdir image; cp .env image; ${assignment} dotenv get A --dir image`;
  assert.equal(await sh(dir, script), "pa$s#1\n");
});

Deno.test("Deno's tasks start, test and serve with narrow permissions", async () => {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = listener.addr;
  listener.close();
  const start = 'import "@x/dotenv/load";\n';
  const greeting = 'Deno.env.get("GREETING")';
  using dir = new Folder({
    "deno.json": blockWith("docs/recipes.md", "deno serve")
      .replace("--port", "--host 127.0.0.1 --port"),
    ".env": `PORT=${port}\nGREETING=base`,
    ".env.test": "GREETING=test",
    ".env.local": "GREETING=local",
    "main.ts": `${start}console.log(${greeting});`,
    // Without --preload, the first file's export would win in the second.
    "a_test.ts": `import { load } from "@x/dotenv";
      await load({ export: true, configFromEnv: false });
      Deno.test("got " + ${greeting}, () => {});`,
    "b_test.ts": `import { loadConfig } from "@x/dotenv/schema";
      const config = await loadConfig({ GREETING: String }, { configFromEnv: true });
      Deno.test("typed " + config.GREETING, () => {});`,
    "server.ts":
      `${start}export default { fetch: () => new Response(${greeting} + " " + Deno.pid) };`,
  });
  await sh(dir, `deno link ${ROOT}`);
  assert.equal(await sh(dir, "deno task start"), "base\n");
  assert.match(
    await sh(dir, "deno task test", { DOTENV_CONFIG_PATH: ".env.local" }),
    /got test \.\.\. ok[^]*typed test \.\.\. ok/,
  );
  assert.match(await sh(dir, "deno task dotenv check"), /0 faults/);

  const server = dir.spawn([Deno.execPath(), "task", "serve"], {
    env: { PATH: pathIn(dir) },
  });
  const screen = screenOf(server);
  await until(() => /Listening|error/.test(screen.text));
  assert.ok(screen.text.includes(`127.0.0.1:${port}`), screen.text);
  const answer = await (await fetch(`http://127.0.0.1:${port}/`)).text();
  const [text, pid] = answer.split(" ");
  Deno.kill(Number(pid));
  await server.status;
  assert.equal(text, "base");
});

Deno.test("Turbo builds again when a file or a variable of ours changes", async () => {
  using dir = await installed();
  const manifest = { name: "top", packageManager: "npm@11.0.0" };
  const scripts = JSON.parse(recipe('{ "build"'));
  const files = {
    "package.json": JSON.stringify({ ...manifest, workspaces: ["apps/*"] }),
    "turbo.json": blockWith("docs/recipes.md", "globalEnv"),
    ".gitignore": "node_modules\n.env*\n.turbo",
    ".env": "A=root\nB=root",
    "apps/web/package.json": JSON.stringify({ name: "web", scripts }),
    "apps/web/build.js": 'console.log("got", process.env.A, process.env.B);',
    "apps/web/.env": "B=own",
    "apps/web/.env.production": "B=production",
  };
  for (const [name, text] of Object.entries(files)) dir.write(name, text);
  await sh(dir, "git init -q");
  const built = async (env = {}) =>
    /got (.*)/.exec(
      await sh(dir, "turbo run build", {
        TURBO_TELEMETRY_DISABLED: "1",
        TURBO_NO_UPDATE_NOTIFIER: "1",
        ...env,
      }),
    )?.[1];
  assert.equal(await built(), "root own");
  dir.write(".env", "A=2");
  assert.equal(await built(), "2 own");
  dir.write("apps/web/.env", "B=3");
  assert.equal(await built(), "2 3");
  const production = { DOTENV_CONFIG_MODE: "production" };
  assert.equal(await built(production), "2 production");
});

Deno.test("Playwright hands the variables to its tests and its server", async () => {
  using dir = await installed();
  await sh(dir, `ln -s ${ROOT}tools/node_modules/@playwright node_modules`);
  dir.write(
    "playwright.config.ts",
    `${recipe('import "@x/dotenv/load"')}
    export default { webServer: { command: "node server.cjs", wait: { stdout: /up/ } } };`,
  );
  dir.write(
    "server.cjs",
    `require("fs").writeFileSync("seen", process.env.B);
    console.log("up");
    setTimeout(() => {}, 60000);`,
  );
  dir.write(
    "a.spec.ts",
    `import { expect, test } from "@playwright/test";
    test("it", () => expect(process.env.B).toBe("pa$s#2!"));`,
  );
  dir.write(".env.test", "A='pa$s#2'");
  const line = recipe("DOTENV_CONFIG_PATH=.env ").replace(
    "vitest run",
    "playwright test",
  );
  assert.match(await sh(dir, line), /1 passed/);
  assert.equal(dir.read("seen"), "pa$s#2!");
});
