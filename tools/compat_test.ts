// /compat and /config beside the real dotenv: each program must print the same.

import assert from "node:assert/strict";
import type * as theirs from "dotenv";
import { expand } from "dotenv-expand";
import * as ours from "../compat/mod.ts";
import {
  dotenv,
  Folder,
  latin1,
  printed,
  ROOT,
  utf16,
} from "../testdata/helpers.ts";
import { Random } from "../testdata/random.ts";
import { BIN, commandOf, installed } from "./project.ts";

const FILES = {
  ".env": 'A=file\nB=x#y\nC="${A}\\n"\nSET=file\nEMPTY=file\n# extends: other',
  other: "Z=1\nA=other\nD=${Z}",
  "a*": "A=star",
  high: latin1("A=\xe9\x93!"),
  wide: utf16("A=é"),
};

/** `d` is the module. */
const CALLS = [
  "d.config()",
  "d.config(null)",
  "d.configDotenv({ override: true, fast: true, unknown: 1 })",
  'd.config({ path: [".env", "other"] })',
  'd.config({ path: [".env", "other"], override: "true" })',
  'd.config({ path: ["missing", "other"], override: "false" })',
  'd.config({ path: "folder" })',
  'd.config({ path: "" })',
  "d.config({ path: [] })",
  'd.config({ path: "a*" })',
  'd.config({ path: "~/other" })',
  'd.config({ path: require("url").pathToFileURL("other") })',
  'd.config({ path: "high", encoding: "latin1" })',
  'd.config({ path: "high", encoding: "binary" })',
  'd.config({ path: "high", encoding: "ascii" })',
  'd.config({ path: "wide", encoding: "utf16le" })',
  'd.config({ path: "wide", encoding: "ucs2" })',
  "d.config({ debug: process.env.UNSET, path: undefined })",
  '{ const processEnv = { A: undefined, B: "b" }; d.config({ processEnv }); processEnv }',
  '{ process.env = { A: "new", DOTENV_QUIET: "1" }; d.config() }',
  '{ d.config(); require("fs").writeFileSync("late", "A=2"); d.config({ path: "late" }) }',
  '{ process.env.DOTENV_CONFIG_PATH = "other"; d.config() }',
  '{ process.env.DOTENV_CONFIG_PATH = "no"; process.env.DOTENV_PATH = "other"; d.config() }',
  'expand(d.config({ path: [".env", "other"] }))',
  "d.parse(Buffer.from(\"A='1'#c\\nB: 2\\noops\"))",
  'd.populate(process.env, { A: "1", SET: "2" })',
  'd.populate(process.env, { SET: "2" }, { override: true })',
  "try { d.populate({}, null) } catch (error) { error.code }",
];

const SHOW = `console.log(JSON.stringify([
  typeof result === "undefined" ? null : result,
  Object.entries(process.env).filter(([name]) => name.length < 6).sort(),
], (key, value) => key === "error" ? [value.code, value instanceof Error] : value));`;

Deno.test("/compat and /config do what dotenv does", async (test) => {
  using dir = await installed();
  for (const [name, data] of Object.entries(FILES)) dir.write(name, data);
  const modules = `${ROOT}tools/node_modules`;
  await dir.run(["cp", "-R", `${modules}/dotenv`, "node_modules"]);
  const base = { SET: "env", EMPTY: "", HOME: dir.root, DOTENV_QUIET: "true" };
  const compare = async (
    programOf: (name: string) => string[],
    more = {},
    node = "node",
  ) => {
    const results = [];
    for (const name of ["@x/dotenv", "dotenv"]) {
      const env = { ...base, ...more };
      results.push(
        printed(await dir.run([node, ...programOf(name)], { env })),
      );
    }
    assert.deepEqual(results[0], results[1]);
  };
  const compat = (name: string) => name === "dotenv" ? name : `${name}/compat`;

  for (const call of CALLS) {
    await test.step(call, () =>
      compare((name) => [
        "-e",
        `const d = require("${compat(name)}");
        const { expand } = require("${modules}/dotenv-expand");
        const result = eval(${JSON.stringify(call)}); ${SHOW}`,
      ]));
  }
  for (const form of ["d", "* as d", "{ config }"]) {
    await test.step(`import ${form}`, () =>
      compare((name) => [
        "--input-type=module",
        "-e",
        `import ${form} from "${compat(name)}";
        const result = ${form.endsWith("d") ? "d." : ""}config(); ${SHOW}`,
      ]));
  }
  const settings = [{}, { DOTENV_CONFIG_PATH: "other" }, {
    DOTENV_CONFIG_OVERRIDE: "1",
  }];
  for (const env of settings) {
    await test.step(`/config with ${JSON.stringify(env)}`, () =>
      compare((name) => ["-r", `${name}/config`, "-e", SHOW], env));
  }
  await test.step("random sequences in one process", async () => {
    for (let seed = 1; seed <= 25; seed++) {
      const steps = sequence(new Random(seed));
      await compare((name) => [
        "-e",
        `const name = "${name}", d = require("${compat(name)}");
        const fs = require("fs"), seen = [];
        process.chdir(fs.mkdtempSync("sequence"));
        for (const step of ${JSON.stringify(steps)}) {
          seen.push([step, eval(step), ["X", "Y", "Z"].map((key) => process.env[key])]);
        }
        const result = seen; ${SHOW}`,
      ]);
    }
  });
  const node24 = await commandOf("node@24.11.1");
  await test.step("a file that the permission model denies", () =>
    compare(
      (name) => [
        "--no-warnings",
        "--permission",
        `--allow-fs-read=${dir.path("node_modules/*")}`,
        `--allow-fs-read=${dir.path("other")}`,
        "-e",
        `const d = require("${compat(name)}");
      const result = d.config({ path: [".env", "other"] }); ${SHOW}`,
      ],
      {},
      node24,
    ));
});

