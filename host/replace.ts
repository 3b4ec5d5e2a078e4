// Replacing a file's contents so that it is always whole: old, or new.

import type { Stats } from "node:fs";
import { DotenvError } from "../syntax/diagnostics.ts";
import { stat } from "./file_system.ts";
import { type Claim, isAway, lock, locked, unlock } from "./lock.ts";
import { overwrite, recover } from "./overwrite.ts";
import { fileError } from "./read.ts";
import { builtin, codeOf, host } from "./runtime.ts";
import type { Task } from "./task.ts";
import {
  chmod,
  chown,
  fchmod,
  fchown,
  flush,
  fstat,
  fsync,
  patiently,
  readFromDisk,
  readlink,
  realpath,
  rename,
  tolerate,
  writeAll,
} from "./write.ts";

/** How long a killed writer can hold up the next, in milliseconds. */
const FIRST_LEASE = 2000;
const LAST_LEASE = FIRST_LEASE * 2 ** 8;

/** What `rename` says of a file that is mounted by itself. */
const FIXED = ["EBUSY", "EXDEV"];

/** Gives the new bytes for the old (none if the file is new), or none to keep them. */
export type Change = (
  old: Uint8Array | undefined,
) => Task<Uint8Array | undefined>;

/** Changes a file under its lock. `change` may be run more than once. */
export function replaceFile(path: string, change: Change): Task<void> {
  const task = replace(path, change);
  return host.windows ? patiently(task) : task;
}

function* replace(path: string, change: Change): Task<void> {
  const target = yield* writing(path, followLinks(path));
  // A writer that was taken for dead asks for longer the next time.
  for (let lease = FIRST_LEASE; lease <= LAST_LEASE; lease *= 2) {
    const claim = yield* writing(path, lock(target, lease));
    try {
      const old = yield* writing(path, tolerate(stat(target), "ENOENT"));
      if (old && !old.isFile()) {
        const what =
          "this is not a regular file, so it cannot be edited; name one that is";
        throw new DotenvError("unwritable", what, { path });
      }
      if (old && (yield* losesLock(path, recover(claim, target)))) continue;
      const bytes = yield* change(old && (yield* readFromDisk(path)));
      if (!bytes) return;
      if (!(yield* losesLock(path, commit(claim, bytes, target, old)))) return;
    } finally {
      yield* unlock(claim);
    }
  }
  throw locked(
    path,
    "something keeps deleting the lock; stop it, and try again",
  );
}

function* writing<T>(path: string, task: Task<T>): Task<T> {
  try {
    return yield* task;
  } catch (error) {
    throw fileError("write", path, error);
  }
}

/** Runs a step under the lock. Gives `true` if another writer got in its way. */
function* losesLock(path: string, step: Task<void>): Task<boolean> {
  try {
    yield* step;
    return false;
  } catch (error) {
    if (codeOf(error) === "ENOENT") return true;
    throw fileError("write", path, error);
  }
}

/** Returns where a path leads, even if it is a link to a file that is yet to be made. */
function* followLinks(path: string): Task<string> {
  const real = yield* tolerate(realpath(path), "ENOENT");
  if (real) return real;
  const link = yield* tolerate(readlink(path));
  if (!link) return path;
  const { dirname, resolve } = builtin("node:path");
  const folder = yield* realpath(dirname(path));
  return yield* followLinks(resolve(folder, link));
}

/**
 * Puts the new bytes in the file, by a rename where it can, and otherwise in
 * place. Fails with `ENOENT` if the lock was lost, and then nothing was
 * changed.
 */
function* commit(
  claim: Claim,
  bytes: Uint8Array,
  target: string,
  old: Stats | undefined,
): Task<void> {
  const isMoved = !isAway(claim, target) &&
    (yield* moveIntoPlace(claim, bytes, target, old));
  if (!isMoved) yield* overwrite(claim, bytes, target);
}

/**
 * Writes the bytes to the claim, and renames that over the file. Returns
 * `false` if the file is mounted by itself, and so cannot be replaced.
 */
function* moveIntoPlace(
  claim: Claim,
  bytes: Uint8Array,
  target: string,
  old: Stats | undefined,
): Task<boolean> {
  yield* writeAll(claim.fd, bytes);
  try {
    if (old && !host.windows) yield* copyAccess(old, claim);
    yield* fsync(claim.fd);
    yield* rename(claim.path, target);
  } catch (error) {
    if (old && FIXED.includes(codeOf(error)!)) return false;
    throw error;
  }
  yield* flush(builtin("node:path").dirname(target));
  return true;
}

function* copyAccess(old: Stats, { fd, path }: Claim): Task<void> {
  // Deno 2.2 can do these only by path.
  const byPath = !builtin("node:fs").fchmod;
  // Only root can give a file away, but others may still keep its group.
  for (const uid of [(yield* fstat(fd)).uid, old.uid]) {
    yield* tolerate(
      byPath ? chown(path, uid, old.gid) : fchown(fd, uid, old.gid),
    );
  }
  const mode = old.mode & 0o7777;
  yield* byPath ? chmod(path, mode) : fchmod(fd, mode);
}
