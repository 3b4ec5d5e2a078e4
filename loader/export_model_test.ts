import assert from "node:assert/strict";
import { Folder, success } from "../testdata/helpers.ts";

const MODEL = new URL("../testdata/export_model.ts", import.meta.url);

Deno.test("random loads, edits and overlaps leave the environment as the manual says", async () => {
  using dir = new Folder();
  const program = `import { checkExports } from "${MODEL}";
    await checkExports({
      root: await import("@x/dotenv"),
      schema: await import("@x/dotenv/schema"),
      watch: await import("@x/dotenv/watch"),
      compat: await import("@x/dotenv/compat"),
      importLoad: () => import("@x/dotenv/load"),
      importConfig: () => import("@x/dotenv/config"),
    }, 1, 150);`;
  assert.deepEqual(await dir.deno(program, ["-RWE"]), success());
});
