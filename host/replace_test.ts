import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { Folder, utf8, WINDOWS } from "../testdata/helpers.ts";
import { lock, unlock } from "./lock.ts";
import { recover } from "./overwrite.ts";
import { replaceFile } from "./replace.ts";
import { done, runSync, type Task } from "./task.ts";

function append(dir: Folder, line: string) {
  return replaceFile(
    dir.path(".env"),
    (old) => done(utf8(new TextDecoder().decode(old) + line)),
  );
}

/** Makes each claim look dead, and gives their number. */
function ageClaims(dir: Folder): number {
  const folder = dir.path(".env.lock");
  const claims = existsSync(folder) ? readdirSync(folder) : [];
  for (const name of claims) Deno.utimeSync(`${folder}/${name}`, 0, 0);
  return claims.length;
}

/** Runs a task, with a pause before the step of this number. Gives `false` if it has fewer. */
function runWithPause(
  task: Task<void>,
  pauseAt: number,
  pause: () => void,
): boolean {
  let steps = 0;
  const next = task.next.bind(task);
  task.next = (result?: unknown) => {
    const state = next(result);
    if (!state.done && steps++ === pauseAt) pause();
    return state;
  };
  runSync(task);
  return steps > pauseAt;
}

Deno.test("a writer may be taken for dead at any step", {
  ignore: WINDOWS,
}, () => {
  let taken = 0;
  for (let at = 0;; at++) {
    using dir = new Folder({ ".env": "A=1\n" });
    const paused = runWithPause(append(dir, "SLOW=1\n"), at, () => {
      taken += ageClaims(dir);
      runSync(append(dir, "NEXT=1\n"));
    });
    if (!paused) break;
    const lines = dir.read(".env").trim().split("\n").sort();
    assert.deepEqual(lines, ["A=1", "NEXT=1", "SLOW=1"], `step ${at}`);
    assert.deepEqual(readdirSync(dir.root), [".env"], `step ${at}`);
  }
  assert.ok(taken >= 10, `only ${taken} writers lost their lock`);
});

Deno.test("a writer that lost its lock takes back no write of the next", {
  ignore: WINDOWS,
}, () => {
  const half = "A=111=2\n";
  using dir = new Folder({ ".env": half });
  const claim = runSync(lock(dir.path(".env"), 2000));
  Deno.removeSync(claim.path);
  dir.write(".env.lock/claim-2000-a", "");
  dir.write(".env.lock/claim-2000-a.old", "A=1\nB=2\n");
  dir.write(".env.lock/claim-2000-a.new", "A=11111\nB=2\n");
  assert.throws(() => runSync(recover(claim, dir.path(".env"))), {
    code: "ENOENT",
  });
  runSync(unlock(claim));
  assert.equal(dir.read(".env"), half);
  assert.equal(readdirSync(claim.folder).length, 3);
});

Deno.test("a writer that lost its lock does not trust half a write", {
  ignore: WINDOWS,
}, () => {
  let taken = 0;
  for (let at = 0;; at++) {
    using dir = new Folder({
      ".env": "B=2\nB=2\n",
      ".env.lock/claim-2000-a.old": "A=1\nB=2\n",
      ".env.lock/claim-2000-a.new": "B=2\n",
    });
    const seen = new Set();
    const look = replaceFile(dir.path(".env"), (old) => {
      seen.add(new TextDecoder().decode(old));
      return done(undefined);
    });
    const paused = runWithPause(look, at, () => {
      const folder = dir.path(".env.lock");
      for (const name of readdirSync(folder)) {
        if (name.includes(".")) continue;
        Deno.removeSync(`${folder}/${name}`);
        taken++;
      }
    });
    if (!paused) break;
    assert.deepEqual([...seen], ["A=1\nB=2\n"], `step ${at}`);
  }
  assert.ok(taken >= 10, `only ${taken} writers lost their lock`);
});
