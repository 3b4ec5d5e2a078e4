// The operations that reading needs, as Deno and as `node:fs` offer them.

import type { Stats } from "node:fs";
import { DotenvError } from "../syntax/diagnostics.ts";
import type { Builtins } from "./builtins.ts";
import { builtin, codeOf, onDeno } from "./runtime.ts";
import { step, type Task } from "./task.ts";

export interface OpenFile {
  /** Fills some of the buffer, and returns the count. At the end that is 0, or on Deno `null`. */
  read(buffer: Uint8Array): Task<number | null>;
  close(): void;
}

export interface FileInfo {
  isDirectory: boolean;
  /** The size of an ordinary file, in bytes. It is unset for a pipe, a socket or a device. */
  size: number | undefined;
  /** The id of a pipe, the same by whichever path it is reached. It is unset for anything else. */
  pipeId: string | undefined;
}

interface FileSystem {
  readWhole(path: string): Task<Uint8Array>;
  open(path: string): Task<OpenFile>;
  info(path: string): Task<FileInfo>;
  /** Returns the names in a folder. */
  list(path: string): Task<string[]>;
}

type Fs = Builtins["node:fs"];

/** Does an operation of `node:fs`, given its blocking and its callback form. */
export function nodeStep<T = void>(
  sync: (fs: Fs) => T,
  async: (fs: Fs, callback: (error: unknown, result?: T) => void) => void,
): Task<T> {
  const fs = builtin("node:fs");
  return step(() => sync(fs), () =>
    new Promise((resolve, reject) => {
      async(fs, (error, result) => error ? reject(error) : resolve(result!));
    }));
}

export function open(
  path: string,
  flags: string | number,
  mode = 0o600,
): Task<number> {
  return nodeStep(
    (fs) => fs.openSync(path, flags, mode),
    (fs, callback) => fs.open(path, flags, mode, callback),
  );
}

export function stat(path: string): Task<Stats> {
  return nodeStep(
    (fs) => fs.statSync(path),
    (fs, callback) => fs.stat(path, callback),
  );
}

export function readdir(path: string): Task<string[]> {
  return nodeStep(
    (fs) => fs.readdirSync(path),
    (fs, callback) => fs.readdir(path, callback),
  );
}

export function nodeFile(fd: number): OpenFile {
  return {
    read: (buffer) =>
      nodeStep(
        (fs) => fs.readSync(fd, buffer, 0, buffer.length, null),
        (fs, callback) => fs.read(fd, buffer, 0, buffer.length, null, callback),
      ),
    close: () => builtin("node:fs").closeSync(fd),
  };
}

const ON_NODE: FileSystem = {
  *readWhole(path) {
    const data = yield* nodeStep<Uint8Array | string>(
      (fs) => fs.readFileSync(path),
      (fs, callback) => fs.readFile(path, callback),
    );
    // A test's stub gives text, since that is what other loaders ask for.
    return typeof data === "string"
      ? new TextEncoder().encode(data)
      : new Uint8Array(data.buffer, data.byteOffset, data.length);
  },
  *open(path) {
    return nodeFile(yield* open(path, "r"));
  },
  *info(path) {
    const info = yield* stat(path);
    return {
      isDirectory: info.isDirectory(),
      size: info.isFile() ? info.size : undefined,
      pipeId: info.isFIFO() ? idOf(info) : undefined,
    };
  },
  list: readdir,
};

const ON_DENO: FileSystem = {
  readWhole: (path) =>
    step(() => callSync(Deno.readFileSync, path), () => Deno.readFile(path)),
  *open(path) {
    const file = yield* step(() => Deno.openSync(path), () => Deno.open(path));
    return {
      read: (buffer) =>
        step(() => file.readSync(buffer), () => file.read(buffer)),
      close: () => file.close(),
    };
  },
  *info(path) {
    const info = yield* step(
      () => callSync(Deno.statSync, path),
      () => Deno.stat(path),
    );
    return {
      isDirectory: info.isDirectory,
      size: info.isFile ? info.size : undefined,
      pipeId: info.isFifo ? idOf(info) : undefined,
    };
  },
  *list(path) {
    const entries = yield* step(
      () => Array.from(callSync(Deno.readDirSync, path)),
      () => Array.fromAsync(Deno.readDir(path)),
    );
    return entries.map(({ name }) => name);
  },
};

export const fileSystem: FileSystem = onDeno ? ON_DENO : ON_NODE;

/** Makes a synchronous call to Deno, which an edge host may lack, or allow only during start-up. */
function callSync<T>(call: ((path: string) => T) | undefined, path: string): T {
  // To a host with no such call, every file is missing.
  if (!call) throw Object.assign(new Error("no such file"), { code: "ENOENT" });
  try {
    return call(path);
  } catch (error) {
    // Supabase refuses in this way. The system's own refusal has a code.
    const isBlocked = (error as Error).name === "PermissionDenied" &&
      codeOf(error) === undefined;
    if (!isBlocked) throw error;
    const what = "this runtime cannot read a file synchronously here; " +
      'use "await load()"';
    throw new DotenvError("unsupported", what, { path });
  }
}

/** Whether it is the error of `callSync`, which tells nothing of the file itself. */
export function isBlockedRead({ code, path }: DotenvError): boolean {
  return code === "unsupported" && path !== undefined;
}

function idOf({ dev, ino, birthtime }: Deno.FileInfo | Stats): string {
  return `${dev} ${ino} ${birthtime?.getTime()}`;
}
