// docs/migrating.md against the real packages: what would change in silence,
// and that its steps keep the values.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createCipheriv, randomBytes } from "node:crypto";
import { dirname } from "node:path";
import { parse } from "../mod.ts";
import { type Files, type Folder, ROOT } from "../testdata/helpers.ts";
import recorded from "../testdata/std_recorded.json" with { type: "json" };
import { sh, textOf } from "./manual.ts";
import manifest from "./package.json" with { type: "json" };
import { commandOf, installed, setUp, TARBALL } from "./project.ts";

const MODULES = `${ROOT}tools/node_modules`;
const VARLOCK = "varlock@1.20.0";

const SAMPLE = [
  "HASH=abc#def",
  "NOTE=v # note",
  "HOST=db",
  "URL=${HOST}/x",
  "SINGLE='${HOST}/x'",
  "DOLLAR='pa\\$sword'",
  "BREAK=a\\nb",
  'TAB="a\\tb"',
  "",
].join("\n");
const KEYS = SAMPLE.match(/^\w+/gm)!;

/** A project with the sample, two files that set one key, and a program that shows them. */
async function project(files: Files = {}): Promise<Folder> {
  const dir = await installed();
  Deno.removeSync(dir.path(".env.defaults"));
  // Not on stdout, where some tools hide values.
  const show =
    `require("fs").writeFileSync("seen", JSON.stringify(Object.fromEntries(${
      JSON.stringify([...KEYS, "K"])
    }.map((key) => [key, process.env[key]]))))`;
  const all = { ".env": SAMPLE, a: "K=a", b: "K=b", "show.js": show, ...files };
  for (const [name, text] of Object.entries(all)) dir.write(name, text);
  return dir;
}

/** What the program finds when `start` starts it. */
async function seen(dir: Folder, start: string, args = "") {
  await sh(dir, `${start} show.js ${args}`, {
    DOTENV_CONFIG_QUIET: "true",
  });
  return JSON.parse(dir.read("seen"));
}

function differing(a: Record<string, string>, b: Record<string, string>) {
  return KEYS.filter((key) => a[key] !== b[key]);
}

/** A step that the user takes in an editor. */
function edit(dir: Folder, changes: Record<string, string>): void {
  let text = dir.read(".env");
  for (const [key, value] of Object.entries(changes)) {
    text = text.replace(new RegExp(`^${key}=.*`, "m"), () => `${key}=${value}`);
  }
  dir.write(".env", text);
}

/** Just the keys of `changes` differ under `ours`, and with those edits none does. */
async function checkEdits(
  dir: Folder,
  old: Record<string, string>,
  ours: string,
  changes: Record<string, string>,
): Promise<void> {
  assert.deepEqual(differing(old, await seen(dir, ours)), Object.keys(changes));
  edit(dir, changes);
  assert.deepEqual(await seen(dir, ours), old);
}

/** The edits after dotenv-expand, and after dotenv-cli, which uses it. */
const AFTER_EXPAND = {
  HASH: "abc #def",
  SINGLE: '"${HOST}/x"',
  DOLLAR: '"pa\\$sword"',
  TAB: "'a\\tb'",
};

/** Each row of a table of flags gives the program the same values on both sides. */
async function checkFlags(dir: Folder, theirs: string, rows: string[][]) {
  for (const [old, ours] of rows) {
    assert.deepEqual(
      await seen(dir, `dotenv run ${ours} -- node`),
      await seen(dir, `${theirs} ${old} -- node`),
      old,
    );
  }
}

Deno.test("the page names the versions that are tried here", () => {
  const page = textOf("docs/migrating.md");
  const specs = Object.entries(manifest.devDependencies)
    .filter(([name]) => /dotenv|env-cmd|noshot/.test(name))
    .map(([, spec]) => spec);
  for (const spec of [...specs, VARLOCK]) {
    assert.ok(page.includes(spec.split("@").at(-1)!), spec);
  }
});

