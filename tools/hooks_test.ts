// `guard --install` beside the real hook managers.

import assert from "node:assert/strict";
import { dirname } from "node:path";
import { FROM_JSR } from "../cli/leaks/hooks/command.ts";
import { dotenv, Folder, outcome, ROOT } from "../testdata/helpers.ts";
import {
  BIN,
  commandOf,
  installed,
  isOnPath,
  setUp,
  TARBALL,
} from "./project.ts";

const GUARD = "./node_modules/.bin/x-dotenv guard";

const COMMIT =
  "git add a.env && git -c user.name=t -c user.email=t@example.com commit --allow-empty -m a";

const install = (dir: Folder) =>
  dotenv(dir, "guard --install", { cli: ["node_modules/.bin/x-dotenv"] });

/** A secret is refused, and a harmless change is not. */
async function checkCommits(dir: Folder, before = "true"): Promise<void> {
  const script = `${before} && ${COMMIT}`;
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

  // As docs/leaks.md warns, a new worktree has no hook yet.
  const secret = "git worktree add other && cd other && echo TOKEN=1 > a.env";
  await setUp(dir, "sh", "-c", `${secret} && ${COMMIT}`);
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
  // With no lefthook to ask, nothing is confirmed.
  const unasked = await install(dir);
  assert.deepEqual([unasked.code, unasked.stdout.includes(GUARD)], [1, true]);
  assert.match(unasked.stderr, /cannot be confirmed/);

  // Not in package.json: its install script would put hooks into this repository.
  const lefthook = await commandOf("lefthook@2.2.4");
  Deno.symlinkSync(lefthook, dir.path("node_modules/.bin/lefthook"));
  assert.match((await install(dir)).stderr, /lefthook is not set up/);
  await setUp(dir, lefthook, "install");
  assert.equal((await install(dir)).code, 0);
  await checkCommits(dir);

  const other = { cli: [GUARD.split(" ")[0]!], env: { LEFTHOOK_BIN: "true" } };
  assert.equal((await dotenv(dir, "guard --install", other)).code, 1);

  dir.write("lefthook.yml", `extends: [more.yml]\n${stdout}`);
  dir.write("more.yml", "pre-commit:\n  skip: true\n");
  assert.match((await install(dir)).stderr, /has a condition/);
  dir.write("lefthook.yml", "extends: [more.yml]\n");
  dir.write("more.yml", stdout);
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
    (text, advice) => text.replace("commands:\n", `$&${advice}`),
  ],
  [
    "lefthook.yml",
    "pre-commit:\n  commands:\n    dotenv-guard:\n      run: echo other\n",
    (text, advice) => text.replace("commands:\n", `$&${advice}`),
  ],
  [
    "lefthook.yml",
    "pre-commit:\n  parallel: true\n",
    (text, advice) => text.replace("pre-commit:\n", `$&${advice}`),
  ],
  [
    "lefthook.json",
    '{ "pre-commit": { "commands": { "lint": { "run": "echo" } } } }',
    (text, advice) => text.replace('"lint"', `${advice}, $&`),
  ],
  [
    "lefthook.toml",
    '[[pre-commit.jobs]]\nrun = "echo lint"\n',
    (text, advice) => text + advice,
  ],
  [
    "lefthook.yaml",
    "pre-commit:\r\n\r\n  jobs:\r\n    - run: echo\r\n",
    (text, advice) => text.replace("jobs:\r\n", `$&${advice}`),
  ],
  [
    ".lefthook.toml",
    '[pre-commit]\ncommands = { lint = { run = "echo" } }\n',
    (text, advice) => text.replace("lint", `${advice.trim()}, $&`),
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
    // The older one knows no jobs, and no ".config".
    const isNew = text.includes("jobs") || file.startsWith(".config");
    for (const version of isNew ? ["2.2.4"] : ["2.2.4", "1.6.22"]) {
      const lefthook = await commandOf(`lefthook@${version}`);
      const env = { LEFTHOOK_BIN: lefthook };
      const cli = [GUARD.split(" ")[0]!];
      dir.write(file, text);
      await setUp(dir, lefthook, "install");
      const { code, stdout } = await dotenv(dir, "guard --install", {
        cli,
        env,
      });
      assert.equal(code, 1);
      dir.write(file, add(text, stdout));
      await setUp(dir, lefthook, "install");
      const confirmed = await dotenv(dir, "guard --install", { cli, env });
      assert.equal(confirmed.code, 0, confirmed.stderr);
      assert.match(
        confirmed.stderr,
        /unguarded.*\n"?assert_lefthook_installed/,
      );
      await checkCommits(dir, `export LEFTHOOK_BIN='${lefthook}'`);
    }
  });
}

