// The output of a shell command, within the limits of time and size.

import type { SpawnSyncReturns } from "node:child_process";
import { MAX_SIZE } from "../syntax/diagnostics.ts";
import { codeOf } from "./read.ts";
import { builtin, host, onDeno } from "./runtime.ts";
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

/** Its stderr is dropped, since it may hold a secret. */
export function* shellOutput(
  command: string,
  env: Record<string, string>,
): Task<Uint8Array> {
  const [shell, ...args] = host.windows
    ? ["cmd.exe", "/d", "/s", "/c", `"${command}"`]
    : ["/bin/sh", "-c", command];
  const options: SpawnOptions = {
    stdio: ["null", "piped", "null"],
    env,
    verbatim: true,
  };
  const [output, status] = yield* step(
    () => runBlocking(shell!, args, options),
    () => withinLimit((signal) => run(shell!, args, options, signal)),
  );
  if (status !== 0) throw new Failure(`its exit status was ${status}`);
  return output;
}

async function run(
  shell: string,
  args: string[],
  options: SpawnOptions,
  signal: AbortSignal,
): Promise<[Uint8Array, number]> {
  const child = spawn(shell, args, options);
  signal.onabort = () => child.kill("SIGKILL");
  try {
    const result = await Promise.all([
      collect(child.stdout(), { signal }),
      child.status,
    ]);
    signal.throwIfAborted();
    return result;
  } catch (error) {
    child.kill("SIGKILL");
    await child.status;
    throw error;
  }
}

/** Through node:child_process on Deno too, whose own blocking call has no time limit. */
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
): [Uint8Array, number] {
  const run = onDeno && !host.windows ? spawnFenced : spawnBlocking;
  const { error, stdout, status, signal } = run(shell, args, options);
  if (error && codeOf(error) === "ETIMEDOUT") throw new Failure(TOO_SLOW);
  if (stdout?.length > MAX_SIZE) throw new Failure(TOO_LARGE);
  if (error) throw error;
  return [stdout, statusOf(status, signal)];
}

/** Runs "$@" behind `head`, and writes its process id, then its status, on stderr. */
const FENCE =
  `{ "$0" -c 'echo $$ >&2; exec "$@" 2>/dev/null' "$0" "$@"; echo $? >&2; } | ` +
  `command -p head -c ${MAX_SIZE + 1}`;

/**
 * Once the shell has ended, Deno's spawnSync reads with no limit for as long
 * as anything holds the pipe, so `$(yes)` would never return. Behind the
 * fence, the output is bounded and our own child lives as long as the pipe.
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
  try {
    if (pid && !status) Deno.kill(Number(pid), "SIGKILL");
  } catch {
    // It has just ended by itself.
  }
  return { ...result, status: result.status || Number(status ?? 1) };
}
