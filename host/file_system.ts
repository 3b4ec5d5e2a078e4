// The operations that reading needs, as Deno and as `node:fs` offer them.

import type { Stats } from "node:fs";
import type { Builtins } from "./builtins.ts";
import { builtin, onDeno } from "./runtime.ts";
import { step, type Task } from "./task.ts";

export interface OpenFile {
  /** Fills some of the buffer; gives the count, or 0 at the end. */
  read(buffer: Uint8Array): Task<number | null>;
  close(): void;
}

interface FileSystem {
  open(path: string): Task<OpenFile>;
  isDirectory(path: string): Task<boolean>;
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
        close: () => file.close(),
      };
    },
    *isDirectory(path) {
      const info = step(() => Deno.statSync(path), () => Deno.stat(path));
      return (yield* info).isDirectory;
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
    *isDirectory(path) {
      return (yield* stat(path)).isDirectory();
    },
    list: readdir,
  };
