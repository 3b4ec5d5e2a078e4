// Reading files on any host, with a size limit and errors that name the cause.

import { DotenvError, MAX_SIZE, tooLarge } from "../syntax/diagnostics.ts";
import {
  type FileInfo,
  fileSystem,
  nodeFile,
  open,
  type OpenFile,
} from "./file_system.ts";
import {
  builtin,
  codeOf,
  hasFiles,
  isMissing,
  isRefusal,
  mayRead,
  onDenoBefore,
} from "./runtime.ts";
import { runSync, sleep, type Task } from "./task.ts";

const MIDDLING = 512 * 1024;

/** What each pipe last gave, since it may be written only once. */
const pipes = new Map<string | undefined, Uint8Array>();

/** Is told of a path, and of the bytes or the names that it held, if any. */
export type OnRead = (path: string, contents?: Uint8Array | string[]) => void;

/** Reads the bytes at a path, or returns `undefined` if it is missing or a directory. */
export function* readFile(
  path: string,
  onRead?: OnRead,
): Task<Uint8Array | undefined> {
  if (!hasFiles()) return;
  let bytes: Uint8Array | undefined;
  try {
    const info = yield* infoIfKnown(path);
    if (info?.isDirectory) return;
    bytes = info && info.size === undefined
      ? yield* readStream(path, info)
      : yield* readWhole(path, info?.size);
    return bytes;
  } catch (error) {
    if (isMissing(error) || codeOf(error) === "EISDIR") return;
    throw fileError("read", path, error);
  } finally {
    onRead?.(path, bytes);
  }
}

/** Reads an ordinary file of up to `limit` bytes, and nothing else, so that it never prompts or waits. */
export function* readIfOrdinary(
  path: string,
  limit = Infinity,
): Task<Uint8Array | undefined> {
  // A pipe has no size.
  const size = mayRead(path) && (yield* infoIfKnown(path))?.size;
  if (size && size <= limit) return yield* readFile(path);
}

/**
 * Returns the kind and size of a file, or nothing if the host does not tell.
 * That proves no file missing: some hosts, and the stubs of a test, show a file
 * only to the call that reads it whole.
 */
export function* infoIfKnown(path: string): Task<FileInfo | undefined> {
  try {
    return yield* fileSystem.info(path);
  } catch (error) {
    if (isRefusal(error)) throw error;
  }
}

function* readWhole(path: string, size = 0): Task<Uint8Array> {
  if (size > MAX_SIZE) throw tooLarge(path);
  const bytes = yield* fileSystem.readWhole(path);
  if (bytes.length > MAX_SIZE) throw tooLarge(path);
  return bytes;
}

/** Reads a pipe or a device, which has no size and may never end. */
function* readStream(path: string, { pipeId }: FileInfo): Task<Uint8Array> {
  const last = pipes.get(pipeId);
  const bytes = last
    ? yield* readPipeAgain(path, last)
    : yield* readAll(yield* fileSystem.open(path), path);
  // Asked again: where a system keeps no time of birth, a write changes the id.
  const id = pipeId && (yield* infoIfKnown(path))?.pipeId;
  if (id) pipes.set(id, bytes);
  return bytes;
}

export function* readAll(file: OpenFile, path: string): Task<Uint8Array> {
  let buffer: Uint8Array = new Uint8Array(16 * 1024);
  let size = 0;
  try {
    for (let count; (count = yield* file.read(buffer.subarray(size)));) {
      size += count;
      if (size === buffer.length) buffer = enlarged(buffer, path);
    }
  } finally {
    // At once: what a pipe's next writer sends before this is lost.
    file.close();
  }
  return buffer.subarray(0, size);
}

/**
 * Copies a full buffer into a much larger one, or throws if it is over the size
 * limit. The steps are large since pages that are never written cost nothing,
 * but each copy does.
 */
function enlarged(full: Uint8Array, path: string): Uint8Array {
  if (full.length > MAX_SIZE) throw tooLarge(path);
  const larger = new Uint8Array(
    full.length < MIDDLING ? MIDDLING : MAX_SIZE + 1,
  );
  larger.set(full);
  return larger;
}

/** Reads a pipe that was read before. Returns what a waiting writer has, or else the same again. */
function* readPipeAgain(path: string, last: Uint8Array): Task<Uint8Array> {
  // Before 2.5, Deno cannot open a pipe without waiting for a writer.
  if (onDenoBefore("2.5")) return last;
  const file = nodeFile(
    yield* open(path, builtin("node:fs").constants.O_NONBLOCK),
  );
  function* read(buffer: Uint8Array): Task<number | null> {
    for (;; yield* sleep(5)) {
      try {
        return runSync(file.read(buffer));
      } catch (error) {
        if (codeOf(error) !== "EAGAIN") throw error;
      }
    }
  }
  const bytes = yield* readAll({ ...file, read }, path);
  return bytes.length > 0 ? bytes : last;
}

/** Returns the kind and size of what is at a path, or nothing if the path is missing. */
export function* infoAt(path: string): Task<FileInfo | undefined> {
  try {
    if (hasFiles()) return yield* fileSystem.info(path);
  } catch (error) {
    if (!isMissing(error)) throw fileError("read", path, error);
  }
}

/** Returns the names in a folder; none if it is missing. */
export function* listFolder(path: string): Task<string[]> {
  try {
    return hasFiles() ? yield* fileSystem.list(path) : [];
  } catch (error) {
    if (isMissing(error)) return [];
    throw fileError("read", path, error);
  }
}

export function fileError(
  action: "read" | "write",
  path: string,
  error: unknown,
): unknown {
  if (error instanceof DotenvError || isRefusal(error)) return error;
  const what = `cannot ${action} it (${(error as Error).message}); ` +
    "check the path, and the permissions of the file and its folder";
  const code = action === "read" ? "unreadable" : "unwritable";
  return Object.assign(new DotenvError(code, what, { path }), { cause: error });
}
