// What differs between Deno, Node and Bun, apart from files. On Deno, merely
// reading the `process` global adds half to the start-up time, so Deno is
// tested for first and built-in modules are reached only at the moment of need.

import { DotenvError } from "../syntax/diagnostics.ts";
import { type Env, readEnv } from "../syntax/options.ts";
import type { Builtins } from "./builtins.ts";

export const onDeno: boolean = typeof Deno !== "undefined";

/** Unset on Deno, and on an edge runtime. */
const node = onDeno
  ? undefined
  : globalThis.process as typeof globalThis.process | undefined;

export interface Host {
  /** Paths have drives and backslashes, and variable names ignore case. */
  windows: boolean;
  /** The process environment. */
  env: Env;
  /** Where there is no file system, every file is missing. */
  hasFiles: boolean;
}

/** On Deno, a `node:worker_threads` worker has a `process.env` of its own. */
export const workerEnv: Record<string, string | undefined> | undefined =
  onDeno && "postMessage" in globalThis &&
    !("WorkerGlobalScope" in globalThis) && !Deno.mainModule
    ? globalThis.process?.env
    : undefined;

/** There the environment is both, with the worker's own on top. */
function withShared(own: Record<string, string | undefined>): Env {
  const both = {
    get: (name: string) => readEnv(own, name) ?? Deno.env.get(name),
    set: (name: string, value: string) => Deno.env.set(name, own[name] = value),
    delete: (name: string) => delete own[name] && Deno.env.delete(name),
  };
  return both;
}

export const host: Host = onDeno
  ? {
    windows: Deno.build.os === "windows",
    env: workerEnv ? withShared(workerEnv) : Deno.env,
    hasFiles: typeof Deno.openSync === "function",
  }
  : {
    windows: node?.platform === "win32",
    env: node?.env ?? {},
    hasFiles: (node?.getBuiltinModule ?? node?.versions?.node) !== undefined,
  };

export function builtin<K extends keyof Builtins>(name: K): Builtins[K] {
  if (!globalThis.process?.getBuiltinModule) {
    throw unsupported("@x/dotenv needs Deno 2.2.12, Node 20.19 or Bun 1.2.6");
  }
  return globalThis.process.getBuiltinModule(name) as Builtins[K];
}

/** `needs` ends with the oldest versions that would do. */
export function unsupported(needs: string): DotenvError {
  return new DotenvError(
    "unsupported",
    `${needs}, or later; upgrade this runtime`,
  );
}

/** Whether this is a Deno from before the version given. */
export function onDenoBefore(version: string): boolean {
  if (!onDeno) return false;
  // Not localeCompare, whose first call takes 10 ms.
  const own = Deno.version.deno.split(".");
  const gaps = version.split(".").map((part, i) =>
    parseInt(own[i]!) - Number(part)
  );
  return (gaps.find(Boolean) ?? 0) < 0;
}

/** Whether Deno already allows all of something. Other runtimes never ask. */
export function granted(descriptor: Deno.PermissionDescriptor): boolean {
  const status = onDeno ? Deno.permissions?.querySync?.(descriptor) : undefined;
  return !status || (status.state === "granted" && !status.partial);
}

/** Whether a path can be read without a prompt. */
export function mayRead(path: string): boolean {
  return node?.permission?.has("fs.read", path) ??
    granted({ name: "read", path });
}

/** The current folder, or `""` if there is none. */
export function cwd(): string {
  try {
    return onDeno ? Deno.cwd() : node!.cwd();
  } catch {
    return "";
  }
}
