// What the loader needs from Deno, Node or Bun. On Deno, merely reading the
// `process` global can double the start-up time, so Deno is tested for first
// and built-in modules are reached only at the moment of need.

import { readEnv } from "../syntax/options.ts";
import { step, type Task } from "./task.ts";

/** Variables that can be read and written. */
export interface Variables {
  get(name: string): string | undefined;
  set(name: string, value: string): void;
  delete(name: string): void;
}

export interface OpenFile {
  /** Fills some of the buffer; gives the count, or 0 at the end. */
  read(buffer: Uint8Array): Task<number>;
  close(): void;
}

export interface Host {
  /** Paths have drives and backslashes, and variable names ignore case. */
  windows: boolean;
  /** The process environment. */
  env: Variables;
  /** Whether a variable, or with no name every one, is ours without a prompt. */
  mayUse(name?: string): boolean;
  /** Whether a path can be read without a prompt. */
  mayRead(path: string): boolean;
  open(path: string): Task<OpenFile>;
  isDirectory(path: string): Task<boolean>;
  /** The names in a folder. */
  list(path: string): Task<string[]>;
  /** The current folder, or `""` if there is none. */
  cwd(): string;
}

export const onDeno: boolean = typeof Deno !== "undefined";

interface Builtins {
  "node:fs": typeof import("node:fs");
  "node:buffer": typeof import("node:buffer");
  "node:crypto": typeof import("node:crypto");
  "node:stream": typeof import("node:stream");
  "node:child_process": typeof import("node:child_process");
  "node:os": typeof import("node:os");
  "node:path": typeof import("node:path");
  "node:process": typeof import("node:process");
  "node:tty": typeof import("node:tty");
  "node:url": typeof import("node:url");
  "node:util": typeof import("node:util");
}

export function builtin<K extends keyof Builtins>(name: K): Builtins[K] {
  return globalThis.process.getBuiltinModule(name) as Builtins[K];
}

/** Calls a function of `node:fs`, in its `Sync` or its callback form. */
export function fs<T = void>(name: string, ...args: unknown[]): Task<T> {
  type Functions = Record<string, (...args: unknown[]) => T>;
  const functions = builtin("node:fs") as unknown as Functions;
  return step(
    () => functions[`${name}Sync`]!(...args),
    () =>
      new Promise((resolve, reject) => {
        functions[name]!(...args, (error: unknown, result: T) => {
          if (error) reject(error);
          else resolve(result);
        });
      }),
  );
}

/** Whether Deno already allows all of something. Other runtimes never ask. */
export function granted(descriptor: Deno.PermissionDescriptor): boolean {
  const status = onDeno ? Deno.permissions?.querySync?.(descriptor) : undefined;
  return !status || (status.state === "granted" && !status.partial);
}

function denoHost(): Host {
  return {
    windows: Deno.build.os === "windows",
    env: Deno.env,
    mayUse: (variable) =>
      granted(variable ? { name: "env", variable } : { name: "env" }),
    mayRead: (path) => granted({ name: "read", path }),
    *open(path) {
      const file = yield* step(
        () => Deno.openSync(path),
        () => Deno.open(path),
      );
      return {
        *read(buffer) {
          const count = step(
            () => file.readSync(buffer),
            () => file.read(buffer),
          );
          return (yield* count) ?? 0;
        },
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
    cwd: () => orEmpty(() => Deno.cwd()),
    ...(typeof Deno.openSync === "function" ? {} : NO_FILES),
  };
}

function nodeHost(): Host {
  const process = globalThis.process as typeof globalThis.process | undefined;
  return {
    windows: process?.platform === "win32",
    env: recordVariables(process?.env ?? {}),
    mayUse: () => true,
    mayRead: (path) => process?.permission?.has("fs.read", path) ?? true,
    *open(path) {
      const fd = yield* fs<number>("open", path, "r");
      return {
        read: (buffer) => fs("read", fd, buffer, 0, buffer.length, null),
        close: () => builtin("node:fs").closeSync(fd),
      };
    },
    *isDirectory(path) {
      return (yield* fs<{ isDirectory(): boolean }>("stat", path))
        .isDirectory();
    },
    list: (path) => fs("readdir", path),
    cwd: () => orEmpty(() => process!.cwd()),
    ...(process?.getBuiltinModule ? {} : NO_FILES),
  };
}

function orEmpty(get: () => string): string {
  try {
    return get();
  } catch {
    return "";
  }
}

/** Where there is no file system, every file is missing. */
const NO_FILES = { open: missing, isDirectory: missing, list: missing };

function missing(): never {
  throw Object.assign(new Error("No file system"), { code: "ENOENT" });
}

export function recordVariables(
  record: Record<string, string | undefined>,
): Variables {
  return {
    get: (name) => readEnv(record, name),
    set(name, value) {
      if (name !== "__proto__") record[name] = value;
      else Object.defineProperty(record, name, { value, ...ORDINARY });
    },
    delete: (name) => void delete record[name],
  };
}

const ORDINARY = { writable: true, enumerable: true, configurable: true };

export const host: Host = onDeno ? denoHost() : nodeHost();
