// Writing in place, for a file that cannot be replaced. First the lock's folder
// gets a copy of the old contents, and then one of the new. With both, the next
// writer can tell a write that was cut short from an edit made since.
//
// The first copy ends in `.old`. The next write restores it before its own
// change; if the file was edited in between, that write fails and names the copy.
// Where the file's folder cannot be written, the lock is `dotenv-*.lock` in the
// temporary folder.

import { DotenvError } from "../syntax/diagnostics.ts";
import { open, readdir, stat } from "./file_system.ts";
import type { Claim } from "./lock.ts";
import { builtin } from "./runtime.ts";
import type { Task } from "./task.ts";
import {
  flush,
  fstat,
  fsync,
  ftruncate,
  readFromDisk,
  tolerate,
  unlink,
  writeAll,
} from "./write.ts";

/**
 * Writes new bytes over a file in place, after saving copies of the old and the
 * new. Fails with `ENOENT` if the lock was lost, and then nothing was changed.
 */
export function* overwrite(
  claim: Claim,
  bytes: Uint8Array,
  target: string,
): Task<void> {
  const old = (yield* readFromDisk(target))!;
  const copy = claim.path;
  const fd = yield* open(target, "r+");
  let whole = true;
  try {
    yield* save(`${copy}.old`, "wx", old);
    yield* save(`${copy}.new`, "wx", bytes);
    yield* flush(claim.folder);
    // That may have been slow: renew the lease, and see that it is still ours.
    yield* writeAll(claim.fd, new Uint8Array(1));
    yield* stat(claim.path);
    try {
      yield* fill(fd, bytes);
    } catch (error) {
      yield* tolerate(fill(fd, old));
      const now = yield* tolerate(readFromDisk(target));
      whole = !!now && fitsBetween(now, old, old);
      throw whole ? error : damaged(target, copy);
    }
  } finally {
    builtin("node:fs").closeSync(fd);
    if (whole) yield* discard(copy);
  }
}

/** Takes back what a killed writer left half done. Fails with `ENOENT` if the lock was lost. */
export function* recover(claim: Claim, target: string): Task<void> {
  const { folder, fd } = claim;
  for (const name of yield* readdir(folder)) {
    if (!/^claim-[\w-]+\.old$/.test(name)) continue;
    const copy = `${folder}/${name.slice(0, -".old".length)}`;
    // Anyone could have put it there, if the folder is a temporary one.
    const { uid } = yield* stat(`${copy}.old`);
    if (uid !== (yield* fstat(fd)).uid) continue;
    const old = (yield* readFromDisk(`${copy}.old`))!;
    const meant = yield* readFromDisk(`${copy}.new`);
    const now = (yield* readFromDisk(target))!;
    // If the lock was lost, the copies may be those of a writer that is alive.
    yield* stat(claim.path);
    if (meant && !fitsBetween(now, meant, meant)) {
      if (!fitsBetween(now, old, meant)) throw damaged(target, copy);
      yield* save(target, "r+", old);
    }
    yield* discard(copy);
  }
}

/** Whether writing one text over another could have left these bytes. */
function fitsBetween(now: Uint8Array, a: Uint8Array, b: Uint8Array): boolean {
  return now.length >= Math.min(a.length, b.length) &&
    now.every((byte, at) => byte === a[at] || byte === b[at]);
}

function damaged(path: string, copy: string): DotenvError {
  const what =
    `a write to it was cut short, and its old text is in ${copy}.old; ` +
    "copy back what is missing, and then delete that folder";
  return new DotenvError("unwritable", what, { path });
}

function* save(path: string, flags: string, bytes: Uint8Array): Task<void> {
  const fd = yield* open(path, flags);
  try {
    yield* fill(fd, bytes);
  } finally {
    builtin("node:fs").closeSync(fd);
  }
}

function* fill(fd: number, bytes: Uint8Array): Task<void> {
  yield* writeAll(fd, bytes);
  yield* ftruncate(fd, bytes.length);
  yield* fsync(fd);
}

function* discard(copy: string): Task<void> {
  yield* tolerate(unlink(`${copy}.new`));
  yield* tolerate(unlink(`${copy}.old`));
}
