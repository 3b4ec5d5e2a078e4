// Real folders, real processes and seeded randomness, for the tests.

import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import {
  type Diagnostic,
  DotenvError,
  load,
  type LoadOptions,
  loadSync,
} from "../mod.ts";
import { mayShareProcess, runShared } from "./runners.ts";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const WINDOWS = Deno.build.os === "windows";

export type Files = Record<string, string | Uint8Array>;

/** A temporary folder. A name that ends in `/` is made as a directory. */
export class Folder {
  readonly root: string = Deno.realPathSync(Deno.makeTempDirSync());

  constructor(files: Files = {}) {
    for (const [name, data] of Object.entries(files)) this.write(name, data);
  }

  path(name = ""): string {
    return join(this.root, name);
  }

  write(name: string, data: string | Uint8Array): void {
    const path = this.path(name);
    const directory = name.endsWith("/");
    Deno.mkdirSync(directory ? path : dirname(path), { recursive: true });
    if (directory) return;
    Deno.writeFileSync(path, typeof data === "string" ? utf8(data) : data);
  }

  read(name: string): string {
    return Deno.readTextFileSync(this.path(name));
  }

  /** Starts a command here, in an environment that holds almost nothing. */
  spawn(
    [command, ...args]: string[],
    options: Deno.CommandOptions = {},
  ): Deno.ChildProcess {
    return new Deno.Command(command!, {
      args,
      cwd: this.root,
      stdin: "null",
      stdout: "piped",
      stderr: "piped",
      clearEnv: true,
      ...options,
      env: bareWith(options.env),
    }).spawn();
  }

  run(command: string[], options?: Deno.CommandOptions): Promise<Outcome> {
    return outcome(this.spawn(command, options));
  }

  /** Writes a program that can import `@x/dotenv`; gives its command line. */
  program(code: string, flags: string[]): string[] {
    const name = `main_${crypto.randomUUID()}.js`;
    this.write(name, code);
    const config = ["--config", join(ROOT, "deno.json")];
    return [...DENO_RUN, ...config, ...flags, this.path(name)];
  }

  /** Runs a program with only these permissions, and no prompt. */
  deno(
    code: string,
    flags: string[],
    env: Record<string, string> = {},
  ): Promise<Outcome> {
    return this.run(this.program(code, flags), { env });
  }

  [Symbol.dispose](): void {
    Deno.removeSync(this.root, { recursive: true });
  }
}

export const DENO_RUN = [Deno.execPath(), "run", "--quiet", "--no-prompt"];
const INHERITED = [
  "PATH",
  "HOME",
  "DENO_DIR",
  "DENO_COVERAGE_DIR",
  "SystemRoot",
];

function bareWith(more: Record<string, string> = {}): Record<string, string> {
  const env: Record<string, string> = { NO_COLOR: "1" };
  for (const name of INHERITED) {
    const value = Deno.env.get(name);
    if (value !== undefined) env[name] = value;
  }
  return { ...env, ...more };
}

export interface Outcome {
  code: number;
  stdout: string;
  stderr: string;
}

export async function outcome(child: Deno.ChildProcess): Promise<Outcome> {
  const { code, stdout, stderr } = await child.output();
  const decoder = new TextDecoder();
  return {
    code,
    stdout: decoder.decode(stdout),
    stderr: decoder.decode(stderr),
  };
}

/** The JSON that a program printed; it must succeed, and say nothing else. */
export function printed({ code, stdout, stderr }: Outcome): unknown {
  assert.deepEqual({ code, stderr }, { code: 0, stderr: "" });
  return JSON.parse(stdout);
}

export type Loader = (options: LoadOptions) => Promise<Record<string, string>>;

/** Runs a test with `load`, and again with `loadSync`, on an empty `env`. */
export function testBoth(
  name: string,
  test: (load: Loader) => Promise<void>,
): void {
  Deno.test(`load() ${name}`, () => test((o) => load({ env: {}, ...o })));
  Deno.test(`loadSync() ${name}`, () =>
    test((o) => Promise.try(() => loadSync({ env: {}, ...o }))));
}

/** The `DotenvError` that an action must end in. */
export async function failure(action: () => unknown): Promise<DotenvError> {
  const error = await Promise.try(action).then(() => "no error", (e) => e);
  assert.ok(error instanceof DotenvError, `expected a DotenvError: ${error}`);
  return error;
}

/** Everything that could be printed of a value, hidden parts included. */
export function everything(value: unknown): string {
  return Deno.inspect(value, {
    showHidden: true,
    depth: 10,
    strAbbreviateSize: Infinity,
    iterableLimit: Infinity,
  });
}

export function collector(): {
  warnings: Diagnostic[];
  onWarning(warning: Diagnostic): void;
} {
  const warnings: Diagnostic[] = [];
  return { warnings, onWarning: (warning) => void warnings.push(warning) };
}

export function lines(count: number, line: (i: number) => string): string {
  return Array.from({ length: count }, (_, i) => line(i)).join("\n");
}

export function utf8(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

export function latin1(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

export function utf16(text: string, littleEndian = true): Uint8Array {
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let i = 0; i < text.length; i++) {
    view.setUint16(i * 2, text.charCodeAt(i), littleEndian);
  }
  return new Uint8Array(view.buffer);
}

/** What starts the `dotenv` command with only these permissions. */
export function cliWith(...grants: string[]): string[] {
  return [...DENO_RUN, ...grants, join(ROOT, "cli/mod.ts")];
}

export const CLI = cliWith("-A");

/**
 * Runs the `dotenv` command. The arguments may be one string, split at spaces.
 * With `cli` or `input`, it is sure to get a process of its own.
 */
export async function dotenv(
  dir: Folder,
  args: string | string[],
  { env = {}, input, cli = CLI, folder = "" }: {
    folder?: string;
    env?: Record<string, string>;
    input?: Uint8Array;
    cli?: string[];
  } = {},
): Promise<Outcome> {
  const list = typeof args === "string"
    ? args.split(" ").filter(Boolean)
    : args;
  if (cli === CLI && !input && mayShareProcess(list)) {
    return await runShared({
      cwd: dir.path(folder),
      env: bareWith(env),
      args: list,
    });
  }
  const child = dir.spawn([...cli, ...list], {
    env,
    cwd: dir.path(folder),
    stdin: input ? "piped" : "null",
  });
  if (input) await new Blob([input as BlobPart]).stream().pipeTo(child.stdin);
  return await outcome(child);
}

/** The outcome of a command that succeeds and prints only this. */
export function success(stdout = ""): Outcome {
  return { code: 0, stdout, stderr: "" };
}

/** Waits for something that another process, or a watcher, brings about. */
export async function until(condition: () => unknown): Promise<void> {
  for (let tries = 0; !condition(); tries++) {
    assert.ok(tries < 1500, `never came true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}

/** What a running process has printed so far. */
export function screenOf(child: Deno.ChildProcess): { text: string } {
  const screen = { text: "" };
  for (const stream of [child.stdout, child.stderr]) {
    stream.pipeThrough(new TextDecoderStream()).pipeTo(
      new WritableStream({ write: (text) => void (screen.text += text) }),
    );
  }
  return screen;
}

/**
 * A shell command that signals the shell's parent. It does nothing if the parent
 * had died before the shell started, since init would then get the signal.
 */
export function signalParent(signal: "INT" | "TERM"): string {
  return `test $PPID = 1 || kill -${signal} $PPID`;
}
