// Starting a program, on Deno or on Node.

import { builtin, onDeno } from "./runtime.ts";
import { toWeb } from "./stream.ts";

export type Signal = "SIGINT" | "SIGTERM" | "SIGHUP" | "SIGKILL";
type Stdio = "inherit" | "piped" | "null";

export interface SpawnOptions {
  stdio: [stdin: Stdio, stdout: Stdio, stderr: Stdio];
  /** Variables on top of our own. */
  env?: Record<string, string>;
  /** On Windows, passes the arguments with no quoting added. */
  verbatim?: boolean;
}

export interface Child {
  kill(signal: Signal): void;
  /** The exit code, or 128 plus the number of the signal that ended it. */
  status: Promise<number>;
  /** If it is piped. */
  stdout(): ReadableStream<Uint8Array>;
}

/** A program that cannot be started throws on Deno, and rejects `status` on Node. */
export const spawn = onDeno ? spawnOnDeno : spawnOnNode;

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
  return {
    kill(signal) {
      try {
        child.kill(signal);
      } catch {
        // It has just ended by itself.
      }
    },
    status: child.status.then(({ code }) => code),
    stdout: () => child.stdout,
  };
}

function spawnOnNode(
  command: string,
  args: string[],
  options: SpawnOptions,
): Child {
  const child = builtin("node:child_process").spawn(
    command,
    args,
    nodeOptions(options),
  );
  return {
    kill: (signal) => void child.kill(signal),
    status: new Promise((resolve, reject) => {
      child.on("error", reject).on(
        "exit",
        (code, signal) => resolve(statusOf(code, signal)),
      );
    }),
    stdout: () => toWeb(child.stdout!),
  };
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
