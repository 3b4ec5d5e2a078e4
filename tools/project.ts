// A user's project, with the package installed in it.

import assert from "node:assert/strict";
import { Folder, outcome, ROOT } from "../testdata/helpers.ts";

export const BIN = `${ROOT}tools/node_modules/.bin`;

export const ESBUILD = `${ROOT}tools/build/node_modules/.bin/esbuild`;

export const PROJECT = {
  ".env": "A='pa$s#1'\nB=${A}!",
  ".env.defaults": "C=3",
  ".env.example": "A\nC",
  "folder/": "",
  latin: new Uint8Array([0x41, 0x3d, 0x80]),
  wide: new Uint8Array([0, 0x41, 0, 0x3d, 0x20, 0xac]),
};
export const VALUES = { C: "3", A: "pa$s#1", B: "pa$s#1!" };

export function mainJob(name: string): string {
  return `import "${name}/load";
    import assert from "node:assert/strict";
    import { inspect } from "node:util";
    import { update, updateSync } from "${name}/edit";
    import { loadConfig } from "${name}/schema";
    import { load, loadSync, parse, stringify } from "${name}";
    assert.equal(process.env.B, "pa$s#1!");
    const schema = { C: Number, A: { type: String, secret: true } };
    const config = await loadConfig(schema, { strictKeys: true });
    assert.equal(config.C, 3);
    assert.doesNotMatch(inspect(config), /pa\\$s/);
    await Promise.all(["X", "Y"].map((key) => update("new", { [key]: "$1" })));
    updateSync("new", { X: null });
    assert.deepEqual(loadSync({ path: "new", defaults: null }), { Y: "$1" });
    for (const read of [load, loadSync]) {
      const path = ["latin", "folder", "missing"];
      const values = await read({ path, encoding: "latin1", env: {} });
      assert.equal(values.A, "€");
      assert.equal((await read({ path: "wide", env: {} })).A, "€");
    }
    console.log(JSON.stringify(parse(stringify(await load({ safe: true })))));`;
}

/** Runs a set-up command with this machine's own settings. */
export async function setUp(
  dir: Folder,
  ...command: string[]
): Promise<string> {
  const result = await outcome(dir.spawn(command, { clearEnv: false }));
  assert.equal(result.code, 0, result.stdout + result.stderr);
  return result.stdout;
}

export const TARBALL = "package.tgz";
let packed: Uint8Array | undefined;

export async function installed(): Promise<Folder> {
  const dir = new Folder({ ...PROJECT, "package.json": "{}" });
  if (!packed) {
    const output = await setUp(dir, "npm", "pack", "--silent", ROOT);
    packed = Deno.readFileSync(dir.path(output.trim().split("\n").at(-1)));
  }
  dir.write(TARBALL, packed);
  await setUp(dir, "npm", "install", "--no-audit", `./${TARBALL}`);
  return dir;
}

/** Whether this machine has a program that npm does not install. */
export function isOnPath(name: string): boolean {
  const args = ["-c", `command -v ${name}`];
  return new Deno.Command("sh", { args }).outputSync().success;
}

/** The path of a command in a pinned package. Several have one name, so they cannot all be in package.json. */
export async function commandOf(
  spec: string,
  name = spec.split("@")[0]!,
): Promise<string> {
  using dir = new Folder();
  return (await setUp(dir, "npx", "-y", "-p", spec, "-c", `command -v ${name}`))
    .trim();
}
