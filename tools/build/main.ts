// Writes dist/, the JavaScript and declarations of the npm package. `deno pack`
// makes the ES modules, and esbuild turns each into CommonJS. The manifest is
// our own, so that npm can install from git; this folder has its own packages,
// so that such an install fetches only esbuild.

import { copyFileSync, readdirSync } from "node:fs";

async function run(command: string, ...args: string[]): Promise<void> {
  const { success, stderr } = await new Deno.Command(command, { args })
    .output();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
}

await Deno.remove("dist", { recursive: true }).catch(() => {});
await Deno.mkdir("dist");
const tarball = "dist/package.tgz";
const flags = ["--allow-dirty", "--no-source-maps", "--output", tarball];
await run(Deno.execPath(), "pack", ...flags);
await run("tar", "-xf", tarball, "-C", "dist", "--strip-components=1");
for (
  const name of ["package.tgz", "package.json", "README.md", "LICENSE", "docs"]
) {
  await Deno.remove(`dist/${name}`, { recursive: true });
}
const files = readdirSync("dist", { recursive: true, encoding: "utf8" });

// The npm that started us passes its own flags down.
const plain = ["--no-dry-run", "--no-global", "--no-audit", "--prefer-offline"];
await run("npm", "ci", "--prefix", "tools/build", "--ignore-scripts", ...plain);

/** Jest's jsdom environment hides these two. */
const BANNER = '"use strict"; const { TextDecoder, TextEncoder } = ' +
  'globalThis.TextDecoder ? globalThis : process.getBuiltinModule("node:util");';
await run(
  "node",
  "tools/build/node_modules/esbuild/bin/esbuild",
  ...files.filter((name) => name.endsWith(".js")).map((name) => `dist/${name}`),
  "--outdir=dist/cjs",
  "--format=cjs",
  "--platform=node",
  "--define:import.meta.main=false",
  `--banner:js=${BANNER}`,
);
// The same declarations, which in this folder describe CommonJS.
for (const name of files.filter((name) => name.endsWith(".d.ts"))) {
  copyFileSync(`dist/${name}`, `dist/cjs/${name}`);
}
await Deno.writeTextFile(
  "dist/cjs/package.json",
  JSON.stringify({ type: "commonjs", sideEffects: ["./load.js"] }),
);

// Node 20 has no import.meta.main, so the command needs a file of its own.
await Deno.writeTextFile(
  "dist/bin.js",
  `#!/usr/bin/env node
import { main } from "./cli/main.js";
main(process.argv.slice(2)).then((status) => process.exit(status), (error) => {
  console.error("dotenv: " + error.message);
  process.exit(1);
});
`,
  { mode: 0o755 },
);
