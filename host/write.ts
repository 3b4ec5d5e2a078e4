// The operations of `node:fs` that only a writer needs.

import type { Stats } from "node:fs";
import { fileSystem, nodeStep, open } from "./file_system.ts";
import { fileError, readAll } from "./read.ts";
import {
  builtin,
  codeOf,
  host,
  isMissing,
  isRefusal,
  mayRead,
} from "./runtime.ts";
import { sleep, type Task } from "./task.ts";

export const mkdir = (path: string): Task<unknown> =>
  nodeStep((fs) => fs.mkdirSync(path), (fs, done) => fs.mkdir(path, done));

export const rmdir = (path: string): Task<void> =>
  nodeStep((fs) => fs.rmdirSync(path), (fs, done) => fs.rmdir(path, done));

export const unlink = (path: string): Task<void> =>
  nodeStep((fs) => fs.unlinkSync(path), (fs, done) => fs.unlink(path, done));

export const rename = (from: string, to: string): Task<void> =>
  nodeStep(
    (fs) => fs.renameSync(from, to),
    (fs, done) => fs.rename(from, to, done),
  );

export const realpath = (path: string): Task<string> =>
  nodeStep(
    (fs) => fs.realpathSync(path),
    (fs, done) => fs.realpath(path, done),
  );

export const readlink = (path: string): Task<string> =>
  nodeStep(
    (fs) => fs.readlinkSync(path),
    (fs, done) => fs.readlink(path, done),
  );

export const chmod = (path: string, mode: number): Task<void> =>
  nodeStep(
    (fs) => fs.chmodSync(path, mode),
    (fs, done) => fs.chmod(path, mode, done),
  );

export const chown = (path: string, uid: number, gid: number): Task<void> =>
  nodeStep(
    (fs) => fs.chownSync(path, uid, gid),
    (fs, done) => fs.chown(path, uid, gid, done),
  );

export const ftruncate = (fd: number, length: number): Task<void> =>
  nodeStep(
    (fs) => fs.ftruncateSync(fd, length),
    (fs, done) => fs.ftruncate(fd, length, done),
  );

export const fchmod = (fd: number, mode: number): Task<void> =>
  nodeStep(
    (fs) => fs.fchmodSync(fd, mode),
    (fs, done) => fs.fchmod(fd, mode, done),
  );

export const fchown = (fd: number, uid: number, gid: number): Task<void> =>
  nodeStep(
    (fs) => fs.fchownSync(fd, uid, gid),
    (fs, done) => fs.fchown(fd, uid, gid, done),
  );

export const fstat = (fd: number): Task<Stats> =>
  nodeStep((fs) => fs.fstatSync(fd), (fs, done) => fs.fstat(fd, done));

export const fsync = (fd: number): Task<void> =>
  nodeStep((fs) => fs.fsyncSync(fd), (fs, done) => fs.fsync(fd, done));

/** Writes all of the bytes, from the start of the file. */
export function* writeAll(fd: number, bytes: Uint8Array): Task<void> {
  for (let at = 0; at < bytes.length;) {
    at += yield* nodeStep<number>(
      (fs) => fs.writeSync(fd, bytes, at, bytes.length - at, at),
      (fs, done) => fs.write(fd, bytes, at, bytes.length - at, at, done),
    );
  }
}

/** Makes a new name in a folder survive a power cut, where that can be done. */
export function* flush(folder: string): Task<void> {
  if (host.windows || !mayRead(folder)) return;
  const fd = yield* tolerate(open(folder, "r"));
  if (fd === undefined) return;
  yield* tolerate(fsync(fd));
  builtin("node:fs").closeSync(fd);
}

/** Runs a task that may fail with this code, or with no code in any way. */
export function* tolerate<T>(
  task: Task<T>,
  code?: string,
): Task<T | undefined> {
  try {
    return yield* task;
  } catch (error) {
    if (isRefusal(error) || (code && codeOf(error) !== code)) throw error;
  }
}

/** What Windows says while a file is open elsewhere, or a folder is being removed. */
const PASSING = ["EPERM", "EBUSY", "EACCES"];

/** Runs a task, and repeats for up to 3 s each step that fails in such a way. */
export function* patiently<T>(task: Task<T>): Task<T> {
  let state = task.next();
  for (let since = performance.now(); !state.done;) {
    let result;
    try {
      result = { value: yield state.value };
    } catch (error) {
      if (
        PASSING.includes(codeOf(error)!) && performance.now() - since < 3000
      ) {
        yield* sleep(5 + Math.random() * 20);
        continue;
      }
      state = task.throw(error);
    }
    if (result) state = task.next(result.value);
    since = performance.now();
  }
  return state.value;
}

/**
 * Reads a file that is to be written back, or returns nothing if it is missing.
 * Unlike `readFile`, it opens the file and reads it in parts, which goes past a
 * test's stub of the call that reads a file whole.
 */
export function* readFromDisk(path: string): Task<Uint8Array | undefined> {
  try {
    return yield* readAll(yield* fileSystem.open(path), path);
  } catch (error) {
    if (!isMissing(error)) throw fileError("read", path, error);
  }
}
