// docs/deploying.md, from its first command to its last.

import assert from "node:assert/strict";
import { Folder, ROOT } from "../testdata/helpers.ts";
import { blocksOf, blockWith, sh, textOf } from "./manual.ts";
import { installed } from "./project.ts";

const KEY = "DOTENV_PRIVATE_KEY_PRODUCTION";

Deno.test("the walk-through takes a secret from a plain file to a deployment", async () => {
  const [
    file,
    encrypt,
    commit,
    change,
    key,
    actions,
    run,
    typed,
    start,
    ...more
  ] = blocksOf("docs/deploying.md");
  assert.equal(more.length, 2);
  using dir = await installed();
  dir.write(".env.production", file!);
  dir.write(".env", "API_TOKEN=development");
  dir.write(".gitignore", "node_modules\n.env");
  dir.write(
    "main.mjs",
    'import "@x/dotenv/load"; console.log(process.env.API_TOKEN);',
  );
  await sh(
    dir,
    `git init -q; git config user.name t; git config user.email t@example.com
    git add main.mjs package*; git commit -m start`,
  );

  const token = `${crypto.randomUUID()}$x#1`;
  await sh(dir, encrypt! + commit!);
  await sh(dir, `printf %s "$TYPED" | { ${change} }`, { TYPED: token });
  const history = await sh(dir, "git log -p");
  assert.equal(history.match(/^\+API_TOKEN='encrypted:/gm)?.length, 2);
  assert.ok(!history.includes(token) && !history.includes("API_TOKEN=first"));
  const secret = {
    [KEY]: (await sh(dir, key!, { [KEY]: "an old one" })).trim(),
  };
  assert.ok(!history.includes(secret[KEY]));
  await sh(dir, "git check-ignore .env; git check-ignore .env.keys");

  const page = textOf("docs/deploying.md");
  const forHost = /`(dotenv print [^`]*json)`/.exec(page)![1]!;
  const plain = await sh(dir, forHost, { API_TOKEN: "from the shell" });
  assert.equal(JSON.parse(plain).API_TOKEN, token);

  // CI has a clone, and the key in the one step that names it.
  await sh(dir, "git clone -q . ci");
  const [before, printing] = actions!.split(/(?=^- run: .* print )/m);
  const script = (steps: string) =>
    ["cd ci", ...steps.match(/(?<=^- run: ).*/gm)!].join("\n");
  await sh(dir, script(before!), Deno.env.toObject());
  assert.ok(printing!.includes(`${KEY}: "\${{ secrets.${KEY} }}"`));
  const runner = { GITHUB_ACTIONS: "true", GITHUB_ENV: dir.path("github_env") };
  const log = await sh(dir, `exec 2>&1; ${script(printing!)}`, {
    ...secret,
    ...runner,
    API_TOKEN: "from the job",
  });
  assert.ok(log.includes(`::add-mask::${token}`));
  assert.ok(dir.read("github_env").includes(`API_TOKEN=${token}\n`));

  // A stray .env on the server changes nothing, and a lost file stops the start.
  const deployed = (lines: string) =>
    sh(dir, `exec 2>&1; cd ci; ${lines}`, secret);
  dir.write("ci/.env", "API_TOKEN=development");
  assert.equal(await deployed(run!), `${token}\n`);
  assert.equal(await deployed(start!), `${token}\n${token}\n`);
  dir.write("ci/main.mjs", `${typed}console.log(config.API_TOKEN);`);
  assert.equal(await deployed(start!), `${token}\n${token}\n`);

  // The check, with no key, misses one that the code needs.
  dir.write("ci/.env.example", "DATABASE_URL=\nAPI_TOKEN=\nNEW=");
  const check = /^- run: (.* check .*)/m.exec(before!)![1];
  await assert.rejects(
    sh(dir, `cd ci; ${check}`, { NEW: "from the job" }),
    /NEW is required[^]*1 fault,/,
  );

  Deno.removeSync(dir.path("ci/.env.production"));
  for (const lines of [run!, start!]) {
    await assert.rejects(deployed(lines), /there is no such file/);
  }
});

Deno.test("a Deno project with the submodule runs in another's clone", async () => {
  const settings = JSON.parse(blockWith("docs/deploying.md", '"links"'));
  using dir = new Folder({
    "own/deno.json": JSON.stringify({ ...settings, workspace: ["member"] }),
    "own/member/deno.json": "{}",
    "own/member/.env": "A=1",
    "own/member/a_test.ts":
      'import "@x/dotenv/load";\nDeno.test(`A is ${Deno.env.get("A")}`, () => {});',
  });
  const add = blockWith("docs/deploying.md", "submodule add").replace(
    /https:\S+/,
    ROOT,
  );
  // Git takes a submodule from a local folder only if it is told to.
  const env = { GIT_ALLOW_PROTOCOL: "file" };
  await sh(
    dir,
    `cd own; git init -q; ${add}
    git add .; git -c user.name=t -c user.email=t@example.com commit -m start
    git clone --recurse-submodules . ../other`,
    env,
  );
  assert.match(
    await sh(dir, "cd other; deno lint; deno test -RE"),
    /\b1 passed/,
  );
  assert.match(await sh(dir, "cd other/member; deno test -RE"), /A is 1/);
  const command = blockWith("README.md", "/cli check").split("\n")[0];
  assert.match(await sh(dir, `cd other/member; ${command}`), /0 faults/);
});
