// One writer at a time, on any runtime, with no lock that outlives its owner.
//
// The lock on FILE is the folder FILE.lock. A writer makes a claim, which is a
// file in that folder, and holds the lock if it then finds no other claim. The
// claim is also where the new contents are written, so one rename both commits
// and unlocks. That makes it safe to delete a claim that seems dead: if its
// writer was only slow, the rename fails, and it starts again. A claim seems dead
// after about two seconds.

import { DotenvError } from "../syntax/diagnostics.ts";
import { open, readdir, stat } from "./file_system.ts";
import { builtin, codeOf, isMissing, isRefusal, mayRead } from "./runtime.ts";
import { sleep, type Task } from "./task.ts";
import { mkdir, rmdir, tolerate, unlink } from "./write.ts";

/** Matches a claim's name, which holds its lease: after how many milliseconds it is dead. */
const CLAIM = /^claim-(\d+)-[a-z\d]+$/;

/** How long to wait for a lock that does not change hands, in milliseconds. */
const LONGEST_WAIT = 10_000;

export interface Claim {
  folder: string;
  path: string;
  fd: number;
}

/** Whether the lock is not beside the file, so that the claim cannot take its place. */
export function isAway({ folder }: Claim, target: string): boolean {
  return folder !== `${target}.lock`;
}

/** Waits until the file at `target` is ours to replace. */
export function* lock(target: string, lease: number): Task<Claim> {
  let holders = "";
  let since = performance.now();
  for (let patience = 2;; patience = Math.min(patience * 2, 64)) {
    const folder = yield* makeFolder(target);
    // Whoever unlocks removes the folder, perhaps from under us.
    const info = yield* tolerate(stat(folder), "ENOENT");
    if (info && !info.isDirectory()) {
      throw locked(target, `${folder} is a file; rename it, or delete it`);
    }
    const live = yield* tolerate(liveClaims(folder), "ENOENT");
    const claim = live?.length === 0 &&
      (yield* tolerate(tryLock(folder, lease), "ENOENT"));
    if (claim) return claim;
    if (live?.length && live.join() !== holders) {
      // The lock has changed hands, so its writers are alive.
      holders = live.join();
      since = performance.now();
    } else if (performance.now() - since > LONGEST_WAIT) {
      const why =
        "has not been free for 10 s; if no writer is running, delete it";
      throw locked(target, `${folder} ${why}`);
    }
    yield* sleep(1 + Math.random() * patience);
  }
}

export function locked(path: string, why: string): DotenvError {
  return new DotenvError("unwritable", `cannot lock it: ${why}`, { path });
}

/**
 * Makes the lock's folder if it is missing, and returns its path. A file that
 * is mounted into a folder that we cannot write has its lock among the
 * temporary files.
 */
function* makeFolder(target: string): Task<string> {
  let folder = `${target}.lock`;
  try {
    yield* tolerate(mkdir(folder), "EEXIST");
  } catch (error) {
    const file = !isRefusal(error) && (yield* tolerate(stat(target)));
    const parent = builtin("node:path").dirname(target);
    const isMounted = file &&
      (codeOf(error) === "EROFS" ||
        (mayRead(parent) && file.dev !== (yield* stat(parent)).dev));
    if (!isMounted) throw error;
    folder = `${
      builtin("node:os").tmpdir()
    }/dotenv-${file.dev}-${file.ino}.lock`;
    yield* tolerate(mkdir(folder), "EEXIST");
  }
  return folder;
}

function* tryLock(folder: string, lease: number): Task<Claim | undefined> {
  const name = `claim-${lease}-${crypto.randomUUID().replaceAll("-", "")}`;
  const path = `${folder}/${name}`;
  const claim = { folder, path, fd: yield* open(path, "wx") };
  let alone = false;
  try {
    alone = (yield* liveClaims(folder)).join() === name;
  } finally {
    if (!alone) yield* unlock(claim);
  }
  return alone ? claim : undefined;
}

/** Lets go of a claim, whether or not it was committed. */
export function* unlock({ folder, path, fd }: Claim): Task<void> {
  builtin("node:fs").closeSync(fd);
  yield* tolerate(unlink(path));
  yield* tolerate(rmdir(folder));
}

/** Returns the names of the claims in a folder, after deleting the dead ones. */
function* liveClaims(folder: string): Task<string[]> {
  const live: string[] = [];
  for (const name of yield* readdir(folder)) {
    const lease = CLAIM.exec(name)?.[1];
    if (!lease) continue;
    try {
      const { mtimeMs } = yield* stat(`${folder}/${name}`);
      if (Math.abs(Date.now() - mtimeMs) < Number(lease)) live.push(name);
      else yield* unlink(`${folder}/${name}`);
    } catch (error) {
      if (!isMissing(error)) throw error;
    }
  }
  return live;
}
