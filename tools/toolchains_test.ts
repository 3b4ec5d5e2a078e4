// The packed module under test runners, compilers and bundlers.

import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { posix } from "node:path";
import deno from "../deno.json" with { type: "json" };
import { DENO_RUN, Folder, printed, ROOT } from "../testdata/helpers.ts";
import {
  BIN,
  commandOf,
  ESBUILD,
  installed,
  mainJob,
  PROJECT,
  setUp,
  TARBALL,
  VALUES,
} from "./project.ts";

const SUBPATHS = Object.keys(deno.exports).slice(1).map((name) =>
  name.slice(2)
);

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
    import "@x/dotenv/config";
    import dotenv, { config, type DotenvConfigOutput } from "@x/dotenv/compat";
    export const result: DotenvConfigOutput = dotenv.config({ debug: "yes" as string | undefined });
    dotenv.config({ override: undefined });
    dotenv.populate({}, {}, { override: undefined });
    export const code: string | undefined = config().error?.code;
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
  const flags = [
    "--strict",
    "--exactOptionalPropertyTypes",
    "--noEmit",
    "--target",
    "es2020",
    "--module",
  ];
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
    "--esModuleInterop",
    "cjs.ts",
  );
});

Deno.test("a bundler drops what is not used, and keeps the side effect", async () => {
  using dir = await installed();
  const bundle = (code: string, ...flags: string[]) => {
    dir.write("in.mjs", code);
    return setUp(
      dir,
      ESBUILD,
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
  // docs/performance.md gives this size.
  const { length } = await bundle(parsing, "--minify", "--format=esm");
  assert.ok(length <= 31_100, `parse() alone bundles to ${length} bytes`);
  dir.write(
    "out.cjs",
    await bundle('import "@x/dotenv/load"; console.log(process.env.C);'),
  );
  assert.equal(printed(await dir.run(["node", "out.cjs"])), 3);
});

Deno.test("each entry point has its own names on Node, in stack traces too", async () => {
  using dir = await installed();
  for (const [name, path] of Object.entries(deno.exports)) {
    if (name === "./load" || name === "./config") continue;
    // On Node, `config` is a function of its own, which may print a notice.
    const isCompared = ([key]: string[]) =>
      key !== "default" && !(name === "." && key!.startsWith("config"));
    const names = Object.entries(await import(`../${path}`))
      .map(([key, value]) => [key, (value as () => void).name]);
    for (const how of ["require", "await import"]) {
      const code = `(async () => console.log(JSON.stringify(
        Object.entries(${how}("@x/dotenv${
        name.slice(1)
      }")).map(([key, value]) => [key, value.name]))))()`;
      const onNode = printed(await dir.run(["node", "-e", code])) as string[][];
      const keysOf = (all: string[][]) =>
        all.map(([key]) => key).filter((key) => key !== "default");
      assert.deepEqual(keysOf(onNode), keysOf(names));
      assert.deepEqual(onNode.filter(isCompared), names.filter(isCompared));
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
  for (const name of SUBPATHS) reached.add(`${name}.js`);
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

Deno.test("Jest's ES modules under jsdom can decrypt", async () => {
  using dir = await installed();
  await setUp(dir, "node_modules/.bin/dotenv", "encrypt");
  dir.write(
    "a.test.mjs",
    `import "@x/dotenv/load";
    test("it decrypts", () => expect(process.env.B).toBe("pa$s#1!"));`,
  );
  await setUp(
    dir,
    "node",
    "--experimental-vm-modules",
    `${BIN}/jest`,
    "--no-cache",
    "--env",
    `${ROOT}tools/node_modules/jest-environment-jsdom`,
  );
});

Deno.test("the subpaths resolve in tools that know no exports", async () => {
  using dir = await installed();
  const { resolve } = createRequire(import.meta.url)(
    "eslint-import-resolver-node",
  );
  for (const name of SUBPATHS) {
    assert.ok(resolve(`@x/dotenv/${name}`, dir.path("a.js")).found, name);
  }
  dir.write(
    "a.test.js",
    `test("it works", () => {
      expect(process.env.B).toBe("pa$s#1!");
      expect(require("@x/dotenv/compat").config().parsed.B).toBe("\${A}!");
      expect(require("@x/dotenv/schema").loadConfigSync({ C: Number }).C).toBe(3);
    });`,
  );
  const jest = await commandOf("jest@26.6.3");
  await setUp(dir, jest, "--no-cache", "--setupFiles", "@x/dotenv/load");
});

Deno.test("tracers and bundlers of CommonJS ship one build", async () => {
  using dir = await installed();
  dir.write(
    "in.cjs",
    `require("@x/dotenv/load"); require("@x/dotenv/config");
    console.log(require("@x/dotenv").loadSync().C);`,
  );
  const traced = await setUp(dir, `${BIN}/nft`, "print", "in.cjs");
  assert.match(traced, /chunks\/load\.cjs/);
  assert.doesNotMatch(traced, /\/esm\//);

  await setUp(dir, `${BIN}/ncc`, "build", "in.cjs", "--no-cache", "-o", "ncc");
  await setUp(
    dir,
    ESBUILD,
    "--bundle",
    "--platform=node",
    "--conditions=production",
    "--outfile=esbuild.cjs",
    "in.cjs",
  );
  for (const bundle of ["ncc/index.cjs", "esbuild.cjs"]) {
    assert.equal(
      dir.read(bundle).match(/function whySkipped/g)?.length,
      1,
      bundle,
    );
    for (const runtime of [["node"], [...DENO_RUN, "-A"]]) {
      assert.equal(printed(await dir.run([...runtime, bundle])), 3);
    }
  }
});

Deno.test("a bundle keeps each side-effect import, by link and from the package", async () => {
  using linked = new Folder({ ...PROJECT, "deno.json": "{}" });
  await setUp(linked, Deno.execPath(), "link", ROOT);
  using packed = await installed();
  const denoBundle = [Deno.execPath(), "bundle", "-o", "out.mjs"];
  const ways = [
    [linked, "jsr:@x/dotenv", denoBundle],
    [packed, "@x/dotenv", denoBundle],
    [packed, "@x/dotenv", [
      ESBUILD,
      "--bundle",
      "--format=esm",
      "--outfile=out.mjs",
    ]],
  ] as const;
  for (const [dir, name, bundler] of ways) {
    for (const entry of ["load", "config"]) {
      const program = `import "${name}/${entry}"; console.log(process.env.A);`;
      dir.write("in.mjs", program);
      await setUp(dir, ...bundler, "in.mjs");
      const { stdout } = await dir.run([...DENO_RUN, "-RE", "out.mjs"]);
      assert.equal(stdout, "pa$s#1\n", `${bundler[1]} of ${name}/${entry}`);
    }
  }
});
