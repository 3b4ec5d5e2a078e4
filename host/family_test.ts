import assert from "node:assert/strict";
import { Folder, WINDOWS } from "../testdata/helpers.ts";
import { Family } from "./family.ts";

Deno.test("a family holds its own processes, and no other", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder();
  const family = new Family();
  const own = dir.spawn(["sleep", "30"], { env: family.env });
  const other = dir.spawn(["sleep", "30"]);
  try {
    for (family.head of [undefined, 0, 1, NaN, own.pid]) {
      assert.deepEqual(family.members(), [String(own.pid)]);
    }
  } finally {
    for (const child of [own, other]) child.kill("SIGKILL");
    await Promise.all([own.output(), other.output()]);
  }
});
