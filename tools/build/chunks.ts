// The CommonJS build. Node pays for each file that it resolves, so the modules
// are joined into a few chunks. Each is in exactly one, so that all entry points
// share one copy of the classes and of the export history. Only the command
// requires a chunk after its start: by then, a user's test may have stubbed `fs`.
// Node would read a later chunk through that stub, and run the stub's text.
// Nothing is minified, since that would save under 1.5 ms.

import { posix, relative } from "node:path";

/** As much of its API as the build uses; it is installed only once that runs. */
export interface Esbuild {
  transform(code: string, options: object): Promise<{ code: string }>;
  build(options: object): Promise<{
    outputFiles: { text: string }[];
    metafile: { inputs: Record<string, unknown> };
  }>;
  stop(): Promise<void>;
}

interface Hooks {
  onResolve(
    filter: object,
    callback: (args: Record<"path" | "resolveDir" | "kind", string>) => unknown,
  ): void;
}

/**
 * A chunk takes what its roots import and no earlier one has, so it needs only
 * earlier ones to start. A last one takes the rest.
 */
const ROOTS: Record<string, string[]> = {
  // What "config" shares with later chunks belongs here. A chunk that required
  // "config" would have Vercel's tracer ship `.env`.
  load: ["loader/pipeline", "loader/notices", "loader/result"],
  config: ["compat/load"],
  options: ["loader/call"],
  run: ["cli/mod", "cli/commands/run"],
  library: ["mod", "parse", "expand", "stringify"],
  compat: ["compat/mod"],
  schema: ["schema/mod"],
  features: ["edit/mod", "secrets/mod", "watch/mod"],
};

/** Jest's jsdom environment hides TextDecoder and TextEncoder. This declares those that some code uses. */
export function codecsFor(code: string): string {
  return ["TextDecoder", "TextEncoder"]
    .filter((name) => code.includes(`new ${name}(`))
    .map((name) =>
      `const ${name} = /* @__PURE__ */ (() => globalThis.${name} ?? ` +
      `globalThis.process.getBuiltinModule("node:util").${name})();\n`
    ).join("");
}

function importsOf(module: string, code: string): [string, lazy: boolean][] {
  return Array.from(
    code.matchAll(/(from |import\()"(\.[^"]+)\.js"/g),
    ([, how, path]) => [posix.join(module, "..", path!), how !== "from "],
  );
}

/** The modules that some lead to; with `lazy`, through `import()` too. */
export function reach(
  roots: string[],
  read: (module: string) => string,
  lazy = false,
): Set<string> {
  const modules = new Set(roots);
  for (const module of modules) {
    for (const [other, isLazy] of importsOf(module, read(module))) {
      if (lazy || !isLazy) modules.add(other);
    }
  }
  return modules;
}

/**
 * The chunks, from the ES modules in `folder`. `scripts` act when they are
 * imported, so each is a file of its own, whose code `scriptOf` gives.
 */
