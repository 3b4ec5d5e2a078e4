// What docs/reloading.md says in plain words. Unlike testdata/export_model.ts,
// this keeps no stacks, so it does not share a wrong rule with the loader.

import assert from "node:assert/strict";
import { loadSync, stringify } from "../mod.ts";
import { Folder } from "../testdata/helpers.ts";
import { Random } from "../testdata/random.ts";

const KEYS = ["A", "B", "C"];

Deno.test("whatever was loaded before, an export keeps the manual's plain rules", () => {
  using dir = new Folder();
  let [kept, replaced, removed] = [0, 0, 0];
  for (let seed = 1; seed <= 60; seed++) {
    const random = new Random(seed);
    const env: Record<string, string> = { C: "program" };
    const files: Record<string, Record<string, string>> = { a: {}, b: {} };
    for (let step = 0; step < 12; step++) {
      const where = `seed ${seed}, step ${step}`;
      if (random.below(6) === 0) env[random.pick(KEYS)] = `program ${step}`;
      const path = random.pick(["a", "b"]);
      const values = files[path] = Object.fromEntries(
        KEYS.filter(() => random.below(2)).map((
          key,
        ) => [key, `${path} ${step}`]),
      );
      dir.write(path, stringify(values));
      const override = random.below(3) === 0;
      const options = { dir: dir.root, path, env, override };
      const before = { ...env };

      loadSync(options);
      assert.deepEqual(env, before, `only an export writes: ${where}`);
      loadSync({ ...options, export: true });
      for (const key of KEYS) {
        const wasOwn = before[key]?.startsWith(`${path} `);
        if (key in values) assert.ok(key in env, where);
        if (key in values && override) {
          assert.equal(env[key], values[key], where);
        } else if (before[key] !== undefined && !wasOwn) {
          // The program's value wins, and so does that of the first load.
          assert.equal(env[key], before[key], where);
          kept++;
        }
        // No value outlives its line, once that file has been loaded again.
        const owner = files[env[key]?.[0] ?? ""];
        if (owner) assert.equal(env[key], owner[key], where);
        if (wasOwn) key in values ? replaced++ : removed++;
      }
      const once = { ...env };
      loadSync({ ...options, export: true });
      assert.deepEqual(env, once, `the same load again does nothing: ${where}`);
    }
  }
  assert.ok(
    Math.min(kept, replaced, removed) > 100,
    `${[kept, replaced, removed]}`,
  );
});

Deno.test("a key that an overriding load drops has the first load's value again", () => {
  using dir = new Folder({ a: "K=first", b: "K=second" });
  const env: Record<string, string> = {};
  const load = (path: string, override = false) => {
    loadSync({ dir: dir.root, path, env, override, export: true });
    return env.K;
  };
  assert.deepEqual([load("a"), load("b"), load("b", true)], [
    "first",
    "first",
    "second",
  ]);
  dir.write("b", "");
  assert.equal(load("b", true), "first");
});
