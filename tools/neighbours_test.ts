// The manual's steps beside tools that read `.env` by themselves.

import assert from "node:assert/strict";
import { type Folder, screenOf, until } from "../testdata/helpers.ts";
import { blockWith, sh } from "./manual.ts";
import { installed, setUp } from "./project.ts";

const NOTICE = /another loader.* set DB first/;

function add(dir: Folder, packages: string): Promise<string> {
  const flags = ["--no-audit", "--prefer-offline", "--ignore-scripts"];
  return setUp(dir, "npm", "install", ...flags, ...packages.split(" "));
}

Deno.test("Bun's own reading gets a notice, and the steps keep its files", async () => {
  using dir = await installed();
  const show = "console.log(process.env.DB, process.env.PW)";
  const files = {
    ".env": "PW='pa$sword'",
    ".env.development": "DB=development",
    ".env.production": "DB=production",
    ".env.test": "DB=test",
    "main.js": show,
    "a.test.js": `test("it", () => { ${show} });`,
    "chosen.js": `require("@x/dotenv").loadSync({ mode: "production" });`,
  };
  for (const [name, text] of Object.entries(files)) dir.write(name, text);
  assert.match(await sh(dir, "bun chosen.js 2>&1"), /set PW, DB first/);
  assert.equal(await sh(dir, "DB=mine PW=mine bun chosen.js 2>&1"), "");

  const seen = async () => {
    const starts =
      "NODE_ENV=staging bun main.js; BUN_ENV=production bun main.js; NODE_ENV=development bun test";
    const without = await sh(dir, `rm -f .env.local; ${starts}`);
    const local = await sh(dir, `echo DB=local > .env.local; ${starts}`);
    return (without + local).match(/^\w+ pa\S*/gm)!;
  };
  const before = await seen();
  assert.deepEqual(
    before,
    "development production test local local test".split(" ")
      .map((name) => `${name} pa`),
  );
  dir.write("bunfig.toml", blockWith("docs/migrating.md", "bunfig.toml"));
  dir.write("env.js", blockWith("docs/migrating.md", "// env.js"));
  dir.write("env-test.js", blockWith("docs/migrating.md", "// env-test.js"));
  assert.deepEqual(await seen(), before.map((line) => `${line}$sword`));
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
