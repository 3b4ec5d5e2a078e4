import assert from "node:assert/strict";
import { posix } from "node:path";
import deno from "./deno.json" with { type: "json" };
import * as dotenv from "./mod.ts";
import npm from "./package.json" with { type: "json" };
import {
  collector,
  everything,
  Folder,
  latin1,
  ROOT,
} from "./testdata/helpers.ts";

Deno.test("mod.ts offers the public names, and no others", () => {
  assert.deepEqual(Object.keys(dotenv), [
    "DotenvError",
    "MissingEnvVarsError",
    "config",
    "configSync",
    "expand",
    "explain",
    "explainSync",
    "load",
    "loadSync",
    "parse",
    "stringify",
  ]);
  assert.equal(dotenv.config, dotenv.load);
  assert.equal(dotenv.configSync, dotenv.loadSync);
});

Deno.test("the npm package has the same version and entry points", () => {
  assert.equal(npm.version, deno.version);
  const exports: Record<string, unknown> = npm.exports;
  const types: Record<string, string[]> = npm.typesVersions["*"];
  for (const [name, path] of Object.entries(deno.exports)) {
    const file = `./dist/${name.slice(2) || "mod"}`;
    const esm = `./dist/esm/${path.slice(2, -3)}.mjs`;
    const forNode = name === "./load" || name === "./config"
      ? { types: `${file}.d.ts`, node: `${file}.js`, import: esm }
      : {
        types: { import: `${file}.d.mts`, default: `${file}.d.ts` },
        import: { node: `${file}.mjs`, default: esm },
      };
    assert.deepEqual(exports[name], {
      module: esm,
      deno: esm,
      bun: esm,
      ...forNode,
      default: `${file}.js`,
    });
    assert.equal(types[name.slice(2)]?.[0] ?? npm.types, `${file}.d.ts`);
  }
});

Deno.test("no warning or error holds a value or the text of a line", async () => {
  const faults = [
    ["invalid-line", "hunter2"],
    ["invalid-line", "!hunter2"],
    ["missing-extends", "! hunter2"],
    ["invalid-line", "hunter2 x = hunter2"],
    ["ambiguous-hash", "A=#hunter2"],
    ["stray-quote", 'A="hunter2'],
    ["smart-quote", "A=\xe2\x80\x9chunter2"],
    ["windows-path", 'A="C:\\new\\hunter2"'],
    ["literal-dollar", "A=x$hunter2"],
    ["bad-reference", "A=${hunter2"],
    ["unset-reference", "A=hunter2${N}"],
    ["required-reference", "A=hunter2${N:?hunter2}"],
    ["cycle", "A=hunter2$B\nB=$A"],
    ["encoding", "A=hunter2\xe9"],
    ["encoding", "A=hunter2\0"],
    ["limit", `A=${"${N:-hunter2".repeat(101)}${"}".repeat(101)}`],
    ["missing-variables", "A=hunter2"],
  ];
  using dir = new Folder();
  for (const [code, text] of faults) {
    dir.write(".env", latin1(text!));
    for (const strict of [false, true]) {
      const { warnings, onWarning } = collector();
      const error = await dotenv.load({
        path: dir.path(".env"),
        env: {},
        required: ["Z"],
        strict,
        onWarning,
      }).catch((error) => error);
      assert.equal((warnings[0] ?? error).code, code, text);
      assert.doesNotMatch(everything([warnings, error]), /hunter/, text);
    }
  }
  for (const values of [{ A: "hunter2\0" }, { "A=hunter2": "" }]) {
    assert.throws(() => dotenv.stringify(values), /^(?!.*hunter)TypeError/);
  }
});

Deno.test("files that any release wrote still open, whole", async () => {
  const dir = new URL("testdata/stored/", import.meta.url);
  const read = (name: string) => Deno.readTextFileSync(new URL(name, dir));
  // These keys were made for these files, and guard nothing else.
  const releases = {
    v1: ["values.json", { privateKey: read("test_key.txt").trim() }],
    v2: ["v2_values.json", { keysFile: "v2_test_keys.txt" }],
    v3: ["v2_values.json", { keysFile: "v2_test_keys.txt" }],
    v4: ["v4_values.json", {}],
    v5: ["v5_values.json", { keysFile: "v5_test_keys.txt" }],
    v6: ["v5_values.json", { keysFile: "v6_test_keys.txt" }],
    v7: ["v5_values.json", { keysFile: "v7_test_keys.txt" }],
    v8: ["v5_values.json", { keysFile: "v8_test_keys.txt" }],
  } as const;
  const names = [...Deno.readDirSync(dir)].map(({ name }) => name).filter((
    name,
  ) => name.endsWith(".env"));
  assert.equal(names.length, 26);
  for (const path of names) {
    const [release, , dialect] = path.slice(0, -4).split("_") as [
      keyof typeof releases,
      string,
      dotenv.DialectName?,
    ];
    const [json, keys] = releases[release];
    const values = JSON.parse(read(json));
    // That dialect cannot hold these.
    if (dialect === "dotenv") {
      for (const key of ["DOUBLE", "BACKTICK", "QUOTES"]) {
        delete values[key];
      }
    }
    const loaded = await dotenv.load({
      dir,
      path,
      dialect,
      ...keys,
      env: {},
      strict: true,
    });
    for (const name of ["V1", "V2", "V5", "V6", "V7", "V8"]) {
      delete loaded[`DOTENV_PUBLIC_KEY_${name}_ENCRYPT`];
    }
    assert.deepEqual(loaded, values, path);
  }
});

