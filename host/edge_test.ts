// Deno-like hosts that lack some calls. Each stand-in is a real Deno with those
// calls taken away. Supabase's follows the source of its edge runtime.

import assert from "node:assert/strict";
import deno from "../deno.json" with { type: "json" };
import {
  dotenv,
  type Files,
  Folder,
  printed,
  success,
} from "../testdata/helpers.ts";

const SUPABASE = `
  const refuse = (kind) => () => { throw new Deno.errors[kind]("blocklisted"); };
  const reject = (kind) => () => Promise.try(refuse(kind));
  Deno.open = reject("NotFound");
  Deno.stat = reject("NotSupported");
  Deno.statSync = Deno.readDir = Deno.readDirSync = refuse("NotSupported");
  Deno.openSync = refuse("PermissionDenied");
  Deno.env.set = Deno.env.delete = refuse("NotSupported");
  Object.defineProperty(Deno, "version", {
    value: { deno: "supabase-edge-runtime-1.69.4 (compatible with Deno v2.1.4)" },
  });
  globalThis.endStartUp = () => {
    Deno.readFileSync = Deno.statSync = refuse("PermissionDenied");
  };`;

const NO_SYNC_CALLS = `
  for (const name of Object.keys(Deno)) if (name.endsWith("Sync")) delete Deno[name];`;

async function runOn(host: string, files: Files, code: string) {
  using dir = new Folder({ ...files, "host.js": host });
  return await dir.deno(`import "./host.js"; ${code}`, ["-RE"]);
}

for (const entry of ["load", "config"]) {
  Deno.test(`on Supabase with no file, /${entry} passes in silence`, async () => {
    const early = `import "@x/dotenv/${entry}"; endStartUp();`;
    const late = `endStartUp(); await import("@x/dotenv/${entry}");`;
    for (const code of [early, late]) {
      assert.deepEqual(await runOn(SUPABASE, {}, code), success());
    }
  });
}

Deno.test("on Supabase, load() reads a file, and what cannot be done says so", async () => {
  const code = `import { load, loadSync } from "@x/dotenv";
    const codeOf = (action) => Promise.try(action).catch(({ code }) => code);
    const early = loadSync();
    endStartUp();
    console.log(JSON.stringify([
      early,
      await load(),
      await codeOf(() => load({ export: true })),
      await codeOf(loadSync),
    ]));`;
  assert.deepEqual(printed(await runOn(SUPABASE, { ".env": "A=1" }, code)), [
    { A: "1" },
    { A: "1" },
    "unsupported",
    "unsupported",
  ]);
});

Deno.test("with no sync calls at all, load() still reads a file", async () => {
  const code = `import "@x/dotenv/load"; import { load } from "@x/dotenv";
    console.log(JSON.stringify(await load()));`;
  const result = await runOn(NO_SYNC_CALLS, { ".env": "A=1" }, code);
  assert.deepEqual(printed(result), { A: "1" });
});

for (const entry of ["load", "config"]) {
  Deno.test(`/${entry} exports nothing if the read of the keys is blocked`, async () => {
    using dir = new Folder({ ".env": "A=1" });
    await dotenv(dir, "encrypt");
    const code = `const read = Deno.readFileSync;
      Deno.readFileSync = (path) => {
        if (!path.endsWith(".keys")) return read(path);
        throw new Deno.errors.PermissionDenied("blocklisted");
      };
      const { code } = await import("@x/dotenv/${entry}").catch((error) => error);
      console.log(JSON.stringify([code, Deno.env.has("A")]));`;
    assert.deepEqual(printed(await dir.deno(code, ["-RE"])), [
      "unsupported",
      false,
    ]);
  });
}

Deno.test("/load takes no unfamiliar error for a missing file", async () => {
  const host = 'Deno.readFileSync = () => { throw new Error("strange"); };';
  const { code, stderr } = await runOn(host, {}, 'import "@x/dotenv/load";');
  assert.deepEqual([code, /cannot read it \(strange/.test(stderr)], [1, true]);
});

Deno.test("an import with no side effect calls no function of Deno", async () => {
  const host = `globalThis.calls = [];
    for (const owner of [Deno, Deno.env, Deno.permissions]) {
      for (const name of [...Object.keys(owner), "querySync"]) {
        if (typeof owner[name] !== "function") continue;
        Reflect.set(owner, name, () => { calls.push(name); throw new Error(name); });
      }
    }`;
  const imports = Object.keys(deno.exports)
    .filter((name) => name !== "./load" && name !== "./config")
    .map((name) => `import "@x/dotenv${name.slice(1)}";`);
  const code = `${imports.join("")} console.log(JSON.stringify(calls));`;
  assert.deepEqual(printed(await runOn(host, {}, code)), []);
});
