import assert from "node:assert/strict";
import { Folder, WINDOWS } from "../testdata/helpers.ts";
import { readIfServed } from "./pipe.ts";
import { runAsync } from "./task.ts";

Deno.test("readIfServed() tells a writer that sends nothing from no writer", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder();
  await dir.run(["mkfifo", "served", "unserved"]);
  const writer = dir.run(["sh", "-c", "exec sleep 0.5 > served"]);
  const read = (name: string) => runAsync(readIfServed(dir.path(name)));
  assert.deepEqual(await Promise.all([read("served"), read("unserved")]), [
    new Uint8Array(),
    undefined,
  ]);
  await writer;
});
