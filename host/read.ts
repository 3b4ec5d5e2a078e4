// Reading files on any host, with a size limit and errors that name the cause.

import { DotenvError, MAX_SIZE, tooLarge } from "../syntax/diagnostics.ts";
import { fileSystem, type OpenFile } from "./file_system.ts";
import { host } from "./runtime.ts";
import type { Task } from "./task.ts";

const MIDDLING = 512 * 1024;

/** The bytes at a path, or nothing if it is missing or a directory. */
export function* readFile(path: string): Task<Uint8Array | undefined> {
  if (!host.hasFiles) return;
  try {
    return yield* readAll(yield* fileSystem.open(path), path);
  } catch (error) {
    if (isMissing(error) || codeOf(error) === "EISDIR") return;
    // Windows refuses to open a directory as it refuses a locked file.
    if (host.windows && (yield* kindOf(path)) === "directory") return;
    throw fileError("read", path, error);
  }
}

/** The size is never asked for: a pipe has none, and may never end. */
function* readAll(file: OpenFile, path: string): Task<Uint8Array> {
  try {
    let buffer = new Uint8Array(16 * 1024);
    for (let size = 0;;) {
      const count = yield* file.read(buffer.subarray(size));
      if (!count) return buffer.subarray(0, size);
      size += count;
      if (size > MAX_SIZE) throw tooLarge(path);
      if (size === buffer.length) {
        // Pages that are never written cost nothing, but each copy does.
        const larger = new Uint8Array(
          size < MIDDLING ? MIDDLING : MAX_SIZE + 1,
        );
        larger.set(buffer);
        buffer = larger;
      }
    }
  } finally {
    file.close();
  }
}

export function* kindOf(
  path: string,
): Task<"file" | "directory" | undefined> {
  if (!host.hasFiles) return;
  try {
    // Not isFile: secret managers mount .env as a named pipe.
    return (yield* fileSystem.isDirectory(path)) ? "directory" : "file";
  } catch (error) {
    if (!isMissing(error)) throw fileError("read", path, error);
  }
}

/** The names in a folder; none if it is missing. */
export function* listFolder(path: string): Task<string[]> {
  try {
    return host.hasFiles ? yield* fileSystem.list(path) : [];
  } catch (error) {
    if (isMissing(error)) return [];
    throw fileError("read", path, error);
  }
}

export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string }).code;
}

export function isMissing(error: unknown): boolean {
  return ["ENOENT", "ENOTDIR", "ENAMETOOLONG"].includes(codeOf(error)!);
}

/** The runtime's own refusal, which says what flag to add, is left as it is. */
export function isRefusal(error: unknown): boolean {
  return (error as Error).name === "NotCapable" ||
    codeOf(error) === "ERR_ACCESS_DENIED";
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
