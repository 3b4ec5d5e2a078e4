// `guard --install` beside the real hook managers.

import assert from "node:assert/strict";
import { dirname } from "node:path";
import { FROM_JSR } from "../leaks/hooks/command.ts";
import { dotenv, type Folder, outcome, ROOT } from "../testdata/helpers.ts";
import { BIN, commandOf, installed, setUp } from "./project.ts";

const GUARD = "./node_modules/.bin/x-dotenv guard";

const install = (dir: Folder) =>
  dotenv(dir, "guard --install", { cli: ["node_modules/.bin/x-dotenv"] });

/** A secret is refused, and a harmless change is not. */
async function checkCommits(dir: Folder): Promise<void> {
  const script =
    "git add a.env && git -c user.name=t -c user.email=t@example.com commit -m a";
  for (
    const [text, refused] of [["TOKEN=1", true], ["PORT=1", false]] as const
  ) {
    dir.write("a.env", text);
    const { code, stdout, stderr } = await outcome(
      dir.spawn(["sh", "-c", script], { clearEnv: false }),
    );
    assert.deepEqual(
      [code !== 0, /TOKEN is a secret/.test(stdout + stderr)],
      [refused, refused],
      stdout + stderr,
    );
  }
}

Deno.test("under husky, the guard goes into the user's own hook", async () => {
  using dir = await installed();
  await setUp(dir, "git", "init");
  dir.write(".husky/pre-commit", "true\n");
  assert.match((await install(dir)).stderr, /husky is not set up/);
  await setUp(dir, `${BIN}/husky`);
  const { code, stdout, stderr } = await install(dir);
  assert.deepEqual([code, stdout], [
    1,
    `${GUARD} || exit 1 # dotenv guard\n`,
  ]);
  assert.match(stderr, /\.husky\/pre-commit exists/);
  dir.write(".husky/pre-commit", `${stdout}true\n`);
  assert.equal((await install(dir)).code, 0);

  Deno.removeSync(dir.path(".husky/pre-commit"));
  assert.equal((await install(dir)).code, 0);
  assert.equal(dir.read(".husky/pre-commit"), `#!/bin/sh\n${stdout}`);
  await setUp(dir, `${BIN}/husky`);
  await checkCommits(dir);
});

Deno.test("under lefthook, the guard is a job in its settings", async () => {
  using dir = await installed();
  await setUp(dir, "git", "init");
  dir.write(
    "lefthook.yml",
    `pre-push:\n  jobs:\n    - run: ${GUARD}\n`,
  );
  const { code, stdout } = await install(dir);
  assert.equal(code, 1);
  dir.write("lefthook.yml", stdout);
  assert.match((await install(dir)).stderr, /lefthook is not set up/);
  // Not in package.json: its install script would put hooks into this repository.
  await setUp(dir, await commandOf("lefthook@2.2.4"), "install");
  assert.equal((await install(dir)).code, 0);
  await checkCommits(dir);
});

/** Settings that exist already, and how a user adds the advice to each. */
const LEFTHOOK: [string, string, (text: string, advice: string) => string][] = [
  [
    "lefthook.yml",
    `pre-commit:\n  jobs:\n  - run: ${GUARD}\n    glob: "*.js"\npre-push:\n  jobs: []\n`,
    (text, advice) => text.replace("  jobs:\n", `$&${advice}`),
  ],
  [
    ".config/lefthook.yml",
    "pre-commit:\n    commands:\n        lint:\n            run: echo lint\n",
    (text, advice) => text.replace("pre-commit:\n", `$&${advice}`),
  ],
  [
    "lefthook.toml",
    '[pre-commit.commands.lint]\nrun = "echo lint"\n',
    (text, advice) => text + advice,
  ],
  [
    "lefthook.json",
    '{ "pre-commit": { "jobs": [{ "run": "echo lint" }] } }',
    (text, advice) => text.replace("[", `[${advice},`),
  ],
];

