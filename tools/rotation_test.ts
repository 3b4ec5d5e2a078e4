// The steps of docs/secrets.md for a rotation, with the real git.

import assert from "node:assert/strict";
import { parse } from "../mod.ts";
import type { Folder } from "../testdata/helpers.ts";
import { blockWith, sh, textOf } from "./manual.ts";
import { installed } from "./project.ts";

const PAGE = "docs/secrets.md";

/** A repository in which the branch `rotated` has a new key, and `other` has run `change`. */
async function diverged(text: string, change: string): Promise<Folder> {
  const dir = await installed();
  dir.write(".env", text);
  await sh(
    dir,
    `rm .env.example; printf 'node_modules\\n.env.keys*\\n' > .gitignore
    git init -qb rotated; git config user.name t; git config user.email t@example.com
    ${blockWith("docs/recipes.md", ".gitattributes")}
    dotenv encrypt; git add .; git commit -m start
    git switch -c other; ${change}; git commit -am change
    git switch rotated; dotenv rotate; git commit -am rotate`,
  );
  return dir;
}

const cure = (key: string) =>
  blockWith(PAGE, "dotenv decrypt KEY").replaceAll("KEY", key);

/** Drops the old key by the manual's step, and gives that key. */
async function dropOldKey(dir: Folder): Promise<string> {
  const leaked = dir.read(".env.keys").match(/[\da-f]{64}/g)![1]!;
  await sh(dir, blockWith(PAGE, "cut -d,"));
  assert.ok(!dir.read(".env.keys").includes(leaked));
  return leaked;
}

/** For each row of the manual's table, what leads to that conflict. */
const CONFLICTS = {
  "merging into the rotated branch": "git merge other",
  "merging the rotated branch into yours":
    "git switch other; git merge rotated",
  "rebasing onto the rotated branch": "git switch other; git rebase rotated",
  "rebasing the rotation itself": "git rebase other",
};

for (const [row, start] of Object.entries(CONFLICTS)) {
  Deno.test(`after the steps for ${row}, only the new key opens the file`, async () => {
    using dir = await diverged(
      "HOST=db\nOLD=1\n",
      "echo 'URL=${HOST}/x' >> .env; dotenv encrypt; dotenv set OLD 2",
    );
    await assert.rejects(sh(dir, start), /CONFLICT/);
    const [, side, changes] = RegExp(
      `^\\| ${row} +\\| \`(.*?)\` +\\| \`(.*?)\``,
      "m",
    )
      .exec(textOf(PAGE))!;
    const steps = blockWith(PAGE, "git checkout").replace("SIDE", side!)
      .replace("CHANGES", changes!);
    const added = (await sh(dir, steps)).match(/(?<=^\+)\w+=.*/gm)!;
    assert.deepEqual(added.map((line) => line.split("=")[0]), ["OLD", "URL"]);
    dir.write(".env", dir.read(".env").replace(/^OLD=.*/m, added.join("\n")));
    const finish = start.includes("merge") ? "merge" : "rebase";
    await sh(dir, `${cure("OLD")}${cure("URL")} git ${finish} --continue`, {
      GIT_EDITOR: "true",
    });

    const leaked = await dropOldKey(dir);
    assert.equal(
      await sh(
        dir,
        "dotenv get OLD; HOST=new dotenv get URL; dotenv guard --all 2>&1",
      ),
      "2\nnew/x\n",
    );
    await assert.rejects(
      sh(dir, `dotenv get OLD --private-key ${leaked}`),
      /key is wrong/,
    );
  });
}

Deno.test("check and the guard tell if the wrong side of a conflict was kept", async () => {
  using dir = await diverged("OLD=1\n", "dotenv set OLD 2");
  await sh(dir, "! git merge other; git checkout --theirs .env; git add .env");
  assert.match(await sh(dir, "dotenv guard 2>&1"), /dotenv rotate -f \.env/);
  assert.match(await sh(dir, "dotenv check"), /\[retired-key\]/);
});

Deno.test("they name a value that a clean merge has left under the old key", async () => {
  using dir = await diverged(
    "OLD=1\n# @public\nPLAIN=1\n# @public\nLAST=1\n",
    "sed -i '/^PLAIN/a ADDED=2' .env; dotenv encrypt",
  );
  await sh(dir, "git merge other");
  const said = () => sh(dir, "dotenv check; dotenv guard 2>&1");
  assert.equal(
    (await said()).match(/\.env:4: (?:note: )?ADDED opens/g)?.length,
    2,
  );
  await sh(dir, cure("ADDED"));
  assert.doesNotMatch(await said(), /ADDED/);
  await dropOldKey(dir);
  assert.equal(await sh(dir, "dotenv get ADDED"), "2\n");
});

Deno.test("the steps under Upgrading find two lines with one key, and part them", async () => {
  using dir = await installed();
  const page = "docs/migrating.md";
  await sh(
    dir,
    "echo DB=secret > .env.production; dotenv encrypt -f .env.production",
  );
  assert.equal(await sh(dir, blockWith(page, "awk")), "");
  const asCi = (name: string) => dir.read(name).replace("_PRODUCTION", "_CI");
  dir.write(".env.ci", asCi(".env.production"));
  dir.write(
    ".env.keys",
    dir.read(".env.keys") +
      asCi(".env.keys").replace(/(.*)=(.*)/, 'export $1="$2"'),
  );
  assert.equal(
    await sh(dir, blockWith(page, "awk")),
    "DOTENV_PRIVATE_KEY_PRODUCTION DOTENV_PRIVATE_KEY_CI\n",
  );
  await sh(dir, blockWith(page, "dotenv rotate -f .env.ci"));
  assert.equal(await sh(dir, blockWith(page, "awk")), "");
  const keys = parse(dir.read(".env.keys"));
  const get = (file: string, name: string) =>
    sh(
      dir,
      `dotenv get DB -f ${file} --private-key ${
        keys[`DOTENV_PRIVATE_KEY_${name}`]
      }`,
    );
  assert.equal(await get(".env.ci", "CI"), "secret\n");
  assert.equal(await get(".env.production", "PRODUCTION"), "secret\n");
  await assert.rejects(get(".env.ci", "PRODUCTION"), /key is wrong/);
  await assert.rejects(get(".env.production", "CI"), /key is wrong/);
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
