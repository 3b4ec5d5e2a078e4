import assert from "node:assert/strict";
import { Folder, printed, ROOT } from "./testdata/helpers.ts";

const SHOW =
  'console.log(JSON.stringify(["A", "B"].map((k) => Deno.env.get(k))));';

Deno.test("/load sets variables before the next import, with narrow permissions", async () => {
  using dir = new Folder({
    ".env": "A=1\nB=2",
    ".env.defaults": "C=3",
    "next.js": SHOW,
  });
  const code = 'import "@x/dotenv/load"; import "./next.js";';
  for (const env of ["--allow-env", "--allow-env=A,B"]) {
    const result = await dir.deno(code, ["--allow-read=.env", env], { B: "e" });
    assert.deepEqual(printed(result), ["1", "e"]);
  }
});

Deno.test("/load reaches no node: module on Deno", async () => {
  using dir = new Folder({
    ".env": "A=1\nB=${A}",
    "trap.js": `Object.defineProperty(globalThis, "process", {
      get() { throw new Error("process was read"); } });`,
  });
  const code = `import "./trap.js"; import "@x/dotenv/load"; ${SHOW}`;
  assert.deepEqual(printed(await dir.deno(code, ["-RE"])), ["1", "1"]);

  const info = await dir.run([
    Deno.execPath(),
    "info",
    "--json",
    `${ROOT}mod.ts`,
  ]);
  const { modules } = JSON.parse(info.stdout);
  assert.ok(modules.length > 10);
  for (const { dependencies = [] } of modules) {
    for (const { code } of dependencies) {
      assert.doesNotMatch(
        code?.specifier ?? "",
        /^node:|\/(schema|edit|cli)\//,
      );
    }
  }
});