export async function chunksOf(
  esbuild: Esbuild,
  folder: string,
  entries: string[],
  scripts: string[],
): Promise<{
  files: Map<string, string>;
  scriptOf(module: string): Promise<string>;
  requireOf(module: string, from: string): string;
}> {
  const read = (name: string) => Deno.readTextFileSync(`${folder}/${name}.js`);
  const all = reach(entries, read, true);
  const homes = new Map<string, string>();
  for (
    const [chunk, roots] of Object.entries({ ...ROOTS, commands: [...all] })
  ) {
    for (const module of reach(roots, read)) {
      if (!homes.has(module)) homes.set(module, chunk);
    }
  }
  const idOf = (module: string) => module.replace(/\W/g, "_");
  const requireOf = (module: string, from: string) =>
    `require("${from}/${homes.get(module)}.cjs").${idOf(module)}`;

  /** The file that each module has gone into. */
  const placed = new Map<string, string>();
  const place = (input: string, file: string): void => {
    const other = placed.get(input);
    if (other) {
      throw new Error(`Cannot build: ${input} is in both ${other} and ${file}`);
    }
    placed.set(input, file);
  };

  /**
   * One file, which requires other chunks from the folder `from`. It is bundled
   * as an ES module and linked here: esbuild's own CommonJS makes a getter for
   * every imported name, which took longer than the load itself.
   */
  const bundle = async (contents: string, from: string, chunk: string) => {
    const setup = (hooks: Hooks) =>
      hooks.onResolve({ filter: /^\./ }, ({ path, resolveDir, kind }) => {
        const module = relative(folder, `${resolveDir}/${path}`).slice(0, -3)
          .replaceAll("\\", "/");
        if (scripts.includes(module)) return;
        if (homes.get(module) === chunk && kind !== "dynamic-import") return;
        return { path: `module:${module}`, external: true };
      });
    const { outputFiles, metafile } = await esbuild.build({
      stdin: { contents, resolveDir: folder },
      absWorkingDir: folder,
      bundle: true,
      write: false,
      metafile: true,
      format: "esm",
      define: { "import.meta.main": "false" },
      logLevel: "error",
      plugins: [{ name: "chunks", setup }],
    });
    for (const input of Object.keys(metafile.inputs)) {
      if (input !== "<stdin>") place(input, chunk);
    }
    const taken = new Set<string>();
    const link = (_: string, list: string, module: string): string => {
      const home = homes.get(module)!;
      // Once for each chunk, since every `require` resolves its path anew.
      const first = taken.has(home)
        ? ""
        : `const __${home} = require("${from}/${home}.cjs");\n`;
      taken.add(home);
      const names = list.replaceAll(" as ", ": ");
      return `${first}const {${names}} = __${home}.${idOf(module)};`;
    };
    const code = outputFiles[0]!.text
      .replace(/^import \{([^}]*)\} from "module:(.*)";$/gm, link)
      .replace(
        /import\("module:(.*?)"\)/g,
        (_, module) => `Promise.resolve(${requireOf(module, from)})`,
      )
      .replace(/^import "module:.*\n/gm, "")
      .replace("EXPORTS =", "module.exports =");
    if (/"module:|^(?:import|export) /m.test(code)) {
      throw new Error(`Cannot link ${chunk}: an import or export is left`);
    }
    return `"use strict";\n${codecsFor(code)}${code}`;
  };

  const scriptOf = (module: string) =>
    bundle(`export * from "./${module}.js";`, "./chunks", `${module}.js`);

  const files = new Map<string, string>();
  const modules = [...all, ...scripts];
  const wanted = await importedNames(folder, entries, modules, homes);
  for (const chunk of new Set(homes.values())) {
    const inside = [...wanted].filter(([name]) => homes.get(name) === chunk);
    const imports = inside.map(([module]) =>
      `import * as ${idOf(module)} from "./${module}.js";`
    );
    const members = inside.map(([module, names]) =>
      `${idOf(module)}: {${
        [...names].map((name) => `${name}: ${idOf(module)}.${name}`)
      }}`
    );
    const index = `${imports.join("\n")}\nEXPORTS = {${members}};`;
    files.set(`chunks/${chunk}.cjs`, await bundle(index, ".", chunk));
  }
  const lost = [...all].find((module) => !placed.has(`${module}.js`));
  if (lost) throw new Error(`Cannot build: ${lost} is in no chunk`);
  return { files, scriptOf, requireOf };
}

/** The exports of each module that is an entry point, or is imported from another chunk or lazily. */
async function importedNames(
  folder: string,
  entries: string[],
  modules: string[],
  homes: Map<string, string>,
): Promise<Map<string, string[]>> {
  // bin.js ends through host/exit.
  const wanted = new Set([...entries, "host/exit"]);
  for (const module of modules) {
    const code = Deno.readTextFileSync(`${folder}/${module}.js`);
    for (const [other, lazy] of importsOf(module, code)) {
      if (lazy || homes.get(other) !== homes.get(module)) wanted.add(other);
    }
  }
  const names = new Map<string, string[]>();
  for (const module of wanted) names.set(module, await exportsOf(module));
  return names;
}

export async function exportsOf(module: string): Promise<string[]> {
  return Object.keys(await import(`../../${module}.ts`));
}
