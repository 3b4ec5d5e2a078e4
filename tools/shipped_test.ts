// What users run: the packed package and a bundle of it, with entry points mixed.

import assert from "node:assert/strict";
import deno from "../deno.json" with { type: "json" };
import {
  DENO_RUN,
  dotenv,
  Folder,
  printed,
  ROOT,
  success,
} from "../testdata/helpers.ts";
import { ESBUILD, installed, setUp } from "./project.ts";

const REQUIRE = "require";
const IMPORT = "await import";

/** Runs code as CommonJS, where both ways to get a module work. */
function script(dir: Folder, name: string, code: string): string {
  dir.write(name, `(async () => { ${code} })();`);
  return name;
}

/** The model of exports and the format's cases. `get` is how it gets a module. */
function checks(get: string, seed: number): string {
  return `const { CASES, checkCase, checkExports } = require("./checks.cjs");
    const root = ${get}("@x/dotenv");
    for (const each of CASES) checkCase(root.parse, each);
    await checkExports({
      root,
      schema: ${get}("@x/dotenv/schema"),
      watch: ${get}("@x/dotenv/watch"),
      compat: ${get}("@x/dotenv/compat"),
      importLoad: async () => ${get}("@x/dotenv/load"),
      importConfig: async () => ${get}("@x/dotenv/config"),
    }, ${seed}, 60);
    console.log("checked");`;
}

Deno.test("each build keeps to the model of exports, and to the format", async (test) => {
  using dir = await installed();
  const bundle = (input: string, output: string) =>
    setUp(
      dir,
      ESBUILD,
      "--bundle",
      "--platform=node",
      input,
      `--outfile=${output}`,
    )
      .then(() => output);
  dir.write(
    "checks.mjs",
    `export * from "${ROOT}testdata/export_model.ts";
    export * from "${ROOT}testdata/format_cases.ts";`,
  );
  await bundle("checks.mjs", "checks.cjs");
  const programs = {
    require: script(dir, "require.cjs", checks(REQUIRE, 1000)),
    import: script(dir, "import.cjs", checks(IMPORT, 2001)),
    bundle: await bundle(
      script(dir, "in.cjs", checks(IMPORT, 3000)),
      "out.cjs",
    ),
  };
  for (const [name, program] of Object.entries(programs)) {
    await test.step(name, async () => {
      assert.deepEqual(await dir.run(["node", program]), success("checked\n"));
    });
  }
});

/** How each entry point is made to export the file `path`. The others only load their code. */
const USES: Record<string, string> = {
  ".": "entry.loadSync({ path, export: true })",
  "./schema": "await entry.loadConfig({}, { path, export: true })",
  "./watch": "for await (const _ of entry.watch({ path, export: true })) break",
  "./compat": "entry.config({ path })",
  "./load": "",
  "./config": "",
};

/** Uses one entry point on the file "first", and another on "second". */
async function checkPair(
  dir: Folder,
  runtime: string[],
  pair: [get: string, module: string, entry: string][],
): Promise<void> {
  const expected: Record<string, string> = {};
  const steps = pair.map(([get, module, entry], index) => {
    const path = index === 0 ? "first" : "second";
    if (entry in USES) {
      expected[`ONLY_${path}`] = "1";
      expected.BOTH ??= path;
    }
    return `{ const path = process.env.DOTENV_CONFIG_PATH = "${path}";
      const entry = ${get}("${module}${entry.slice(1)}"); ${
      USES[entry] ?? ""
    } }`;
  });
  const show = `const { ONLY_first, ONLY_second, BOTH } = process.env;
    console.log(JSON.stringify({ ONLY_first, ONLY_second, BOTH }));`;
  const name = script(dir, "pair.cjs", [...steps, show].join("\n"));
  assert.deepEqual(
    printed(await dir.run([...runtime, name])),
    expected,
    pair.join(", then "),
  );
}

Deno.test("no entry point loses a variable of another", async (test) => {
  using dir = await installed();
  for (const name of ["first", "second"]) {
    dir.write(name, `ONLY_${name}=1\nBOTH=${name}`);
  }
  await setUp(dir, "cp", "-R", "node_modules/@x/dotenv", "node_modules/copy");
  const pairsOf = (entries: string[]) =>
    entries.flatMap((a) => entries.map((b) => [a, b] as const));
  // A side-effect import acts only once.
  const differ = ([a, b]: readonly string[]) => a !== b;

  await test.step("in one copy on Node", async () => {
    for (const [a, b] of pairsOf(Object.keys(deno.exports)).filter(differ)) {
      const [first, second] = a < b ? [REQUIRE, IMPORT] : [REQUIRE, REQUIRE];
      await checkPair(dir, ["node"], [
        [first, "@x/dotenv", a],
        [second, "@x/dotenv", b],
      ]);
    }
  });
  await test.step("in one copy on Deno", async () => {
    for (const [a, b] of pairsOf(Object.keys(USES)).filter(differ)) {
      await checkPair(dir, [...DENO_RUN, "-A"], [
        [IMPORT, "@x/dotenv", a],
        [REQUIRE, "@x/dotenv", b],
      ]);
    }
  });
  await test.step("in two copies", async () => {
    for (const [a, b] of pairsOf(Object.keys(USES))) {
      await checkPair(dir, ["node"], [
        [REQUIRE, "@x/dotenv", a],
        [REQUIRE, "copy", b],
      ]);
    }
  });
});

Deno.test("the build fails if a module would be in two files", async () => {
  using copy = new Folder();
  const copySource = 'git -C "$0" ls-files | tar -C "$0" -cT - | tar -x';
  await setUp(copy, "sh", "-c", copySource, ROOT);
  // `/load` has a file of its own, and this puts it into a chunk as well.
  copy.write(
    "watch/mod.ts",
    `${copy.read("watch/mod.ts")}import "../load.ts";`,
  );
  await assert.rejects(
    setUp(copy, Deno.execPath(), "task", "build"),
    /Cannot build: load\.js is in both/,
  );
});

Deno.test("/compat keeps nothing for each call with override", async () => {
  using dir = await installed();
  dir.write("other", "A=1\nB=2");
  const program = `const { config } = require("@x/dotenv/compat");
    function heapAfter(calls) {
      for (let call = 0; call < calls; call++) {
        config({ path: call % 2 ? ".env" : "other", override: true });
      }
      gc();
      return process.memoryUsage().heapUsed;
    }
    const warm = heapAfter(5000);
    console.log(heapAfter(10000) - warm);`;
  const growth = printed(await dir.run(["node", "--expose-gc", "-e", program]));
  // That is 50 bytes for a call, less than any record of one would take.
  assert.ok(Number(growth) < 500_000, `the heap grew by ${growth} bytes`);
});

Deno.test("/config needs no key for a value that the environment overrides", async () => {
  using dir = await installed();
  dir.write(".env", "TOKEN=file");
  await dotenv(dir, "encrypt");
  Deno.removeSync(dir.path(".env.keys"));
  const node = ["node", "-r", "@x/dotenv/config", "-p", "process.env.TOKEN"];
  assert.deepEqual(
    await dir.run(node, { env: { TOKEN: "ci" } }),
    success("ci\n"),
  );
  assert.match((await dir.run(node)).stderr, /there is no private key/);
});

Deno.test("on Node, an uncaught InvalidEnvError prints its list once", async () => {
  using dir = await installed();
  const program = 'require("@x/dotenv/schema").validate({ PORT: Number }, {})';
  const { stderr } = await dir.run(["node", "-e", program]);
  assert.equal(stderr.match(/PORT is not set/g)?.length, 1);
});
