// The packed module under test runners, compilers and bundlers.

import assert from "node:assert/strict";
import { posix } from "node:path";
import deno from "../deno.json" with { type: "json" };
import { DENO_RUN, Folder, printed, ROOT } from "../testdata/helpers.ts";
import {
  BIN,
  commandOf,
  installed,
  mainJob,
  PROJECT,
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
    `(async () => {
      const { DotenvError, loadSync } = require("@x/dotenv");
      await import("@x/dotenv/load");
      require("node:fs").writeFileSync(".env", "A=" + process.pid);
      console.log(JSON.stringify([
        DotenvError === (await import("@x/dotenv/parse")).DotenvError,
        (await import("@x/dotenv/schema")).InvalidEnvError.prototype instanceof DotenvError,
        loadSync().A === String(process.pid),
      ]));
    })();`,
  );
  for (
    const runtime of [["node"], [`${BIN}/bun`, "--no-env-file"], [
      ...DENO_RUN,
      "-A",
    ]]
  ) {
    const result = await dir.run([...runtime, "both.cjs"]);
    assert.deepEqual(printed(result), [true, true, true]);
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
  const bundle = (code: string, ...flags: string[]) => {
    dir.write("in.mjs", code);
    return setUp(
      dir,
      `${ROOT}tools/build/node_modules/.bin/esbuild`,
      "--bundle",
      "--platform=node",
      "in.mjs",
      ...flags,
    );
  };
  const parsing =
    'import { parse } from "@x/dotenv"; console.log(parse("A=1"));';
  assert.doesNotMatch(
    await bundle(parsing),
    /\/(?:host|loader|secrets|chunks)\//,
  );
  assert.ok(
    (await bundle(parsing, "--minify", "--format=esm")).length <= 26_288,
  );
  dir.write(
    "out.cjs",
    await bundle('import "@x/dotenv/load"; console.log(process.env.C);'),
  );
  assert.equal(printed(await dir.run(["node", "out.cjs"])), 3);
});

Deno.test("each entry point has its own names on Node, in stack traces too", async () => {
  using dir = await installed();
  for (const [name, path] of Object.entries(deno.exports)) {
    if (name === "./load") continue;
    const names = Object.entries(await import(`../${path}`))
      .map(([key, value]) => [key, (value as () => void).name]);
    for (const how of ["require", "await import"]) {
      const code = `(async () => console.log(JSON.stringify(
        Object.entries(${how}("@x/dotenv${
        name.slice(1)
      }")).map(([key, value]) => [key, value.name]))))()`;
      assert.deepEqual(printed(await dir.run(["node", "-e", code])), names);
    }
  }
  dir.write(".env", "A=${N:?}");
  const { stderr } = await dir.run(["node", "-r", "@x/dotenv/load", "-e", ""]);
  assert.match(stderr, /at .*\bexpansion .*at .*\bresolvePending /s);
});

Deno.test("the package holds only what its manifest reaches", async () => {
  using dir = await installed();
  const read = (name: string) => dir.read(`node_modules/@x/dotenv/${name}`);
  const reached = new Set(read("package.json").match(/dist\/[\w./]+/g));
  for (const name of reached) {
    const paths = read(name).matchAll(
      /(?:from |import\(|require\()"(\.[^"]+)"/g,
    );
    for (const [, path] of paths) {
      const next = posix.join(name, "..", path!);
      reached.add(name.endsWith("ts") ? next.replace(/js$/, "d.ts") : next);
    }
  }
  assert.deepEqual(
    (await setUp(dir, "tar", "tf", TARBALL)).match(/(?<=^package\/).*/gm)!
      .sort(),
    [...reached, "LICENSE", "README.md", "package.json", "dist/package.json"]
      .sort(),
  );
});

Deno.test("it works under pnpm, Yarn's PnP and Deno's npm support", async () => {
  using npm = await installed();
  npm.write("main.mjs", mainJob("@x/dotenv"));
  assert.deepEqual(
    printed(await npm.run([...DENO_RUN, "-RWE", "main.mjs"])),
    VALUES,
  );
  const managers = [
    await commandOf("pnpm@10.18.0"),
    await commandOf("@yarnpkg/cli-dist@4.18.1", "yarn"),
  ];
  for (const manager of managers) {
    using dir = new Folder({
      ...PROJECT,
      [TARBALL]: Deno.readFileSync(npm.path(TARBALL)),
      "main.mjs": mainJob("@x/dotenv"),
      "package.json": JSON.stringify({
        dependencies: { "@x/dotenv": `file:./${TARBALL}` },
        scripts: {
          main: "node main.mjs",
          get: "dotenv get C",
          preload: "node -r @x/dotenv/load -p process.env.C",
        },
      }),
      ".yarnrc.yml":
        "enableTelemetry: false\nenableImmutableInstalls: false\nenableGlobalCache: false",
    });
    await setUp(dir, manager, "install");
    const script = async (name: string) =>
      JSON.parse(
        (await setUp(dir, manager, "run", name)).trim().split("\n").at(-1)!,
      );
    assert.deepEqual([
      await script("main"),
      await script("get"),
      await script("preload"),
    ], [VALUES, 3, 3]);
  }
});
