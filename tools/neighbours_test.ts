// The manual's steps beside tools that read `.env` by themselves.

import assert from "node:assert/strict";
import { type Folder, screenOf, until } from "../testdata/helpers.ts";
import { blockWith, sh } from "./manual.ts";
import { BIN, installed, setUp } from "./project.ts";

const NOTICE = /another loader.* set DB first/;

function add(dir: Folder, packages: string): Promise<string> {
  const flags = ["--no-audit", "--prefer-offline", "--ignore-scripts"];
  return setUp(dir, "npm", "install", ...flags, ...packages.split(" "));
}

/** Turns Bun's reading off, as the manual does. */
function followBunSteps(dir: Folder): void {
  const page = "docs/migrating.md";
  dir.write("bunfig.toml", blockWith(page, "bunfig.toml"));
  dir.write("package.json", blockWith(page, "bun main.ts"));
  dir.write("env-test.js", blockWith(page, "// env-test.js"));
}

/** Gives a PATH that has Bun and a shell, and no Node. */
function withoutNode(dir: Folder): { PATH: string } {
  dir.write("bin/", "");
  Deno.symlinkSync(Deno.realPathSync(`${BIN}/bun`), dir.path("bin/bun"));
  Deno.symlinkSync("/bin/sh", dir.path("bin/sh"));
  return { PATH: dir.path("bin") };
}

Deno.test("Bun's own reading gets a notice, and the steps keep its files", async () => {
  using dir = await installed();
  const show = "console.log(process.env.DB, process.env.PW, process.env.URL)";
  const files = {
    ".env": "PW='pa$sword#1'\nH=h\nURL='${H}/x'",
    ".env.development": "DB=development",
    ".env.production": "DB=production",
    ".env.test": "DB=test",
    "main.ts": show,
    "a.test.js": `test("it", () => { ${show} });`,
    "plain.js": 'import "@x/dotenv/load";',
    "chosen.js": `require("@x/dotenv").loadSync({ mode: "production" });`,
  };
  for (const [name, text] of Object.entries(files)) dir.write(name, text);
  assert.match(
    await sh(dir, "bun plain.js 2>&1"),
    /set PW, URL first[^;]*; turn .*"env = false"/,
  );
  assert.match(await sh(dir, "bun chosen.js 2>&1"), /set PW, URL, DB first/);
  assert.equal(
    await sh(dir, "DB=mine PW=mine URL=mine bun chosen.js 2>&1"),
    "",
  );

  const seen = async (start: string) => {
    const starts = `${start}; NODE_ENV=development bun test`;
    const without = await sh(dir, `rm -f .env.local; ${starts}`);
    const local = await sh(dir, `echo DB=local > .env.local; ${starts}`);
    return (without + local).match(/^\w+ pa.*/gm)!;
  };
  const before = await seen("bun main.ts");
  assert.deepEqual(
    before,
    ["development", "test", "local", "test"].map((name) => `${name} pa#1 h/x`),
  );
  assert.equal(
    await sh(dir, "dotenv run -f .env.test -- bun main.ts"),
    "test pa#1 h/x\n",
  );
  followBunSteps(dir);
  dir.write(".env", files[".env"].replace(/URL='(.*)'/, 'URL="$1"'));
  assert.deepEqual(
    await seen("bun run dev"),
    before.map((line) => line.replace("#", "$sword#")),
  );
});

Deno.test("Bun's .env.local gets a notice only in a load that chose files, as by a profile", async () => {
  using dir = await installed();
  dir.write(".env", "DB=base");
  dir.write(".env.local", "DB=local");
  dir.write("env.config.json", '{ "p": { "strict": true } }');
  const said = (options: string) =>
    sh(dir, `bun -e 'require("@x/dotenv").loadSync(${options})' 2>&1`);
  assert.match(await said('{ profile: "p" }'), NOTICE);
  assert.equal(await said("{}"), "");
});

Deno.test("with no Node, Bun's own APIs get the values from those steps, and not from an import", async () => {
  using dir = await installed();
  const env = withoutNode(dir);
  followBunSteps(dir);
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = listener.addr;
  listener.close();
  dir.write(
    ".env",
    `PORT=${port}\nDB=base\nS3_BUCKET=b\nS3_ACCESS_KEY_ID=a\nS3_SECRET_ACCESS_KEY=s`,
  );
  dir.write(".env.development", "DB=development");
  dir.write(".env.test", "DB=test");
  dir.write("worker.js", "postMessage(process.env.DB ?? null)");
  // To sign a link sends nothing.
  dir.write(
    "main.ts",
    `const attempt = (action) => { try { return action(); } catch { return null; } };
    const server = attempt(() => Bun.serve({ hostname: "127.0.0.1", fetch() {} }));
    const spawned = Bun.spawnSync(["sh", "-c", "echo $DB"]).stdout.toString();
    const isSigned = attempt(() => Bun.s3.presign("x")) !== null;
    new Worker("./worker.js").onmessage = ({ data }) => {
      console.log(JSON.stringify([server?.port === ${port}, spawned, data, isSigned]));
      process.exit();
    };`,
  );
  dir.write(
    "imported.ts",
    'import "@x/dotenv/load"; await import("./main.ts");',
  );
  const seen = async (script: string) => JSON.parse(await sh(dir, script, env));
  assert.deepEqual(await seen("! command -v node; bun run dev"), [
    true,
    "development\n",
    "development",
    true,
  ]);
  assert.deepEqual(await seen("bun imported.ts"), [false, "\n", null, false]);
  assert.equal(
    await sh(dir, "bun run dotenv get DB --mode test", env),
    "test\n",
  );

  await sh(dir, "dotenv encrypt");
  for (const command of ["get DB", "check", "decrypt"]) {
    const said = await sh(dir, `! bun run dotenv ${command} 2>&1`, env);
    assert.match(said, /use Deno or Node/);
    assert.doesNotMatch(said, /"curve"|noble/);
  }
  assert.match(await sh(dir, "! bun imported.ts 2>&1", env), /option "curve"/);
});

