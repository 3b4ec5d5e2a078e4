// The packed module under test runners, compilers and bundlers.

import assert from "node:assert/strict";
import { printed, ROOT } from "../testdata/helpers.ts";
import {
  BIN,
  commandOf,
  installed,
  setUp,
  TARBALL,
  VALUES,
} from "./project.ts";

Deno.test("Jest loads it with no set-up of its own", async () => {
  using dir = await installed();
  dir.write(
    "a.test.js",
    `const { load, parse, stringify } = require("@x/dotenv");
    const { update } = require("@x/dotenv/edit");
    const { InvalidEnvError, loadConfig } = require("@x/dotenv/schema");
    const { decrypt, encrypt, generateKeyPair } = require("@x/dotenv/secrets");
    test("it works", async () => {
      expect(process.env.B).toBe("pa$s#1!");
      expect(parse(stringify(await load({ safe: true })))).toEqual(${
      JSON.stringify(VALUES)
    });
      expect(parse(require("node:fs").readFileSync("wide"))).toEqual({ A: "€" });
      await update("new", { U: "https://a/" });
      expect((await loadConfig({ U: URL }, { path: "new" })).U.host).toBe("a");
      await expect(loadConfig({ A: Number })).rejects.toThrow(InvalidEnvError);
      const { publicKey, privateKey } = generateKeyPair();
      expect(decrypt(encrypt("é", publicKey), privateKey)).toBe("é");
    });`,
  );
  for (const node of ["node", await commandOf("node@24.11.1")]) {
    for (
      const environment of [
        "node",
        `${ROOT}tools/node_modules/jest-environment-jsdom`,
      ]
    ) {
      await setUp(
        dir,
        node,
        `${BIN}/jest`,
        "--no-cache",
        "--env",
        environment,
        "--setupFiles",
        "@x/dotenv/load",
      );
    }
  }
});

Deno.test("require and import give one copy, and CommonJS works alone", async () => {
  using dir = await installed();
  dir.write(
    "both.cjs",
    `import("@x/dotenv").then(({ DotenvError }) =>
    console.log(DotenvError === require("@x/dotenv").DotenvError));`,
  );
  for (const runtime of ["node", `${BIN}/bun`]) {
    assert.equal(printed(await dir.run([runtime, "both.cjs"])), true);
  }
  const old = ["node", "--no-experimental-require-module"];
  assert.equal(
    printed(
      await dir.run([...old, "-r", "@x/dotenv/load", "-p", "process.env.C"]),
    ),
    3,
  );
  assert.equal(
    printed(
      await dir.run([
        ...old,
        "-e",
        'require("@x/dotenv/cli").main(["get", "C"])',
      ]),
    ),
    3,
  );
});

Deno.test("its types work under every module setting", async () => {
  using dir = await installed();
  await setUp(dir, `${BIN}/attw`, TARBALL);
  const code = `import "@x/dotenv/load";
    import { load } from "@x/dotenv";
    import { loadConfigSync } from "@x/dotenv/schema";
    ${
    ["parse", "expand", "stringify", "edit", "secrets", "watch", "cli"].map((
      name,
    ) => `import * as ${name} from "@x/dotenv/${name}";`).join("\n")
  }
    export const port: number = loadConfigSync({ PORT: "port" }).PORT;
    // @ts-expect-error: a default of the wrong type
    loadConfigSync({ PORT: { type: "port", default: "80" } });
    export const values: Promise<Record<string, string>> = load({ safe: true });
    // @ts-expect-error: no such option
    load({ sfae: true });`;
  dir.write("cjs.ts", code);
  dir.write("esm.mts", code);
  const flags = ["--strict", "--noEmit", "--target", "es2020", "--module"];
  await setUp(dir, `${BIN}/tsc`, ...flags, "nodenext", "cjs.ts", "esm.mts");
  const tsc = await commandOf("typescript@5.9.3", "tsc");
  await setUp(dir, tsc, ...flags, "node16", "cjs.ts", "esm.mts");
  await setUp(
    dir,
    tsc,
    ...flags,
    "commonjs",
    "--moduleResolution",
    "node10",
    "cjs.ts",
  );
});

Deno.test("a bundler drops what is not used, and keeps the side effect", async () => {
  using dir = await installed();
  const bundle = (code: string) => {
    dir.write("in.mjs", code);
    return setUp(
      dir,
      `${ROOT}tools/build/node_modules/.bin/esbuild`,
      "--bundle",
      "--platform=node",
      "in.mjs",
    );
  };
  assert.doesNotMatch(
    await bundle(
      'import { parse } from "@x/dotenv"; console.log(parse("A=1"));',
    ),
    /dist\/(?:host|loader|secrets)/,
  );
  dir.write(
    "out.cjs",
    await bundle('import "@x/dotenv/load"; console.log(process.env.C);'),
  );
  assert.equal(printed(await dir.run(["node", "out.cjs"])), 3);
});
