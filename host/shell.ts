// The output of a shell command, within the limits of time and size.

import { MAX_SIZE } from "../syntax/diagnostics.ts";
import { codeOf } from "./read.ts";
import { builtin, host } from "./runtime.ts";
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
function runBlocking(
  shell: string,
  args: string[],
  options: SpawnOptions,
): [Uint8Array, number] {
  const { error, stdout, status, signal } = builtin("node:child_process")
    .spawnSync(shell, args, {
      ...nodeOptions(options),
      timeout: TIME_LIMIT,
      maxBuffer: MAX_SIZE,
      killSignal: "SIGKILL",
    });
  if (!error) return [stdout as Uint8Array, statusOf(status, signal)];
  if (codeOf(error) === "ETIMEDOUT") throw new Failure(TOO_SLOW);
  throw codeOf(error) === "ENOBUFS" ? new Failure(TOO_LARGE) : error;
}