/** Lines of code that edit files and variables, call `config`, and import `/config` once. */
function sequence(random: Random): string[] {
  const file = () => JSON.stringify(random.pick([".env", ".env", "a", "b"]));
  const key = () => random.pick(["X", "Y", "Z"]);
  const line = () => `${key()}=${random.pick(["", "1", "2", "3"])}\\n`;
  const write = () => `fs.writeFileSync(${file()}, "${line()}${line()}")`;
  const override = () => `override: ${random.below(3) === 0}`;
  const kinds = [
    write,
    write,
    () => `fs.rmSync(${file()}, { force: true })`,
    () => `process.env.${key()} = "own"`,
    () => `delete process.env.${key()}`,
    () => "d.config()",
    () => `d.config({ path: ${file()}, ${override()} })`,
    () => `d.config({ path: [${file()}, ${file()}], ${override()} })`,
  ];
  const steps = Array.from({ length: 20 }, () => random.pick(kinds)());
  steps.splice(random.below(6), 0, 'void require(name + "/config")');
  return [write(), write(), ...steps];
}

Deno.test("/compat has dotenv's types", () => {
  const same: Pick<typeof theirs, keyof typeof ours.default> = ours;
  const processEnv = { HOST: "db" };
  const result = same.config({ path: [], processEnv });
  assert.deepEqual(
    expand({ ...ours.config({ path: [] }), processEnv }).parsed,
    result.parsed,
  );
});

Deno.test("the root's config() says once that it sets nothing", async () => {
  using dir = await installed();
  for (const runtime of [["node"], [`${BIN}/bun`, "--no-env-file"]]) {
    const said = async (calls: string) =>
      (await dir.run([
        ...runtime,
        "-e",
        `const d = require("@x/dotenv"); ${calls}`,
      ])).stderr;
    assert.match(
      await said("d.config(); d.configSync();"),
      /^[^\n]*sets no variable.*load\(.*\/compat[^\n]*\n$/,
    );
    const quiet =
      "d.config({ export: false }); d.configSync({ export: true }); d.load();";
    assert.equal(await said(quiet), "");
  }
});

Deno.test("with no key, dotenv-expand keeps a variable that overrides ciphertext", async () => {
  using dir = new Folder({ ".env": "A=secret" });
  await dotenv(dir, "encrypt");
  Deno.removeSync(dir.path(".env.keys"));
  for (const A of ["", "ci", "pa$sword", "$(echo ran)"]) {
    const processEnv = { A };
    const result = ours.config({ path: dir.path(".env"), processEnv });
    const { parsed } = expand({ ...result, processEnv });
    assert.deepEqual([parsed!.A, processEnv.A], [A, A]);
  }
});

Deno.test("for ~/, /compat sees a new HOME, but no stub of os.homedir", async () => {
  using dir = await installed();
  for (const name of ["real", "stub", "new"]) {
    dir.write(`${name}/f`, `A=${name}`);
  }
  const code = `const { config } = require("@x/dotenv/compat");
    const read = () => config({ path: "~/f", processEnv: {} }).parsed.A;
    require("os").homedir = () => "stub";
    const stubbed = read();
    process.env.HOME = require("path").resolve("new");
    console.log(JSON.stringify([stubbed, read()]));`;
  const env = { HOME: dir.path("real"), DOTENV_QUIET: "true" };
  const result = await dir.run(["node", "-e", code], { env });
  assert.deepEqual(printed(result), ["real", "new"]);
});
