// The operations that reading needs, as Deno and as `node:fs` offer them.

import type { Stats } from "node:fs";
import type { Builtins } from "./builtins.ts";
import { builtin, onDeno } from "./runtime.ts";
import { step, type Task } from "./task.ts";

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
  async: (fs: Fs, done: (error: unknown, result?: T) => void) => void,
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
    (fs, done) => fs.open(path, flags, mode, done),
  );
}

export function stat(path: string): Task<Stats> {
  return nodeStep((fs) => fs.statSync(path), (fs, done) => fs.stat(path, done));
}

export function readdir(path: string): Task<string[]> {
  return nodeStep(
    (fs) => fs.readdirSync(path),
    (fs, done) => fs.readdir(path, done),
  );
}

export function nodeFile(fd: number): OpenFile {
  return {
    read: (buffer) =>
      nodeStep(
        (fs) => fs.readSync(fd, buffer, 0, buffer.length, null),
        (fs, done) => fs.read(fd, buffer, 0, buffer.length, null, done),
      ),
    isPipe: () => builtin("node:fs").fstatSync(fd).isFIFO(),
    close: () => builtin("node:fs").closeSync(fd),
  };
}

export const fileSystem: FileSystem = onDeno
  ? {
    *open(path) {
      const file = yield* step(
        () => Deno.openSync(path),
        () => Deno.open(path),
      );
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
    },
    *info(path) {
      const info = yield* step(
        () => Deno.statSync(path),
        () => Deno.stat(path),
      );
      return infoOf(info.isDirectory, info.isFifo, info);
    },
    *list(path) {
      const entries = yield* step(
        () => Array.from(Deno.readDirSync(path)),
        () => Array.fromAsync(Deno.readDir(path)),
      );
      return entries.map(({ name }) => name);
    },
  }
  : {
    *open(path) {
      return nodeFile(yield* open(path, "r"));
    },
    *info(path) {
      const info = yield* stat(path);
      return infoOf(info.isDirectory(), info.isFIFO(), info);
    },
    list: readdir,
  };

function infoOf(
  isDirectory: boolean,
  isPipe: boolean | null,
  { dev, ino, birthtime }: Deno.FileInfo | Stats,
): FileInfo {
  const pipeId = isPipe ? `${dev} ${ino} ${birthtime?.getTime()}` : undefined;
  return { isDirectory, pipeId };
}
