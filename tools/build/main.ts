// Writes dist/, the JavaScript and declarations of the npm package:
//
//   NAME.js, NAME.d.ts     an entry point, in CommonJS
//   NAME.mjs, NAME.d.mts   the same copy, for Node's `import`
//   chunks/                the code behind those
//   esm/                   a module for each source file, for bundlers, Deno and Bun
//   types/                 the declarations behind all of them
//
// The manifest is our own, so that npm can install from git; this folder has
// its own packages, so that such an install fetches only esbuild.

import { createRequire } from "node:module";
import { dirname } from "node:path";
import deno from "../../deno.json" with { type: "json" };
import npm from "../../package.json" with { type: "json" };
import { chunksOf, type Esbuild, exportsOf, reach } from "./chunks.ts";

async function run(command: string, ...args: string[]): Promise<void> {
  const { success, stderr } = await new Deno.Command(command, { args })
    .output();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
}

function write(name: string, text: string, mode = 0o644): void {
  Deno.mkdirSync(dirname(`dist/${name}`), { recursive: true });
  Deno.writeTextFileSync(`dist/${name}`, text, { mode });
}

// The npm that started us passes its own flags down.
const plain = ["--no-dry-run", "--no-global", "--no-audit", "--prefer-offline"];
await run("npm", "ci", "--prefix", "tools/build", "--ignore-scripts", ...plain);
const esbuild: Esbuild = createRequire(import.meta.url)("esbuild");

// `deno pack` strips the types, and writes them as declarations.
const packed = Deno.realPathSync(Deno.makeTempDirSync());
const tarball = `${packed}/package.tgz`;
const flags = ["--allow-dirty", "--no-source-maps", "--output", tarball];
await run(Deno.execPath(), "pack", ...flags);
await run("tar", "-xf", tarball, "-C", packed, "--strip-components=1");
const read = (name: string) => Deno.readTextFileSync(`${packed}/${name}`);

await Deno.remove("dist", { recursive: true }).catch(() => {});

/** Each entry point's name, and its module. */
const entries = Object.entries(deno.exports).map(([name, path]) =>
  [name.slice(2) || "mod", path.slice(2, -3)] as const
);
const roots = entries.map(([, module]) => module);

for (const module of reach(roots, (name) => read(`${name}.js`), true)) {
  const { code } = await esbuild.transform(read(`${module}.js`), {});
  write(`esm/${module}.mjs`, code.replace(/("\.\.?\/[^"]+)\.js"/g, '$1.mjs"'));
}
for (const module of reach(roots, (name) => read(`${name}.d.ts`), true)) {
  const folder = module === "load" ? "" : "types/";
  write(`${folder}${module}.d.ts`, read(`${module}.d.ts`));
}

const { files, requireOf } = await chunksOf(esbuild, packed, roots);

/** Deno's `require` does not heed the "deno" condition, but must get the same copy. */
const onDeno = (module: string) => `module.require("./esm/${module}.mjs")`;

const loading = `else {\n${files.get("load.js")}}\n`;
files.set("load.js", `if (globalThis.Deno) ${onDeno("load")};\n${loading}`);
for (const [name, text] of files) write(name, text);

for (const [name, module] of entries) {
  if (name === "load") continue;
  const types = `export * from "./types/${module}.js";\n`;
  write(`${name}.d.ts`, types);
  const names = await exportsOf(module);
  write(
    `${name}.js`,
    `"use strict";
const entry = globalThis.Deno ? ${onDeno(module)} : ${
      requireOf(module, "./chunks")
    };
Object.defineProperty(exports, "__esModule", { value: true });
${names.map((each) => `exports.${each} = entry.${each};\n`).join("")}`,
  );
  write(`${name}.mjs`, `export { ${names.join(", ")} } from "./${name}.js";\n`);
  write(`${name}.d.mts`, types);
}

// The root stays "module", which is what makes Yarn's PnP load ES modules.
const sideEffects = npm.sideEffects.map((path) => path.replace("dist/", ""));
write("package.json", JSON.stringify({ type: "commonjs", sideEffects }));

write(
  "bin.js",
  `#!/usr/bin/env node
const { main } = ${requireOf("cli/mod", "./chunks")};
main(process.argv.slice(2)).then((status) => process.exit(status), (error) => {
  console.error("dotenv: " + error.message);
  process.exit(1);
});
`,
  0o755,
);

await esbuild.stop();
await Deno.remove(packed, { recursive: true });
