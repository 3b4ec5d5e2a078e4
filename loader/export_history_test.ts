import assert from "node:assert/strict";
import { ExportHistory, type Origin } from "./export_history.ts";

const A = { asked: "a", found: "/a" };
const B = { asked: "b", found: "/b" };
const variables = (record: object) => ({
  winning: new Map(Object.entries(record)),
  losing: new Map(),
});

Deno.test("ExportHistory hides an export only from its own files", () => {
  const history = new ExportHistory({ OLD: "e" });
  history.replace(A, variables({ NEW: "1", OLD: "2" }));
  const read = (origin: Origin) =>
    ["NEW", "OLD"].map((name) => history.readWithout(origin, name));
  assert.deepEqual(read(A), [undefined, "e"]);
  assert.deepEqual(read({ asked: "./a", found: "/a" }), [undefined, "e"]);
  assert.deepEqual(read({ asked: "a", found: "" }), [undefined, "e"]);
  assert.deepEqual(read(B), ["1", "2"]);
});

Deno.test("ExportHistory takes two loads that found nothing for different ones", () => {
  const history = new ExportHistory({});
  history.replace({ asked: "a", found: "" }, variables({ X: "1" }));
  assert.equal(history.readWithout({ asked: "b", found: "" }, "X"), "1");
});

Deno.test("ExportHistory takes back what the files no longer set, but not the program's value", () => {
  const env: Record<string, string> = { OLD: "e" };
  const history = new ExportHistory(env);
  history.replace(A, variables({ GONE: "1", OLD: "1", MINE: "1", KEPT: "1" }));
  env.MINE = "mine";
  history.replace(A, variables({ KEPT: "2" }));
  assert.deepEqual(env, { OLD: "e", MINE: "mine", KEPT: "2" });
});

Deno.test("ExportHistory writes nothing if one write fails", () => {
  const env = {
    X: "e",
    set BAD(_: string) {
      throw new Error("refused");
    },
  };
  const history = new ExportHistory(env);
  assert.throws(() => history.replace(A, variables({ X: "1", BAD: "1" })));
  assert.deepEqual([env.X, history.revision], ["e", 0]);
});

Deno.test("ExportHistory counts only the exports that change a variable", () => {
  const history = new ExportHistory({});
  const revisions = [{ X: "1" }, { X: "1" }, { X: "2" }, {}].map((record) => {
    history.replace(A, variables(record));
    return history.revision;
  });
  assert.deepEqual(revisions, [1, 1, 2, 3]);
});
