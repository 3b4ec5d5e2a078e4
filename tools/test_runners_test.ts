// What users' own tests do to us, in the real Jest and Vitest.

import assert from "node:assert/strict";
import { printed, ROOT } from "../testdata/helpers.ts";
import { BIN, installed, setUp } from "./project.ts";

const MATCHERS = `
  const config = validate({ A: Number }, { A: "1" }, { strictKeys: true });
  const call = mock();
  call(config);
  const matchers = [
    (expected) => expect(config).toEqual(expected),
    (expected) => expect(expected).toEqual(config),
    (expected) => expect(config).toStrictEqual(expected),
    (expected) => expect(config).toMatchObject(expected),
    (expected) => expect({ config }).toMatchObject({ config: expected }),
    (expected) => expect(config).toEqual(expect.objectContaining(expected)),
    (expected) => expect([config]).toContainEqual(expected),
    (expected) => expect(call).toHaveBeenCalledWith(expected),
  ];
  for (const matcher of matchers) {
    test(String(matcher), () => {
      matcher({ A: 1 });
      expect(() => matcher({ A: 2 })).toThrow(/expect/);
    });
  }
  test("a snapshot", () => expect(config).toMatchSnapshot());
  test("a misspelt key", () => {
    for (const key of ["B", "a", "port"]) {
      expect(() => config[key]).toThrow("is not in the schema");
    }
  });`;

Deno.test("matchers can compare and print a result with strictKeys", async () => {
  using dir = await installed();
  dir.write(
    "jest/a.test.cjs",
    `const { validate } = require("@x/dotenv/schema"), mock = jest.fn; ${MATCHERS}`,
  );
  dir.write(
    "vitest/a.test.mjs",
    `import { validate } from "@x/dotenv/schema"; const mock = vi.fn; ${MATCHERS}`,
  );
  const jest = [`${BIN}/jest`, "--no-cache", "--ci=false", "--roots=jest"];
  await setUp(dir, ...jest);
  const jsdom = `${ROOT}tools/node_modules/jest-environment-jsdom`;
  await setUp(dir, ...jest, `--env=${jsdom}`);
  await setUp(dir, `${BIN}/vitest`, "run", "--globals", "-u", "--dir=vitest");
  assert.match(dir.read("vitest/__snapshots__/a.test.mjs.snap"), /"A": 1/);
});

Deno.test("a stub of readFileSync gives /compat its text, as it does dotenv", async () => {
  using dir = await installed();
  await setUp(
    dir,
    "cp",
    "-R",
    `${ROOT}tools/node_modules/dotenv`,
    "node_modules",
  );
  dir.write(
    "a.test.js",
    `const fs = require("fs");
    afterEach(() => jest.restoreAllMocks());
    for (const name of ["dotenv", "@x/dotenv/compat"]) {
      const { config } = require(name);
      const run = (path) => config({ path, processEnv: {}, quiet: true });
      test.each([undefined, ".env", "missing"])(name + " %s", (path) => {
        const read = jest.spyOn(fs, "readFileSync");
        for (const text of ["A=é", Buffer.from("A=é")]) {
          read.mockReturnValue(text);
          expect(run(path)).toEqual({ parsed: { A: "é" } });
        }
        expect(read.mock.calls[0][0]).toBe(path ?? require("path").resolve(".env"));
        read.mockImplementation(() => {
          throw Object.assign(new Error("stub"), { code: "ENOENT" });
        });
        expect(run(path).error.code).toBe("ENOENT");
      });
    }`,
  );
  dir.write(
    "b.test.js",
    `jest.mock("fs");
    test("docs/compat.md is right that this mock does not reach us", () => {
      require("fs").readFileSync.mockReturnValue("A=stub");
      expect(require("@x/dotenv/compat").config().parsed.A).toBe("pa$s#1");
    });`,
  );
  await setUp(dir, `${BIN}/jest`, "--no-cache");
});

Deno.test("a stub that answers for every path is never written, and never run", async () => {
  using dir = await installed();
  dir.write(".env", "REAL=1\n");
  const program = `const fs = require("fs");
    const { loadSync } = require("@x/dotenv");
    const { config } = require("@x/dotenv/compat");
    const { update, updateSync } = require("@x/dotenv/edit");
    const text = "A=1\\nB=\${A}\\noops";
    fs.readFileSync = () => text;
    fs.readFile = (_, callback) => callback(null, text);
    console.warn = () => {};
    updateSync(".env", { SYNC: "2" });
    update(".env", { ASYNC: "3" }).then(() => console.log(JSON.stringify([
      loadSync({ env: {}, required: ["A"], dialect: "shell" }),
      config({ processEnv: {} }).parsed,
    ])));`;
  assert.deepEqual(printed(await dir.run(["node", "-e", program])), [
    { A: "1", B: "1" },
    { A: "1", B: "${A}" },
  ]);
  assert.equal(dir.read(".env"), "REAL=1\nSYNC=2\nASYNC=3\n");
});
