// Writes dist/, the JavaScript and declarations of the npm package.

import config from "../deno.json" with { type: "json" };

async function deno(...args: string[]): Promise<string> {
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args,
  }).output();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}

/** The source files that the entry points reach, relative to the root. */
async function sources(): Promise<string[]> {
  const root = new URL("..", import.meta.url).href;
  const files = new Set<string>();
  for (const entry of Object.values(config.exports)) {
    const { modules } = JSON.parse(await deno("info", "--json", entry));
    for (const { specifier } of modules) {
      if (specifier.startsWith(root)) files.add(specifier.slice(root.length));
    }
  }
  return [...files];
}

const files = await sources();
await Deno.remove("dist", { recursive: true }).catch(() => {});
await deno("transpile", "--declaration", "--outdir", "dist", ...files);
for (const file of files) {
  for (const ending of [".js", ".d.ts"]) {
    const path = `dist/${file.replace(/\.ts$/, ending)}`;
    const code = (await Deno.readTextFile(path))
      // This line holds the folder that the package was built in.
      .replace(/^\/\/\/ <amd-module .*\n/, "")
      .replace(/("\.\.?\/[^"]+)\.ts"/g, '$1.js"');
    await Deno.writeTextFile(path, code);
  }
}