Deno.test("with the advice for lefthook, a checkout that lacks it cannot commit", async () => {
  using dir = await installed();
  await setUp(dir, "git", "init");
  await setUp(
    dir,
    "npm",
    "install",
    "--no-audit",
    "--ignore-scripts",
    "lefthook@2.2.4",
  );
  dir.write("lefthook.yml", "");
  dir.write("lefthook.yml", (await install(dir)).stdout);
  await setUp(dir, "node_modules/.bin/lefthook", "install");
  assert.match((await install(dir)).stderr, /^dotenv: lefthook runs .*\n$/);
  Deno.removeSync(dir.path("node_modules"), { recursive: true });
  // With only git on the PATH, the hook asks no package manager for lefthook.
  const script =
    `mkdir bin && ln -s "$(command -v git)" bin && PATH=$PWD/bin && ${COMMIT}`;
  dir.write("a.env", "TOKEN=1");
  const { code, stdout, stderr } = await dir.run(["sh", "-c", script]);
  assert.equal(code, 1);
  assert.match(stdout + stderr, /Can't find lefthook/);
});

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

/** A repository whose `folder` depends on the package, and a shell that has its package manager. */
async function projectOf(manager: string, folder = ".", yarnrc = ""): Promise<
  { dir: Folder; start: string; sh: (script: string) => Promise<string> }
> {
  using npm = await installed();
  const dir = new Folder({
    [`${folder}/${TARBALL}`]: Deno.readFileSync(npm.path(TARBALL)),
    [`${folder}/package.json`]: JSON.stringify({
      devDependencies: { "@x/dotenv": `file:./${TARBALL}` },
    }),
    [`${folder}/.yarnrc.yml`]:
      `enableTelemetry: false\nenableImmutableInstalls: false\nenableGlobalCache: false\n${yarnrc}`,
  });
  const start = `export PATH='${dirname(manager)}':"$PATH"`;
  const sh = (script: string) =>
    setUp(dir, "sh", "-c", `${start} && cd '${folder}' && ${script}`);
  await setUp(dir, "git", "init");
  await sh(`${manager} install`);
  return { dir, start, sh };
}

/** Gives the package another version and another file, so that its path in a store changes. */
const UPGRADE = `tar xf ${TARBALL} &&
  (cd package && npm pkg set version=9.0.0) && tar czf next.tgz package &&
  rm -rf package node_modules .yarn/cache &&
  npm pkg set devDependencies.@x/dotenv=file:./next.tgz`;

const pnpm = () => commandOf("pnpm@10.18.0");
const yarn = () => commandOf("@yarnpkg/cli-dist@4.18.1", "yarn");

Deno.test("under pnpm, the hook outlives an upgrade and a clean install", async () => {
  const { dir, sh } = await projectOf(await pnpm());
  using _ = dir;
  const hook = ".git/hooks/pre-commit";
  // After "add", though not after "install", the command starts the copy in the store.
  await sh(`pnpm remove @x/dotenv && pnpm add -D ./${TARBALL}`);
  await sh("pnpm exec x-dotenv guard --install");
  await checkCommits(dir);

  // An earlier release wrote the path in the store.
  const lasting = dir.read(hook);
  const stored = Deno.realPathSync(dir.path("node_modules/@x/dotenv"));
  dir.write(
    hook,
    `#!/bin/sh\nnode ${stored}/dist/bin.js guard || exit 1 # dotenv guard\n`,
  );
  await sh("pnpm exec x-dotenv guard --install");
  assert.equal(dir.read(hook), lasting);

  await sh(`${UPGRADE} && pnpm install --no-frozen-lockfile`);
  await checkCommits(dir);

  // A second worktree has no node_modules, and a desktop program may have no Node on its PATH.
  await sh(`git worktree add other && mkdir bin &&
    for name in git sed dirname uname; do ln -s "$(command -v $name)" bin; done`);
  await checkCommits(dir, 'cp a.env other && PATH="$PWD/bin" && cd other');
});

Deno.test("in a pnpm workspace, the hook can be installed from the top", async () => {
  const { dir, sh } = await projectOf(await pnpm(), "app");
  using _ = dir;
  dir.write("pnpm-workspace.yaml", "packages: [app]");
  await sh("rm -r node_modules pnpm-lock.yaml && pnpm install");
  await sh("cd .. && app/node_modules/.bin/x-dotenv guard --install");
  await sh(
    `${UPGRADE} && rm -r ../node_modules && pnpm install --no-frozen-lockfile`,
  );
  await checkCommits(dir);
});

Deno.test("a hook outlives an upgrade of pnpm's global copy", async () => {
  const { dir, sh } = await projectOf(await pnpm());
  using _ = dir;
  const home = 'export PNPM_HOME="$PWD/home" PATH="$PWD/home:$PATH"';
  await sh(`${home} && rm -r node_modules && pnpm add -g "$PWD/${TARBALL}"`);
  await sh("home/x-dotenv guard --install");
  await sh(
    `${home} && ${UPGRADE} && rm -r home && pnpm add -g "$PWD/next.tgz"`,
  );
  await checkCommits(dir);
});

Deno.test("a hook names no folder that Yarn has unpacked for one version", async () => {
  const layouts = [["nodeLinker: pnpm", "true"], ["", "yarn unplug @x/dotenv"]];
  for (const [yarnrc, unpack] of layouts) {
    const { dir, start, sh } = await projectOf(await yarn(), ".", yarnrc);
    using _ = dir;
    await sh(`${unpack} && yarn x-dotenv guard --install`);
    await sh(`${UPGRADE} && rm -rf .yarn && yarn install`);
    await checkCommits(dir, start);
  }
});

Deno.test("under Yarn's PnP in a subfolder, simple-git-hooks is confirmed", async () => {
  const { dir, start, sh } = await projectOf(await yarn(), "app");
  using _ = dir;
  dir.write("package.json", '{ "simple-git-hooks": {} }');
  const setting = await sh("! yarn x-dotenv guard --install");
  dir.write("package.json", `{ "simple-git-hooks": { ${setting} } }`);
  await setUp(dir, `${BIN}/simple-git-hooks`);
  await sh("yarn x-dotenv guard --install");
  await checkCommits(dir, start);
});

for (const folder of [".", "my apps/web"]) {
  Deno.test(`under Yarn's PnP in "${folder}", the hook runs, also after an upgrade`, async () => {
    const { dir, start, sh } = await projectOf(await yarn(), folder);
    using _ = dir;
    // An earlier release wrote the path in the archive.
    const flags = folder === "." ? "" : ` '--dir=${folder}'`;
    dir.write(
      ".git/hooks/pre-commit",
      `#!/bin/sh\nnode /a.zip/bin.js guard${flags} || exit 1 # dotenv guard\n`,
    );
    Deno.chmodSync(dir.path(".git/hooks/pre-commit"), 0o755);
    await sh("yarn x-dotenv guard --install");
    await checkCommits(dir, start);
    await sh(`${UPGRADE} && yarn install`);
    await checkCommits(dir, start);

    // The paths in the hook's flags start at the top.
    dir.write("rules", "MINE= # @sensitive");
    dir.write("b.env", "MINE=1");
    await sh(`yarn x-dotenv guard --install --schema '${dir.path("rules")}'`);
    assert.match(
      await sh(`git add :/b.env && ! git hook run pre-commit 2>&1`),
      /MINE is a secret/,
    );
  });
}

Deno.test("under Yarn's PnP, husky and lefthook run the guard", async () => {
  const { dir, start, sh } = await projectOf(await yarn());
  using _ = dir;
  await sh(`${BIN}/husky && yarn x-dotenv guard --install`);
  assert.ok(!dir.read(".husky/pre-commit").includes(dir.root));
  await checkCommits(dir, start);

  await sh("git config --unset core.hooksPath && rm -r .husky");
  dir.write("lefthook.yml", "");
  dir.write("lefthook.yml", await sh("! yarn x-dotenv guard --install"));
  const lefthook = await commandOf("lefthook@2.2.4");
  await sh(`${lefthook} install && yarn x-dotenv guard --install`);
  await checkCommits(dir, start);
});

Deno.test("a copy in Yarn's cache that the project does not ask for is not named", async () => {
  const { dir, sh } = await projectOf(await yarn());
  using _ = dir;
  const script = "git init -q other && cd other && x-dotenv guard --install";
  assert.match(
    await sh(`! yarn exec '${script}' 2>&1`),
    /first install the package/,
  );
  assert.throws(() => dir.read("other/.git/hooks/pre-commit"));
});

Deno.test("a hook does not let Corepack download Yarn", async () => {
  let requests = 0;
  await using registry = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => {
      requests++;
      return new Response("{}", { status: 404 });
    },
  );
  const { dir, sh } = await projectOf(await yarn());
  using _ = dir;
  await sh("yarn x-dotenv guard --install");
  await sh("npm pkg set packageManager=yarn@4.18.1");
  const env = {
    PATH: `${dirname(await commandOf("corepack@0.34.0", "yarn"))}:${
      Deno.env.get("PATH")
    }`,
    COREPACK_HOME: dir.path("corepack"),
    COREPACK_NPM_REGISTRY: `http://127.0.0.1:${registry.addr.port}`,
  };
  const { code } = await dir.run(["sh", ".git/hooks/pre-commit"], { env });
  assert.deepEqual([code, requests], [1, 0]);
  await dir.run(["yarn", "--version"], { env });
  assert.notEqual(requests, 0);
});

