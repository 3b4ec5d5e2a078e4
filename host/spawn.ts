// Starting a program, on Deno or on Node.

import type { Readable } from "node:stream";
import { builtin, host, onDeno } from "./runtime.ts";
import { toWeb } from "./stream.ts";
import { launchOf } from "./windows.ts";

export type Signal = `SIG${
  | "INT"
  | "QUIT"
  | "TERM"
  | "HUP"
  | "USR1"
  | "USR2"
  | "WINCH"
  | "KILL"}`;
type Stdio = "inherit" | "piped" | "null";

export interface SpawnOptions {
  stdio: [stdin: Stdio, stdout: Stdio, stderr: Stdio];
  /** Variables on top of our own. */
  env?: Record<string, string>;
  /** On Windows, passes the arguments with no quoting added. */
  verbatim?: boolean;
  /** On Windows, lets the program come from the current folder, if it is not on the PATH. */
  here?: boolean;
  /** Makes the two outputs pipes, where Node would make sockets. It needs an inherited stdin. */
  truePipes?: boolean;
}

export interface Child {
  kill(signal: Signal): void;
  /** The exit code, or 128 plus the number of the signal that ended it. */
  status: Promise<number>;
  /** Returns the name of the signal that ended the program, once it has ended. */
  fatalSignal(): string | undefined;
  pid: number | undefined;
  /** Returns one of the program's outputs, which must be piped. */
  output(name: "stdout" | "stderr"): ReadableStream<Uint8Array>;
  /** Writes all of a piped stdin, or as much as the program takes. */
  feed(text: string): void;
}

/** Starts a program. If it cannot be started, this throws, or `status` rejects. */
export function spawn(
  command: string,
  args: string[],
  options: SpawnOptions,
): Child {
  const start = onDeno ? spawnOnDeno : spawnOnNode;
  if (!host.windows || options.verbatim) return start(command, args, options);
  const launch = launchOf(command, args, options);
  return start(launch.command, launch.args, {
    ...options,
    verbatim: launch.verbatim,
  });
}

function spawnOnDeno(
  command: string,
  args: string[],
  options: SpawnOptions,
): Child {
  const {
    stdio: [stdin, stdout, stderr],
    env = {},
    verbatim: windowsRawArguments = false,
  } = options;
  const child = new Deno.Command(command, {
    args,
    env,
    stdin,
    stdout,
    stderr,
    windowsRawArguments,
  }).spawn();
  let fatalSignal: string | undefined;
  return {
    kill(signal) {
      try {
        child.kill(signal);
      } catch {
        // It has just ended by itself.
      }
    },
    status: child.status.then(({ code, signal }) => {
      fatalSignal = signal ?? undefined;
      return code;
    }),
    fatalSignal: () => fatalSignal,
    pid: child.pid,
    output: (name) => child[name],
    feed: (text) =>
      void new Blob([text]).stream().pipeTo(child.stdin).catch(() => {}),
  };
}

function spawnOnNode(
  command: string,
  args: string[],
  options: SpawnOptions,
): Child {
  const pipes = options.truePipes ? namedPipes() : undefined;
  const child = builtin("node:child_process").spawn(command, args, {
    ...nodeOptions(options),
    ...pipes && { stdio: ["inherit", pipes.stdout.fd, pipes.stderr.fd] },
  });
  for (const { fd } of Object.values(pipes ?? {})) {
    builtin("node:fs").closeSync(fd);
  }
  return {
    kill: (signal) => void child.kill(signal),
    status: new Promise((resolve, reject) => {
      child.on("error", reject).on(
        "exit",
        (code, signal) => resolve(statusOf(code, signal)),
      );
    }),
    fatalSignal: () => child.signalCode ?? undefined,
    pid: child.pid,
    output: (name) => toWeb(pipes?.[name].reader ?? child[name]!),
    feed: (text) => void child.stdin!.on("error", () => {}).end(text),
  };
}

type Pipes = Record<"stdout" | "stderr", { fd: number; reader: Readable }>;

/**
 * Makes real pipes for a child's two outputs, or returns nothing where it
 * cannot. Node would make sockets, but a socket cannot be opened as
 * /dev/stderr, and its closing is no SIGPIPE.
 */
function namedPipes(): Pipes | undefined {
  if (host.windows || builtin("node:process").versions.bun) return;
  const { constants, mkdtempSync, openSync, rmSync } = builtin("node:fs");
  let folder: string | undefined;
  try {
    folder = mkdtempSync(`${builtin("node:os").tmpdir()}/dotenv-`);
    builtin("node:child_process").execFileSync("mkfifo", ["1", "2"], {
      cwd: folder,
      stdio: "ignore",
    });
    const open = (name: string) => {
      const fd = openSync(`${folder}/${name}`, constants.O_NONBLOCK);
      const reader = new (builtin("node:net").Socket)({ fd, writable: false });
      return { fd: openSync(`${folder}/${name}`, "w"), reader };
    };
    return { stdout: open("1"), stderr: open("2") };
  } catch {
    // With no temporary folder or no mkfifo, sockets have to do.
  } finally {
    if (folder) rmSync(folder, { recursive: true });
  }
}

export function nodeOptions(
  { stdio, env, verbatim = false }: SpawnOptions,
): import("node:child_process").SpawnOptions {
  const names = { inherit: "inherit", piped: "pipe", null: "ignore" } as const;
  return {
    stdio: stdio.map((each) => names[each]),
    env: { ...builtin("node:process").env, ...env },
    windowsVerbatimArguments: verbatim,
  };
}

export function statusOf(code: number | null, signal: string | null): number {
  return code ?? 128 + builtin("node:os").constants.signals[signal as Signal];
}