for (const [file, text, add] of LEFTHOOK) {
  Deno.test(`the advice for ${file} works as it is printed`, async () => {
    using dir = await installed();
    await setUp(dir, "git", "init");
    dir.write(file, text);
    const lefthook = await commandOf("lefthook@2.2.4");
    await setUp(dir, lefthook, "install");
    const { code, stdout } = await install(dir);
    assert.equal(code, 1);
    dir.write(file, add(text, stdout));
    await setUp(dir, lefthook, "install");
    assert.equal((await install(dir)).code, 0);
    await checkCommits(dir);
  });
}

Deno.test("under simple-git-hooks, the guard goes before the user's own command", async () => {
  using dir = await installed();
  await setUp(dir, "git", "init");
  dir.write(
    "package.json",
    '{ "simple-git-hooks": { "pre-commit": "true; true" } }',
  );
  const { code, stdout } = await install(dir);
  assert.equal(code, 1);
  dir.write("package.json", `{ "simple-git-hooks": { ${stdout} } }`);
  assert.match((await install(dir)).stderr, /has not written its hook/);
  await setUp(dir, `${BIN}/simple-git-hooks`);
  assert.equal((await install(dir)).code, 0);
  await checkCommits(dir);
});

Deno.test("lint-staged may append the names of files", async () => {
  using dir = await installed();
  await setUp(dir, "git", "init");
  dir.write(".lintstagedrc.json", JSON.stringify({ "*": GUARD }));
  const lintStaged = await commandOf("lint-staged@15.5.2");
  dir.write(".git/hooks/pre-commit", `#!/bin/sh\n${lintStaged} --no-stash\n`);
  Deno.chmodSync(dir.path(".git/hooks/pre-commit"), 0o755);
  await checkCommits(dir);
});

Deno.test("a line that downloads is replaced if it is ours, and else named", async () => {
  using dir = await installed();
  await setUp(dir, "git", "init");
  await setUp(dir, `${BIN}/husky`);
  dir.write(
    ".husky/pre-commit",
    "npx x-dotenv guard || exit 1 # dotenv guard\n",
  );
  assert.equal((await install(dir)).code, 0);
  assert.equal(
    dir.read(".husky/pre-commit"),
    `${GUARD} || exit 1 # dotenv guard\n`,
  );
  dir.write(".husky/pre-commit", "true\nnpx x-dotenv guard\n");
  const { code, stdout, stderr } = await install(dir);
  assert.deepEqual([code, stdout], [1, `${GUARD}\n`]);
  assert.match(stderr, /pre-commit:2: this command downloads/);
});

Deno.test("with nothing installed, no hook or recipe asks a registry for a program", async () => {
  const requests: string[] = [];
  await using registry = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    ({ url }) => {
      requests.push(new URL(url).pathname);
      return new Response("{}", { status: 404 });
    },
  );
  using dir = await installed();
  await setUp(dir, "git", "init");
  await setUp(dir, "git", "config", "core.hooksPath", "hooks");
  assert.equal((await install(dir)).code, 0);
  Deno.removeSync(dir.path("node_modules"), { recursive: true });

  const url = `http://127.0.0.1:${registry.addr.port}/`;
  const env = {
    npm_config_registry: url,
    npm_config_cache: dir.path("cache"),
    npm_config_update_notifier: "false",
    JSR_URL: url,
    PATH: `${dirname(Deno.execPath())}:${Deno.env.get("PATH")}`,
  };
  const pages = [...Deno.readDirSync(`${ROOT}docs`)].map(({ name }) =>
    `docs/${name}`
  );
  const documented = ["README.md", ...pages].flatMap((page) =>
    Deno.readTextFileSync(ROOT + page)
      .match(
        /(?:\S*\/x-dotenv|npx [^`\n]*?dotenv|deno run [^`\n]*?\/cli) \w+/g,
      ) ?? []
  );
  assert.ok(documented.length > 3);
  for (
    const line of [
      "sh hooks/pre-commit",
      `${FROM_JSR} guard`,
      ...new Set(documented),
    ]
  ) {
    const { code } = await dir.run(["sh", "-c", line], { env });
    assert.deepEqual([code !== 0, requests], [true, []], line);
  }
  // The registry does hear from the line that earlier releases wrote.
  await dir.run(["npx", "x-dotenv", "guard"], { env });
  assert.deepEqual([...new Set(requests)], ["/x-dotenv"]);
});
