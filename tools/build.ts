// Writes dist/, the JavaScript and declarations of the npm package. `deno pack`
// makes them; the manifest is our own, so that npm can install from git.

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

// Node 20 has no import.meta.main, so the command needs a file of its own.
await Deno.writeTextFile(
  "dist/bin.js",
  `#!/usr/bin/env node
import { main } from "./cli/main.js";
main(process.argv.slice(2)).then((status) => process.exit(status));
`,
  { mode: 0o755 },
);
