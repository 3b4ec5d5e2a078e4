// The operations that reading needs, as Deno and as `node:fs` offer them.

import type { Stats } from "node:fs";
import { DotenvError } from "../syntax/diagnostics.ts";
import type { Builtins } from "./builtins.ts";
import { builtin, codeOf, isRefusal, onDeno } from "./runtime.ts";
import { done, step, type Task } from "./task.ts";

export interface OpenFile {
  /** Fills some of the buffer; gives the count, or 0 at the end. */
  read(buffer: Uint8Array): Task<number | null>;
  isPipe(): boolean;
  close(): void;
}

export interface FileInfo {
  isDirectory: boolean;
  /** Set for a pipe, and the same by whichever path it is reached. */
  pipeId: string | undefined;
}

interface FileSystem {
  open(path: string): Task<OpenFile>;
  info(path: string): Task<FileInfo>;
  /** The names in a folder. */
  list(path: string): Task<string[]>;
}

type Fs = Builtins["node:fs"];

/** An operation of `node:fs`, in its blocking and its callback form. */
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
    isPipe: () => builtin("node:fs").fstatSync(fd).isFIFO(),
    close: () => builtin("node:fs").closeSync(fd),
  };
}

const ON_NODE: FileSystem = {
  *open(path) {
    return nodeFile(yield* open(path, "r"));
  },
  *info(path) {
    const info = yield* stat(path);
    return infoOf(info.isDirectory(), info.isFIFO(), info);
  },
  list: readdir,
};

const ON_DENO: FileSystem = {
  open: (path) =>
    step(
      () => openSyncOnDeno(path),
      () =>
        Deno.open
          ? Deno.open(path).then(denoFile)
          : Deno.readFile(path).then(fileInMemory),
    ),
  *info(path) {
    const info = yield* step(
      () => callSync(Deno.statSync, path),
      () => Deno.stat(path),
    );
    return infoOf(info.isDirectory, info.isFifo, info);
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

function denoFile(file: Deno.FsFile): OpenFile {
  return {
    read: (buffer) =>
      step(() => file.readSync(buffer), () => file.read(buffer)),
    // Only a pipe cannot seek, and a first stat costs ten times as much.
    isPipe() {
      try {
        return file.seekSync(0, Deno.SeekMode.Current) < 0;
      } catch {
        return true;
      }
    },
    close: () => file.close(),
  };
}

/** Opening is better, since it bounds the size. But some edge hosts can only read a whole file. */
function openSyncOnDeno(path: string): OpenFile {
  try {
    if (Deno.openSync) return denoFile(Deno.openSync(path));
  } catch (error) {
    if (isRefusal(error) || codeOf(error) === "ENOENT") throw error;
  }
  return fileInMemory(callSync(Deno.readFileSync, path));
}

/** A synchronous call to Deno, which an edge host may lack, or allow only during start-up. */
function callSync<T>(call: ((path: string) => T) | undefined, path: string): T {
  // To a host with no such call, every file is missing.
  if (!call) throw Object.assign(new Error("no such file"), { code: "ENOENT" });
  try {
    return call(path);
  } catch (error) {
    const isAboutFile = codeOf(error) !== undefined || isRefusal(error) ||
      error instanceof TypeError;
    if (isAboutFile) throw error;
    const what = "this runtime cannot read a file synchronously here; " +
      'use "await load()"';
    throw new DotenvError("unsupported", what, { path });
  }
}

/** Whether it is the error of `callSync`, which tells nothing of the file itself. */
export function isBlockedRead({ code, path }: DotenvError): boolean {
  return code === "unsupported" && path !== undefined;
}

function fileInMemory(bytes: Uint8Array): OpenFile {
  let rest = bytes;
  return {
    read(buffer) {
      const part = rest.subarray(0, buffer.length);
      buffer.set(part);
      rest = rest.subarray(part.length);
      return done(part.length);
    },
    isPipe: () => false,
    close() {},
  };
}

function infoOf(
  isDirectory: boolean,
  isPipe: boolean | null,
  { dev, ino, birthtime }: Deno.FileInfo | Stats,
): FileInfo {
  const pipeId = isPipe ? `${dev} ${ino} ${birthtime?.getTime()}` : undefined;
  return { isDirectory, pipeId };
}