Deno.test("from std: fix and then the plain import, or the dialect's variable", async () => {
  using dir = await project();
  const values = async (flags: string, keys: string[], env = {}) => {
    dir.write(
      "main.mjs",
      `import "@x/dotenv/load";
      console.log(JSON.stringify(${JSON.stringify(keys)}.map(Deno.env.get)));`,
    );
    return JSON.parse(await sh(dir, `deno run -R ${flags} main.mjs`, env));
  };
  for (const { input, expect } of recorded.slice(0, 12)) {
    dir.write(".env", input);
    await sh(dir, "dotenv fix --dialect std");
    assert.deepEqual(
      await values("-E", Object.keys(expect)),
      Object.values(expect),
    );
  }
  dir.write(".env", `A="it's $5"\nB=\${OUT}/x`);
  dir.write(
    "parse.mjs",
    `import { parse } from "@x/dotenv";
    const text = Deno.readTextFileSync(".env");
    console.log(JSON.stringify(parse(text, { env: Deno.env, dialect: Deno.args[0] })));`,
  );
  const parsed = await sh(
    dir,
    "deno run -R -E parse.mjs std; dotenv fix --dialect std >&2; deno run -R -E parse.mjs",
    { OUT: "1" },
  );
  assert.equal(parsed, `{"A":"it's $5","B":"1/x"}\n`.repeat(2));

  dir.write(".env", "K=abc#def");
  const env = { DOTENV_CONFIG_DIALECT: "std" };
  assert.deepEqual(await values("-E=K", ["K"], env), ["abc#def"]);
  assert.deepEqual(await values("-E=K,DOTENV_CONFIG_DIALECT", ["K"], env), [
    "abc",
  ]);
});

Deno.test("from dotenv: each version's values, and its argument for the path", async () => {
  using dir = await project();
  const ours = "node -r @x/dotenv/config";
  const theirs = (name: string) =>
    `NODE_PATH=${MODULES} node -r ${name}/config`;
  const argument = "dotenv_config_path=a";
  assert.equal((await seen(dir, ours, argument)).K, undefined);
  assert.equal((await seen(dir, `DOTENV_CONFIG_PATH=a ${ours}`)).K, "a");
  for (const name of ["dotenv-14", "dotenv-16", "dotenv-17", "dotenv"]) {
    assert.deepEqual(
      differing(await seen(dir, theirs(name)), await seen(dir, ours)),
      name === "dotenv-14" ? ["HASH"] : [],
    );
    const { K } = await seen(dir, theirs(name), argument);
    assert.equal(K, name === "dotenv" ? undefined : "a");
  }
  const old = await seen(dir, theirs("dotenv-14"));
  edit(dir, { HASH: "'abc#def'" });
  assert.deepEqual(await seen(dir, ours), old);

  await sh(dir, "cp .env plain; dotenv encrypt --dialect dotenv");
  assert.deepEqual(await seen(dir, ours), old);
  await sh(dir, "cp plain .env; dotenv fix --dialect dotenv");
  assert.deepEqual(await seen(dir, "node -r @x/dotenv/load"), old);
});

Deno.test("from dotenv: 16 and 17 read a vault, and we do not", async () => {
  const [key, nonce] = [randomBytes(32), randomBytes(12)];
  const cipher = createCipheriv("aes-256-gcm", key, nonce);
  const sealed = Buffer.concat(
    [nonce, cipher.update("K=vault"), cipher.final(), cipher.getAuthTag()],
  );
  using dir = await project({
    ".env": "K=file",
    ".env.vault": `DOTENV_VAULT_CI="${sealed.toString("base64")}"`,
  });
  const url = `dotenv://:key_${
    key.toString("hex")
  }@example.com/?environment=ci`;
  const start = `DOTENV_KEY='${url}' NODE_PATH=${MODULES} node -r`;
  const valueUnder = async (name: string) =>
    (await seen(dir, `${start} ${name}/config`)).K;
  assert.equal(await valueUnder("dotenv-16"), "vault");
  assert.equal(await valueUnder("dotenv-17"), "vault");
  assert.equal(await valueUnder("@x/dotenv"), "file");
});

Deno.test("/compat differs on a path as docs/compat.md says", async () => {
  using dir = await project({
    "paths.js": `const { config } = require(process.argv[2]);
      const outcomes = [Buffer.from("a"), require("fs").openSync("a"), "gone"].map((path) => {
        try {
          const { parsed, error } = config({ path, quiet: true, processEnv: {} });
          return error?.path ?? parsed.K;
        } catch ({ name }) {
          return name;
        }
      });
      console.log(JSON.stringify(outcomes));`,
  });
  const outcomes = async (name: string) =>
    JSON.parse(await sh(dir, `node paths.js ${name}`));
  assert.deepEqual(await outcomes(`${MODULES}/dotenv`), ["a", "a", "gone"]);
  assert.deepEqual(await outcomes("@x/dotenv/compat"), [
    "TypeError",
    "TypeError",
    dir.path("gone"),
  ]);
});

