// Which host this is, and what it can do. Edge hosts imitate Deno or Node with
// parts left out, so we go by what is there, and never by a host's name.
//
// On Deno, merely reading the `process` global adds half to the start-up time.
// So Deno is tested for first, and built-in modules are reached only at the
// moment of need. Importing this calls nothing: on Next's edge runtime, every
// function of `process` throws.

import { DotenvError } from "../syntax/diagnostics.ts";
import { type Env, readEnv } from "../syntax/options.ts";
import type { Builtins } from "./builtins.ts";

export const onDeno: boolean = typeof Deno !== "undefined";

/** Node's `process` object. It is unset on Deno, and on some edge hosts. */
const node = onDeno
  ? undefined
  : globalThis.process as typeof globalThis.process | undefined;

export const onBun: boolean = "Bun" in globalThis;

export interface Host {
  /**
   * Whether this is Windows, where paths have drives and backslashes, and
   * variable names ignore case.
   */
  windows: boolean;
  /** The process environment. */
  readonly env: Env;
}

/**
 * The `process.env` of a `node:worker_threads` worker on Deno, which has one of
 * its own. It is unset anywhere else.
 */
export const workerEnv: Record<string, string | undefined> | undefined =
  onDeno && "postMessage" in globalThis &&
    !("WorkerGlobalScope" in globalThis) && !Deno.mainModule
    ? globalThis.process?.env
    : undefined;

/**
 * Joins a worker's own variables and `Deno.env` into one environment, with the
 * worker's own on top. A write goes to both.
 */
function withShared(own: Record<string, string | undefined>): Env {
  const both = {
    get: (name: string) => readEnv(own, name) ?? Deno.env.get(name),
    set(name: string, value: string): void {
      own[name] = value;
      Deno.env.set(name, value);
    },
    delete(name: string): void {
      delete own[name];
      Deno.env.delete(name);
    },
  };
  return both;
}

const NO_VARIABLES = {};

export const host: Host = onDeno
  ? {
    windows: Deno.build.os === "windows",
    env: workerEnv ? withShared(workerEnv) : Deno.env,
  }
  : {
    windows: node?.platform === "win32",
    // Looked up each time, since tests often replace `process.env`.
    get env(): Env {
      return node?.env ?? NO_VARIABLES;
    },
  };

/** Whether this host has a file system. Where there is none, every file is missing. */
export function hasFiles(): boolean {
  return onDeno
    ? typeof Deno.readFile === "function"
    : builtinIfAny("node:fs") !== undefined;
}

/** Returns a built-in module, or nothing if this host lacks it. */
export function builtinIfAny<K extends keyof Builtins>(
  name: K,
): Builtins[K] | undefined {
  const runtime = globalThis.process;
  if (!runtime?.getBuiltinModule && runtime?.versions?.node) {
    throw tooOld("@x/dotenv needs Deno 2.2.12, Node 20.19 or Bun 1.2.6");
  }
  try {
    return runtime?.getBuiltinModule?.(name) as Builtins[K] | undefined;
  } catch {
    // This host has the function only to say that it is not supported.
  }
}

export function builtin<K extends keyof Builtins>(name: K): Builtins[K] {
  const module = builtinIfAny(name);
  if (module) return module;
  const what = `this runtime lacks ${name}, which this needs; use Deno or Node`;
  throw new DotenvError("unsupported", what);
}

/**
 * Makes the error for a runtime that is too old. `needs` ends with the oldest
 * versions that would do.
 */
export function tooOld(needs: string): DotenvError {
  const what = `${needs}, or later; upgrade this runtime`;
  return new DotenvError("unsupported", what);
}

/** Whether this is known to be a Deno from before the version given. */
export function onDenoBefore(version: string): boolean {
  if (!onDeno) return false;
  // An edge host gives its own name, and then "(compatible with Deno v2.1.4)".
  const own = /(?:^|Deno v)(\d+)\.(\d+)\.(\d+)/.exec(Deno.version.deno);
  if (!own) return false;
  // Not localeCompare, whose first call takes 10 ms.
  const gaps = version.split(".")
    .map((part, i) => Number(own[i + 1]) - Number(part));
  return (gaps.find(Boolean) ?? 0) < 0;
}

/** Whether Deno already allows all of something. Other runtimes never ask. */
export function granted(descriptor: Deno.PermissionDescriptor): boolean {
  const status = onDeno ? Deno.permissions?.querySync?.(descriptor) : undefined;
  return !status || (status.state === "granted" && !status.partial);
}

/** Tells whether Deno has neither granted nor denied a variable. */
export function wouldPrompt(variable: string): boolean {
  return onDeno &&
    Deno.permissions.querySync({ name: "env", variable }).state === "prompt";
}

/** Whether a path can be read without a prompt. */
export function mayRead(path: string): boolean {
  if (onDeno) return granted({ name: "read", path });
  try {
    return node?.permission?.has("fs.read", path) ?? true;
  } catch {
    // Cloudflare Workers have this method, but it only throws.
    return true;
  }
}

/** Returns the current folder, or `""` if there is none. */
export function cwd(): string {
  try {
    return onDeno ? Deno.cwd() : node!.cwd();
  } catch {
    return "";
  }
}

/** Returns the system's name for an error, such as "ENOENT". */
export function codeOf(error: unknown): string | undefined {
  const { code, name } = error as { code?: string; name?: string };
  // Not every Deno gives this one its code.
  return code ?? (name === "NotFound" ? "ENOENT" : undefined);
}

export function isMissing(error: unknown): boolean {
  return ["ENOENT", "ENOTDIR", "ENAMETOOLONG"].includes(codeOf(error)!);
}

/**
 * Whether an error is the runtime's own refusal of a permission. That says what
 * flag to add, and so is left as it is.
 */
export function isRefusal(error: unknown): boolean {
  return (error as Error).name === "NotCapable" ||
    codeOf(error) === "ERR_ACCESS_DENIED";
}