const AS_COMMAND =
  `pre-commit:\n  commands:\n    guard:\n      run: ${GUARD}\n`;
const AS_JOB =
  `pre-commit:\n  jobs:\n    - name: guard # ours\n      run: ${GUARD}\n`;

/** The shared settings, the user's own file and its text, and whether the guard still runs. */
const LOCAL: [string, string, string, boolean][] = [
  [AS_JOB, "lefthook-local.yml", "pre-commit: { only: false }", false],
  [AS_JOB, "lefthook-local.yml", "pre-commit: { skip: false }", true],
  [AS_COMMAND, "lefthook-local.yml", 'pre-commit: { exclude: ["*"] }', false],
  [AS_COMMAND, "lefthook-local.yml", 'pre-commit:\n  "exclude": ["*"]', false],
  [
    AS_COMMAND,
    "lefthook-local.yml",
    'pre-commit:\n  commands:\n    lint:\n      run: echo guard:lint\n      glob: "*.js"',
    true,
  ],
  [
    AS_COMMAND,
    "lefthook-local.yml",
    'pre-commit:\n  commands:\n    guard:\n      glob: "*.js"',
    false,
  ],
  [
    AS_JOB,
    "lefthook-local.yml",
    'pre-commit:\n  jobs:\n    - name: guard\n      glob: "*.js"',
    false,
  ],
  [
    AS_JOB,
    ".lefthook-local.yml",
    "pre-commit:\n  jobs:\n    - name: guard\n      run: echo",
    false,
  ],
  [
    AS_COMMAND,
    "lefthook-local.yml",
    'pre-commit: { commands: { guard: { glob: "*.js" } } }',
    false,
  ],
  [
    AS_COMMAND,
    "lefthook-local.yml",
    'pre-commit:\n  commands:\n    guard: { glob: "*.js" }',
    false,
  ],
  [
    AS_COMMAND,
    "lefthook-local.toml",
    '[pre-commit.commands.guard]\nglob = "*.js"',
    false,
  ],
  [
    AS_COMMAND,
    "lefthook-local.json",
    '{ "pre-commit": { "commands": { "guard": { "glob": "*.js" } } } }',
    false,
  ],
  [
    AS_COMMAND,
    "lefthook-local.yml",
    'pre-commit:\n  commands:\n    lint:\n      run: echo guard\n      glob: "*.js"',
    true,
  ],
  [
    AS_COMMAND,
    "lefthook-local.yml",
    "pre-commit:\n  commands:\n    guard:\n      priority: 1",
    true,
  ],
];