Deno.test("from dotenv 18's command", async () => {
  using dir = await project();
  const theirs = `node ${MODULES}/dotenv/dist/cli.cjs run -q`;
  await checkFlags(dir, theirs, [
    ["", "-q --dialect dotenv --no-defaults"],
    ["-f a,b", "-f b -f a --must-exist"],
    ["-f a -f b", "-f b -f a --must-exist"],
    ["-f a,b --override", "-f a -f b --must-exist --override"],
  ]);
  await assert.rejects(sh(dir, `${theirs} -f gone true`), /ENOENT/);
});

Deno.test("an alias gives our own API, and a late uninstall takes our command", async () => {
  using dir = await project();
  const npm = (args: string) =>
    setUp(dir, "npm", "--no-audit", ...args.split(" "));
  await npm(`install dotenv@${manifest.devDependencies.dotenv}`);
  await npm("uninstall dotenv");
  await sh(dir, "test ! -e node_modules/.bin/dotenv");
  await npm("rebuild");
  assert.equal(await sh(dir, "node_modules/.bin/dotenv get HOST"), "db\n");

  await npm(`install dotenv@file:./${TARBALL}`);
  const program = 'require("dotenv").config(); String(process.env.HOST)';
  assert.equal(await sh(dir, `node -p '${program}'`), "undefined\n");
});

Deno.test("from dotenv-expand", async () => {
  using dir = await project({
    "old.js": `require("${MODULES}/dotenv-expand")
      .expand(require("${MODULES}/dotenv").config());`,
  });
  const old = await seen(dir, "node -r ./old.js");
  await checkEdits(dir, old, "node -r @x/dotenv/load", AFTER_EXPAND);
});

Deno.test("from dotenv-cli", async () => {
  using dir = await project({ ".env.local": "K=local", ".env.test": "K=test" });
  const theirs = `node ${MODULES}/dotenv-cli/cli.js`;
  const old = await seen(dir, `${theirs} -- node`);
  assert.equal(old.DOLLAR, "pa$sword");
  assert.match(await sh(dir, "dotenv check || true"), /HASH is read[^]*TAB is/);
  await checkEdits(dir, old, "dotenv -- node", AFTER_EXPAND);
  await checkFlags(dir, theirs, [
    ["-e a -e b", "-f b -f a"],
    ["-e a -e b -o", "-f a -f b --override"],
    ["-e a -v K=v", "-f a -e K=v"],
    ["-c production", "--mode production"],
    ["-c test", "-f .env -f .env.test -f .env.local -f .env.test.local"],
  ]);
});

Deno.test("the lines to write after a tool that expands", async () => {
  using dir = await project();
  const cli = `node ${MODULES}/dotenv-cli/cli.js -- printenv K`;
  const dotenvx = "dotenvx get K --no-armor --no-native";
  const { raw } = String;
  const rows = [
    ["pa$sword", "pa", cli, dotenvx],
    [raw`"a\\b"`, raw`'a\\b'`, cli, dotenvx],
    [raw`"\"a\""`, raw`'\"a\"'`, cli, dotenvx],
    [raw`"a\nb\tc"`, raw`"a\nb\\tc"`, cli],
    [raw`"a\tb"`, raw`"a\tb"`, dotenvx],
    [raw`'C:\temp\$x'`, raw`"C:\\temp\$x"`, cli],
    ["`$HOME`", '"$HOME"', cli, dotenvx],
  ];
  for (const [old, mended, ...tools] of rows) {
    dir.write(".env", `K=${old}`);
    dir.write("mended", `K=${mended}`);
    const value = await sh(dir, "dotenv get K -f mended");
    for (const tool of tools) assert.equal(await sh(dir, tool), value, old);
  }
});

Deno.test("from env-cmd", async () => {
  using dir = await project();
  const old = await seen(dir, "HOST=shell env-cmd -f .env -- node");
  assert.equal(old.BREAK, "a\nb");
  edit(dir, { BREAK: '"a\\nb"' });
  await sh(dir, "dotenv fix --dialect dotenv");
  const ours = "HOST=shell dotenv -f .env --override --must-exist -- node";
  assert.deepEqual(await seen(dir, ours), old);
});

