import assert from "node:assert/strict";
import { host } from "../host/runtime.ts";
import { loadSync } from "../mod.ts";
import { Folder } from "../testdata/helpers.ts";

Deno.test("on Windows, names that differ in case are one variable", () => {
  using dir = new Folder({
    a: "port=1\nUrl=:$Port",
    b: "PORT=2\npath=$PATH;x",
  });
  const variables = new Map([["PATH", "bin"]]);
  const env = {
    get: (name: string) => variables.get(name.toUpperCase()),
    set: (name: string, value: string) =>
      void variables.set(name.toUpperCase(), value),
    delete: (name: string) => void variables.delete(name.toUpperCase()),
  };
  const options = {
    path: [dir.path("a"), dir.path("b")],
    restrictEnvAccessTo: ["Path"],
    required: ["url"],
    override: true,
    export: true,
  };
  // Each test file has modules of its own, so this reaches no other.
  Object.assign(host, { windows: true, env });
  const values = loadSync(options);
  assert.deepEqual(values, {
    port: "2",
    PORT: "2",
    Url: ":2",
    url: ":2",
    path: "bin;x",
  });
  assert.deepEqual(Object.fromEntries(variables), {
    PATH: "bin;x",
    PORT: "2",
    URL: ":2",
  });
});