Deno.test("success is reported only if lefthook-local leaves the guard to run", async (test) => {
  using dir = await installed();
  await setUp(dir, "git", "init");
  const lefthook = await commandOf("lefthook@2.2.4");
  for (const [shared, file, text, runs] of LOCAL) {
    await test.step(`${file}: ${JSON.stringify(text)}`, async () => {
      dir.write("lefthook.yml", shared);
      dir.write(file, text);
      dir.write("a.env", `TOKEN=${crypto.randomUUID()}`);
      await setUp(dir, lefthook, "install");
      const { code } = await install(dir);
      const commit = await outcome(
        dir.spawn(["sh", "-c", COMMIT], { clearEnv: false }),
      );
      Deno.removeSync(dir.path(file));
      assert.deepEqual([code, commit.code], runs ? [0, 1] : [1, 0]);
    });
  }
});

for (const stages of ["commit", "push", "manual"]) {
  Deno.test(
    `the advice for pre-commit works with default_stages: [${stages}]`,
    { ignore: !isOnPath("pre-commit") },
    async () => {
      using dir = await installed();
      const file = ".pre-commit-config.yaml";
      const start = `export PRE_COMMIT_HOME='${dir.path("cache")}'`;
      await setUp(dir, "git", "init");
      dir.write(file, `default_stages: [${stages}]\nrepos:\n`);
      dir.write(file, dir.read(file) + (await install(dir)).stdout);
      await setUp(dir, "sh", "-c", `${start} && pre-commit install`);
      assert.equal((await install(dir)).code, 0);
      await checkCommits(dir, `${start} && git add ${file}`);
    },
  );
}