Deno.test("from dotenvx, its command and its library", async () => {
  const library = `require("${MODULES}/@dotenvx/dotenvx")`;
  using dir = await project({
    "old.js":
      `${library}.config({ quiet: true, noArmor: true, noNative: true });`,
    "new.js": 'require("@x/dotenv").loadSync({ export: true });',
  });
  const theirs = "dotenvx run -q --no-armor --no-native";
  const old = await seen(dir, `${theirs} -- node`);
  assert.deepEqual(differing(old, await seen(dir, "dotenv -- node")), ["HASH"]);
  assert.deepEqual(await seen(dir, "node -r ./old.js"), old);
  edit(dir, { HASH: "abc #def" });
  assert.deepEqual(await seen(dir, "node -r ./new.js"), old);
  await checkFlags(dir, theirs, [
    ["", ""],
    ["-f a -f b", "-f b -f a"],
    ["-f a -f b --overload", "-f a -f b --override"],
  ]);
  const pinned = async (start: string) =>
    (await seen(dir, `K=shell ${start} --env K=flag -- node`)).K;
  assert.deepEqual([await pinned(theirs), await pinned("dotenv")], [
    "shell",
    "flag",
  ]);

  const text = JSON.stringify("A=${OUT}\nB=text");
  dir.write(
    "parse.js",
    `console.log(JSON.stringify([
      ${library}.parse(${text}),
      require("@x/dotenv").parse(${text}, { env: process.env }),
    ]));`,
  );
  assert.deepEqual(JSON.parse(await sh(dir, "OUT=1 B=2 node parse.js")), [
    { A: "1", B: "2" },
    { A: "1", B: "text" },
  ]);
});

Deno.test("from ts-dotenv", async () => {
  const schema = `{ ${KEYS.map((key) => `${key}: String`)} }`;
  const into = (values: string) => `Object.assign(process.env, ${values});`;
  using dir = await project({
    "old.js": into(`require("${MODULES}/ts-dotenv").load(${schema})`),
    "new.js": into(
      `require("@x/dotenv/schema").loadConfigSync(${schema}, { expand: false })`,
    ),
  });
  const old = await seen(dir, "node -r ./old.js");
  await checkEdits(dir, old, "node -r ./new.js", {
    NOTE: "'v # note'",
    TAB: "'a\\tb'",
  });
});

Deno.test("from @noshot/env", async () => {
  using dir = await project({
    "old.js": `require("${MODULES}/@noshot/env").config();`,
  });
  const old = await seen(dir, "node -r ./old.js");
  await checkEdits(dir, old, "node -r @x/dotenv/load", {
    NOTE: "'v # note'",
    TAB: "'a\\tb'",
  });
});

Deno.test("from varlock", async () => {
  const schema = "# @type=port\nK=80\n\n# @optional\nHOST=\n";
  using dir = await project({ ".env.schema": schema, ".env.local": "K=90" });
  const node = dirname(await commandOf("node@24.11.1"));
  const theirs = `DO_NOT_TRACK=1 VARLOCK_TELEMETRY_DISABLED=true HOME="$PWD" ` +
    `PATH=${node}:$PATH ${await commandOf(VARLOCK)} run -- node`;
  const old = await seen(dir, theirs);
  const ours = "dotenv run --schema .env.schema -f .env -f .env.local -- node";
  await checkEdits(dir, old, ours, { HASH: "abc #def", TAB: "'a\\tb'" });
});

Deno.test("from deno.land/x/dotenv: the calls and the quotes give what it is said to have given", async () => {
  using dir = await project({
    ".env": `NOTE='v # note'\nTAB="a\\\\tb\\nc"\nREF=$NOTE\nexport SET=file`,
    "main.mjs": `import { loadSync } from "@x/dotenv";
      const values = loadSync({ expand: false, export: true });
      const overridden = loadSync({ expand: false, override: true }).SET;
      console.log(JSON.stringify([values, overridden, process.env.SET, process.env.REF]));`,
  });
  assert.deepEqual(JSON.parse(await sh(dir, "SET=env deno run -RE main.mjs")), [
    { NOTE: "v # note", TAB: "a\\tb\nc", REF: "$NOTE", SET: "env" },
    "file",
    "env",
    "$NOTE",
  ]);
});

Deno.test("from Deno's --env-file: a parent's file is found", async () => {
  using dir = await project({
    ".git/": "",
    "member/flag.mjs": "console.log(process.env.HOST);",
    "member/ours.mjs": 'import "@x/dotenv/load"; import "./flag.mjs";',
  });
  const script = `cd member; deno run -E --env-file flag.mjs
    DOTENV_CONFIG_FIND_UP=true deno run -RE ours.mjs`;
  assert.equal(await sh(dir, script), "db\ndb\n");
});

Deno.test("other tools' output loads as the table says", () => {
  const page = textOf("docs/migrating.md");
  const table = page.slice(page.indexOf("## From other tools' output"));
  const rows = [...table.matchAll(/\| `(K=.*?)`[^|]*\| `(.*?)`/g)];
  assert.equal(rows.length, 4);
  for (const [, line, value] of rows) assert.equal(parse(line!).K, value);
  const env = { HOME: "/h" };
  assert.equal(parse("K=~/x", { dialect: "shell", env }).K, "/h/x");
});
