// Writes dist/, the JavaScript and declarations of the npm package:
//
//   NAME.js, NAME.d.ts     an entry point, in CommonJS
//   NAME.mjs, NAME.d.mts   the same copy, for Node's `import`
//   chunks/                the code behind those
//   esm/                   a module for each source file, for bundlers, Deno and Bun
//   types/                 the declarations behind all of them
//
// Beside dist/ it writes a NAME.js for each subpath, for tools that know no
// "exports". Git ignores those, and `npm pack` removes them when it is done.
//
// The manifest is our own, so that npm can install from git; this folder has
// its own packages, so that such an install fetches only esbuild.

import { createRequire } from "node:module";
import { dirname } from "node:path";
import deno from "../../deno.json" with { type: "json" };
import npm from "../../package.json" with { type: "json" };
import {
  chunksOf,
  codecsFor,
  type Esbuild,
  exportsOf,
  reach,
} from "./chunks.ts";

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

/** The entry points that act when they are imported, and export nothing. */
const SIDE_EFFECTS = ["load", "config"];

for (const module of reach(roots, (name) => read(`${name}.js`), true)) {
  const { code } = await esbuild.transform(read(`${module}.js`), {});
  const linked = code.replace(/("\.\.?\/[^"]+)\.js"/g, '$1.mjs"');
  write(`esm/${module}.mjs`, codecsFor(linked) + linked);
}
const typed = entries.filter(([name]) => !SIDE_EFFECTS.includes(name));
const typedRoots = typed.map(([, module]) => module);
for (const module of reach(typedRoots, (name) => read(`${name}.d.ts`), true)) {
  write(`types/${module}.d.ts`, read(`${module}.d.ts`));
}

const scripts = entries.filter(([name]) => SIDE_EFFECTS.includes(name));
const { files, scriptOf, requireOf } = await chunksOf(
  esbuild,
  packed,
  typedRoots,
  scripts.map(([, module]) => module),
);
for (const [name, text] of files) write(name, text);

/**
 * Deno's `require` does not heed the "deno" condition, but must get the same
 * copy as its `import`. Bundlers and tracers would follow `module.require` and
 * ship both builds, so it goes by another name. In a bundle it is not there.
 */
const ON_DENO = "const denoModule = globalThis.Deno && module;";
const ES_MODULE =
  'Object.defineProperty(exports, "__esModule", { value: true });';
const fromEsm = (module: string) => `denoModule.require("./esm/${module}.mjs")`;

for (const [name, module] of scripts) {
  write(`${name}.d.ts`, read(`${module}.d.ts`));
  write(
    `${name}.js`,
    `"use strict";
${ON_DENO}
if (denoModule?.require) ${fromEsm(module)};
else {\n${await scriptOf(module)}}\n`,
  );
}

for (const [name, module] of typed) {
  const names = await exportsOf(module);
  const from = `from "./types/${module}.js";\n`;
  const hasDefault = names.includes("default");
  write(`${name}.d.ts`, `export * ${from}`);
  write(
    `${name}.d.mts`,
    `export * ${from}${
      hasDefault ? `export { default } from "./${name}.js";\n` : ""
    }`,
  );
  // In CommonJS, the default export is the module itself, as it is for dotenv.
  const statements = hasDefault ? [] : [ES_MODULE];
  for (const each of names) {
    if (each !== "default") statements.push(`exports.${each} = entry.${each};`);
  }
  write(
    `${name}.js`,
    `"use strict";
${ON_DENO}
const entry = denoModule?.require ? ${fromEsm(module)} : ${
      requireOf(module, "./chunks")
    };
${statements.join("\n")}\n`,
  );
  write(`${name}.mjs`, `export { ${names.join(", ")} } from "./${name}.js";\n`);
}

for (const [name] of entries) {
  if (name === "mod") continue;
  const stub = `module.exports = require("./dist/${name}.js");\n`;
  Deno.writeTextFileSync(`${name}.js`, stub);
}

// The root stays "module", which is what makes Yarn's PnP load ES modules.
const sideEffects = npm.sideEffects.filter((path) => path.startsWith("./dist/"))
  .map((path) => path.replace("dist/", ""));
write("package.json", JSON.stringify({ type: "commonjs", sideEffects }));

write(
  "bin.js",
  `#!/usr/bin/env node
const { main } = ${requireOf("cli/mod", "./chunks")};
const { exit } = ${requireOf("host/exit", "./chunks")};
main(process.argv.slice(2)).then(exit, (error) => {
  console.error("dotenv: " + error.message);
  exit(1);
});
`,
  0o755,
);

await esbuild.stop();
await Deno.remove(packed, { recursive: true });
