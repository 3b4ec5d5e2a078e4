// The steps of docs/secrets.md for a rotation, with the real git.

import assert from "node:assert/strict";
import { blockWith, sh } from "./manual.ts";
import { installed } from "./project.ts";

const PAGE = "docs/secrets.md";

Deno.test("after the steps for a conflict, and for an old key, only the new key opens the file", async () => {
  using dir = await installed();
  dir.write(".env", "OLD=1\n");
  await sh(
    dir,
    `rm .env.example; printf 'node_modules\\n.env.keys*\\n' > .gitignore
    git init -qb main; git config user.name t; git config user.email t@example.com
    dotenv encrypt; git add .; git commit -m start
    git switch -c branch; dotenv set ADDED 2 --encrypt; git commit -am add
    git switch main; dotenv rotate; dotenv set OLD changed; git commit -am rotate`,
  );
  const leaked = dir.read(".env.keys").match(/[\da-f]{64}/g)![1]!;
  await assert.rejects(sh(dir, "git merge branch"), /CONFLICT/);

  await sh(dir, "git checkout --theirs .env; git add .env");
  assert.match(await sh(dir, "dotenv guard 2>&1"), /dotenv rotate -f \.env/);
  assert.match(await sh(dir, "dotenv check"), /\[retired-key\]/);
  await sh(dir, "git merge --abort; ! git merge branch");

  const steps = blockWith(PAGE, "git checkout").replaceAll(
    "NEW_TOKEN",
    "ADDED",
  );
  await sh(dir, `${steps} git commit -m merged`);
  await sh(dir, blockWith(PAGE, "cut -d,"));
  assert.ok(!dir.read(".env.keys").includes(leaked));
  assert.equal(
    await sh(dir, "dotenv get OLD; dotenv get ADDED; dotenv guard --all 2>&1"),
    "changed\n2\n",
  );
  await assert.rejects(
    sh(dir, `dotenv get ADDED --private-key ${leaked}`),
    /key is wrong/,
  );
});

Deno.test("a key that a command prints opens the file, and rotate writes the next one down", async () => {
  using dir = await installed();
  dir.write("server.js", "console.log(process.env.A)");
  const line = blockWith(PAGE, "pass show").replace(
    "pass show shop/dotenv",
    "cat vault",
  );
  const store =
    "dotenv get DOTENV_PRIVATE_KEY -f .env.keys > vault; rm .env.keys";
  assert.equal(await sh(dir, `dotenv encrypt; ${store}; ${line}`), "pa$s#1\n");
  const old = dir.read("vault");
  await sh(dir, `${line.replace(/run .*/, "rotate")} ${store}`);
  assert.match(dir.read("vault"), RegExp(`^[\\da-f]{64},${old}$`));
  assert.equal(await sh(dir, `! ls .env.keys; ${line}`), "pa$s#1\n");

  const copy =
    'export DOTENV_PRIVATE_KEY="$(cat vault)"; cp .env .env.ci; dotenv get A -f .env.ci';
  assert.equal(await sh(dir, copy), "pa$s#1\n");
  await sh(
    dir,
    `${copy}; dotenv decrypt -f .env.ci; sed -i /PUBLIC_KEY/d .env.ci; dotenv encrypt -f .env.ci; rm .env.keys`,
  );
  await assert.rejects(
    sh(dir, 'DOTENV_PRIVATE_KEY="$(cat vault)" dotenv get A -f .env.ci'),
    /key is wrong/,
  );
});
