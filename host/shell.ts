// The output of a shell command, within the limits of time and size.

import type { SpawnSyncReturns } from "node:child_process";
import { MAX_SIZE } from "../syntax/diagnostics.ts";
import { Family } from "./family.ts";
import { builtin, codeOf, host } from "./runtime.ts";
import { nodeOptions, spawn, type SpawnOptions, statusOf } from "./spawn.ts";
import {
  collect,
  Failure,
  TIME_LIMIT,
  TOO_LARGE,
  TOO_SLOW,
  withinLimit,
} from "./stream.ts";
import { step, type Task } from "./task.ts";
import { systemProgram } from "./windows.ts";

interface Finished {
  output: Uint8Array;
  status: number;
}

/**
 * Runs a command in the shell and returns its output, or throws if it fails.
 * Its stderr is dropped, since it may hold a secret.
 */
export function* shellOutput(
  command: string,
  env: Record<string, string>,
): Task<Uint8Array> {
  const [shell, ...args] = host.windows
    ? [systemProgram("cmd.exe"), "/d", "/s", "/c", `"${command}"`]
    : ["/bin/sh", "-c", command];
  const family = new Family();
  const options: SpawnOptions = {
    stdio: ["null", "piped", "null"],
    env: { ...env, ...family.env },
    verbatim: true,
  };
  const { output, status } = yield* step(
    () => runBlocking(shell!, args, options, family),
    () => withinLimit((signal) => run(shell!, args, options, family, signal)),
  );
  if (status !== 0) throw new Failure(`its exit status was ${status}`);
  return output;
}

async function run(
  shell: string,
  args: string[],
  options: SpawnOptions,
  family: Family,
  signal: AbortSignal,
): Promise<Finished> {
  const child = spawn(shell, args, options);
  const status = family.follow(child);
  try {
    return await Promise.race([
      Promise.all([collect(child.output("stdout"), { signal }), status]).then((
        [output, status],
      ) => ({ output, status })),
      new Promise<never>((_, reject) => signal.onabort = reject),
    ]);
  } catch (error) {
    family.kill();
    child.kill("SIGKILL");
    await status;
    throw error;
  }
}

/**
 * Runs a program and blocks until it ends or reaches a limit. It uses
 * node:child_process on Deno too, whose own blocking call has no time limit.
 */
function spawnBlocking(
  shell: string,
  args: string[],
  options: SpawnOptions,
): SpawnSyncReturns<Uint8Array> {
  return builtin("node:child_process").spawnSync(shell, args, {
    ...nodeOptions(options),
    timeout: TIME_LIMIT,
    maxBuffer: MAX_SIZE + 1,
    killSignal: "SIGKILL",
  }) as SpawnSyncReturns<Uint8Array>;
}

function runBlocking(
  shell: string,
  args: string[],
  options: SpawnOptions,
  family: Family,
): Finished {
  const { error, stdout, status, signal, pid } = host.windows
    ? spawnBlocking(shell, args, options)
    : spawnFenced(shell, args, options);
  const slow = error && codeOf(error) === "ETIMEDOUT";
  if (slow || stdout?.length > MAX_SIZE) {
    // On Windows, the shell itself has been killed by now.
    if (!host.windows) family.head = pid;
    family.kill();
    throw new Failure(slow ? TOO_SLOW : TOO_LARGE);
  }
  if (error) throw error;
  return { output: stdout, status: statusOf(status, signal) };
}

/** Runs "$@" behind `head`, and writes its process id, then its status, on stderr. */
const FENCE =
  `{ "$0" -c 'echo $$ >&2; exec "$@" 2>/dev/null' "$0" "$@"; echo $? >&2; } | ` +
  `command -p head -c ${MAX_SIZE + 1}`;

/**
 * Does what `spawnBlocking` does, with the command behind `FENCE`. Once the
 * shell has ended, Deno's spawnSync reads with no limit for as long as anything
 * holds the pipe, so `$(yes)` would never return. Behind the fence, the output
 * is bounded and our own child lives as long as the pipe. And a time-out kills
 * only the fence, so the command's children can be found.
 */
function spawnFenced(
  shell: string,
  args: string[],
  options: SpawnOptions,
): SpawnSyncReturns<Uint8Array> {
  const result = spawnBlocking(shell, ["-c", FENCE, shell, shell, ...args], {
    ...options,
    stdio: ["null", "piped", "piped"],
  });
  const [pid, status] =
    new TextDecoder().decode(result.stderr ?? undefined).match(/^\d+$/gm) ?? [];
  const running = status ? 0 : Number(pid ?? 0);
  return {
    ...result,
    pid: running,
    status: result.status || Number(status ?? 1),
  };
}