Deno.test("drizzle-kit and Prisma get the mode's database from the command", async () => {
  using dir = await installed();
  await add(
    dir,
    "drizzle-kit@0.31.11 drizzle-orm@0.45.4 @libsql/client@0.18.0 prisma@7.10.1",
  );
  const files = {
    ".env": "DB=file:dev.db",
    ".env.test": "DB=file:test.db",
    "drizzle.config.ts": `import "@x/dotenv/load";
      export default { dialect: "sqlite", schema: "./schema.ts", dbCredentials: { url: process.env.DB } };`,
    "schema.ts":
      `import { integer, sqliteTable } from "drizzle-orm/sqlite-core";
      export const table = sqliteTable("t", { id: integer() });`,
    "schema.prisma": 'datasource db {\n  provider = "sqlite"\n}',
    "prisma.config.ts":
      'export default { schema: "schema.prisma", datasource: { url: process.env.DB } };',
  };
  for (const [name, text] of Object.entries(files)) dir.write(name, text);
  await sh(dir, "drizzle-kit generate");
  const late = "DOTENV_CONFIG_MODE=test drizzle-kit migrate 2>&1; rm dev.db";
  assert.match(await sh(dir, late), NOTICE);

  const [drizzle, prisma] = blockWith("docs/recipes.md", "drizzle-kit migrate")
    .split("\n");
  assert.doesNotMatch(await sh(dir, `${drizzle} 2>&1`), NOTICE);
  assert.equal(await sh(dir, "ls *.db"), "test.db\n");
  // Prisma would download the engine that migrates. It names its database before it starts that.
  const env = {
    CHECKPOINT_DISABLE: "1",
    PRISMA_SCHEMA_ENGINE_BINARY: "/bin/false",
  };
  assert.match(
    await sh(dir, `${prisma} 2>&1 || true`, env),
    /SQLite database "test\.db"/,
  );
});

Deno.test("a standalone Next server has the files, and the values of its mode", async () => {
  using dir = await installed();
  await add(dir, "next@16.5.2 react@19.3.1 react-dom@19.3.1");
  const files = {
    "app.env": "A='pa$sword-x1'\nB=base",
    "app.env.production": "B=production",
    "instrumentation.js": blockWith("docs/recipes.md", "// instrumentation.js"),
    "next.config.mjs": blockWith("docs/recipes.md", "// next.config.mjs"),
    "app/route.js": `export const dynamic = "force-dynamic";
      export const GET = () => new Response(process.env.A + " " + process.env.B);`,
  };
  for (const [name, text] of Object.entries(files)) dir.write(name, text);
  const [, build] = blockWith("docs/recipes.md", "next build").split("\n");
  const env = { NEXT_TELEMETRY_DISABLED: "1" };
  await sh(dir, `rm .env; ${build}; rm app.env*`, env);

  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const PORT = String(listener.addr.port);
  listener.close();
  const server = dir.spawn(["node", ".next/standalone/server.js"], {
    env: { ...env, HOSTNAME: "127.0.0.1", PORT },
  });
  const screen = screenOf(server);
  try {
    await until(() => screen.text.includes("Ready"));
    const text = await (await fetch(`http://127.0.0.1:${PORT}/`)).text();
    assert.equal(text, "pa$sword-x1 production", screen.text);
  } finally {
    server.kill("SIGKILL");
    await server.status;
  }
});

Deno.test("where Bun drops the first --, the hint gives a form that works", async () => {
  using dir = await installed();
  dir.write(".env.test", "DB=test");
  const start = (words: string) =>
    sh(dir, `DOTENV_CONFIG_MODE=test bun --bun run ${words} 2>&1 || true`);
  const hint = /dotenv run -- printenv/.exec(
    await start("dotenv -- printenv DB"),
  );
  assert.ok(hint);
  assert.equal(await start(`${hint[0]} DB`), "test\n");
});

Deno.test("DOTENV_CONFIG_PATH keeps .env from a program that imports /load, and -f does not", async () => {
  using dir = await installed();
  dir.write(".env", "DB=dev\nEXTRA=dev");
  dir.write(".env.test", "DB=test");
  dir.write(
    "app.mjs",
    'import "@x/dotenv/load"; console.log(process.env.DB, process.env.EXTRA);',
  );
  assert.equal(
    await sh(dir, "dotenv run -f .env.test -- node app.mjs"),
    "test dev\n",
  );
  assert.equal(
    await sh(dir, "DOTENV_CONFIG_PATH=.env.test dotenv run -- node app.mjs"),
    "test undefined\n",
  );
});
