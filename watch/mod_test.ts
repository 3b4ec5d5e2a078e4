import assert from "node:assert/strict";
import {
  CLI,
  failure,
  Folder,
  printed,
  until,
  WINDOWS,
} from "../testdata/helpers.ts";
import { checkRestart } from "../testdata/run_checks.ts";
import { watch, type WatchOptions } from "./mod.ts";

/** Gives the way to make a change, once the watcher waits, and to get its result. */
async function watching(dir: Folder, options: WatchOptions = {}) {
  const updates = watch({ dir: dir.root, env: {}, ...options });
  const { value: first } = await updates.next();
  async function after(change: () => unknown) {
    const next = updates.next();
    await new Promise((resolve) => setTimeout(resolve, 50));
    await change();
    return (await next).value;
  }
  return {
    first,
    after,
    [Symbol.asyncDispose]: async () => void await updates.return(),
  };
}

const CLEAN = { sanitizeOps: true, sanitizeResources: true };

Deno.test(
  "watch() yields the keys that differ, and only then",
  CLEAN,
  async () => {
    using dir = new Folder({ ".env": "A=1\nB=2\nC=$A" });
    const env = {};
    await using w = await watching(dir, { env, export: true, cache: true });
    assert.deepEqual(w.first!.changed, ["A", "B", "C"]);
    const update = await w.after(async () => {
      dir.write(".env", "# only a comment\nA=1\nB=2\nC=$A");
      await new Promise((resolve) => setTimeout(resolve, 300));
      for (let i = 0; i <= 50; i++) dir.write(".env", `A=${i}\nC=$A\nD=`);
    });
    const values = { A: "50", C: "50", D: "" };
    assert.deepEqual(update, { values, changed: ["A", "C", "D", "B"] });
    assert.deepEqual(env, values);
  },
);

Deno.test(
  "watch() follows files and folders that do not exist yet",
  CLEAN,
  async () => {
    using dir = new Folder({ ".env": "# extends: base/x.env" });
    const options = { path: [".env", "a/b/*.env"], mode: "m", onWarning() {} };
    await using w = await watching(dir, options);
    for (
      const [i, name] of [".env.local", "base/x.env", "a/b/c.env"].entries()
    ) {
      const update = await w.after(() => dir.write(name, `K${i}=1`));
      assert.deepEqual(update!.changed, [`K${i}`]);
    }
    // Under Wine, Deno itself never returns from removing a watched folder.
    const gone = await w.after(() =>
      Deno.removeSync(dir.path(WINDOWS ? "a/b/c.env" : "a"), {
        recursive: true,
      })
    );
    assert.deepEqual(gone!.changed, ["K2"]);
  },
);

Deno.test("watch() survives renames and a swap of links", {
  ...CLEAN,
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder({ "v0/.env": "A=0", "app/": "" });
  Deno.symlinkSync("v0", dir.path("data"));
  Deno.symlinkSync("../data/.env", dir.path("app/.env"));
  await using w = await watching(dir, { dir: dir.path("app") });
  for (const n of [1, 2]) {
    const swapped = await w.after(() => {
      dir.write(`v${n}/.env`, `A=${n}`);
      Deno.symlinkSync(`v${n}`, dir.path("new"));
      Deno.renameSync(dir.path("new"), dir.path("data"));
    });
    assert.deepEqual(swapped!.values, { A: `${n}` });
    const saved = await w.after(() => {
      dir.write("temporary", `A=${n}0`);
      Deno.renameSync(dir.path("temporary"), dir.path(`v${n}/.env`));
    });
    assert.deepEqual(saved!.values, { A: `${n}0` });
  }
});

Deno.test(
  "watch() keeps the last good values, and ends on an abort",
  CLEAN,
  async () => {
    using dir = new Folder({ ".env": "A=1", bad: "A=${N:?}" });
    await failure(() => watch({ path: dir.path("bad"), env: {} }).next());
    await assert.rejects(
      watch({ signal: 1 } as never).next(),
      /an AbortSignal/,
    );

    const errors: Error[] = [];
    const controller = new AbortController();
    const { signal } = controller;
    await using w = await watching(dir, {
      signal,
      onError: (e) => errors.push(e),
    });
    const update = await w.after(async () => {
      dir.write(".env", dir.read("bad"));
      await until(() => errors.length > 0);
      dir.write(".env", "A=1\nB=2");
    });
    assert.deepEqual([errors.length, update!.changed], [1, ["B"]]);
    assert.equal(await w.after(() => controller.abort()), undefined);
  },
);

Deno.test("watch() needs permission for its file alone", async () => {
  using dir = new Folder({ ".env": "A=1" });
  const code = `import { watch } from "@x/dotenv/watch";
    for await (const { values } of watch()) {
      if (values.A === "2") { console.log(2); break; }
      setTimeout(() => Deno.writeTextFileSync(".env", "A=2"), 100);
    }`;
  for (const flag of ["--allow-read=.env", "--allow-read=."]) {
    dir.write(".env", "A=1");
    assert.equal(printed(await dir.deno(code, [flag, "-W"])), 2);
  }
});

Deno.test(
  "dotenv run --watch restarts its program",
  { ignore: WINDOWS },
  () => checkRestart(CLI),
);