Deno.test("every link in the manual leads to a page and a heading", () => {
  const pages = [...Deno.readDirSync(`${ROOT}docs`)].map(({ name }) =>
    `docs/${name}`
  );
  for (const page of ["README.md", ...pages]) {
    const links = Deno.readTextFileSync(ROOT + page).matchAll(
      /\]\(([\w./]*)(?:#([\w-]+))?\)/g,
    );
    for (const [link, to, anchor] of links) {
      const text = Deno.readTextFileSync(
        ROOT + (to ? posix.join(page, "..", to) : page),
      );
      const anchors = text.match(/(?<=^#+ ).*/gm)!.map((heading) =>
        heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
      );
      assert.ok(!anchor || anchors.includes(anchor), `${page}: ${link}`);
    }
  }
});

/** Each source file, with the source files that it imports, types included. */
function importGraph(
  folder = "",
  { withTests = false } = {},
): [string, string[]][] {
  return [...Deno.readDirSync(ROOT + folder)].flatMap(
    ({ name, isDirectory }) => {
      const path = folder + name;
      if (/^(?:\.|tools|dist|node_modules|coverage)/.test(name)) return [];
      if (!withTests && /^testdata|_test\.ts$/.test(name)) return [];
      if (isDirectory) return importGraph(`${path}/`, { withTests });
      if (!name.endsWith(".ts")) return [];
      const found = Deno.readTextFileSync(ROOT + path).matchAll(
        /(?:from |import[ (])"(\.[^"]+)"/g,
      );
      return [[path, Array.from(found, ([, to]) => posix.join(folder, to!))]];
    },
  );
}

Deno.test("imports run one way, among files and among folders", () => {
  const graph = importGraph();
  assert.ok(graph.length > 50);
  const top = (path: string) => path.includes("/") ? path.split("/")[0]! : ".";
  for (const group of [(path: string) => path, top]) {
    let edges = graph
      .flatMap(([from, all]) => all.map((to) => [group(from), group(to)]))
      .filter(([from, to]) => from !== to);
    // What imports nothing is peeled off, until only circles are left.
    for (;;) {
      const importers = new Set(edges.map(([from]) => from));
      const left = edges.filter(([, to]) => importers.has(to));
      if (left.length === edges.length) break;
      edges = left;
    }
    assert.deepEqual(edges, []);
  }
});

Deno.test("imports run downward, in the orders that the manual draws", () => {
  const page = Deno.readTextFileSync(`${ROOT}docs/architecture.md`);
  const drawings = Array.from(page.matchAll(/```text\n([^]*?)\n```/g));
  assert.equal(drawings.length, 2);
  for (const [index, folder] of ["", "cli/"].entries()) {
    const rows = drawings[index]![1]!.split("\n");
    const rowOf = (path: string) => {
      const name = path.slice(folder.length).replace(/\/.*/, "/");
      const row = rows.findIndex((each) => each.split(/ +/).includes(name));
      assert.ok(row >= 0, `the drawing lacks ${folder}${name}`);
      return { name, row };
    };
    const isInside = (path: string) => path.startsWith(folder);
    for (const [path, imports] of importGraph(folder)) {
      if (path.startsWith("examples/")) continue;
      const from = rowOf(path);
      for (const to of imports.filter(isInside).map(rowOf)) {
        const isDownward = to.name === from.name || to.row > from.row;
        assert.ok(isDownward, `${path} imports ${folder}${to.name}`);
      }
    }
  }
});

Deno.test("nothing outside cli/ imports cli/, not even a test", () => {
  const outside = importGraph("", { withTests: true })
    .filter(([path]) => !path.startsWith("cli/"));
  assert.ok(outside.some(([path]) => path === "testdata/helpers.ts"));
  assert.deepEqual(
    outside.filter(([, imports]) =>
      imports.some((to) => to.startsWith("cli/"))
    ),
    [],
  );
});

Deno.test("load.ts reaches no more code than it has to", () => {
  const modules = new Set(["load.ts"]);
  let bytes = 0;
  for (const path of modules) {
    const code = Deno.readTextFileSync(ROOT + path)
      .replace(/\/\*\*[^]*?\*\/|^ *\/\/.*|^import type [^;]*;/gm, "");
    bytes += code.replace(/\s+/g, " ").length;
    for (const [, to] of code.matchAll(/(?:from|import) "(\.[^"]+)"/g)) {
      modules.add(posix.join(path, "..", to!));
    }
  }
  // Every program pays for each of them. Raise a cap only with a figure from
  // `deno task bench startUp`.
  assert.ok(modules.size <= 42, `it reaches ${modules.size} modules`);
  assert.ok(bytes <= 162_400, `it reaches ${bytes} bytes, without comments`);
});

Deno.test("an option of dotenv names its cure", () => {
  const cures = { processEnv: /"env".*\/compat/, quiet: /leave it out/ };
  for (const [option, cure] of Object.entries(cures)) {
    assert.throws(() => dotenv.loadSync({ [option]: true }), cure);
  }
});

Deno.test("the manual and the types list the same codes", () => {
  const read = (path: string) => Deno.readTextFileSync(ROOT + path);
  const sorted = (codes: string[] | null) => [...new Set(codes)].sort();
  assert.deepEqual(
    sorted(read("docs/errors.md").match(/(?<=^\| `)[a-z-]+/gm)),
    sorted(read("syntax/codes.ts").match(/(?<=^ {2}\| ")[a-z-]+/gm)),
  );
});
