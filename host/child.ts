// Running a program in our place: same stdio, same signals, same exit status.

import { builtin, granted, host, onDeno } from "./runtime.ts";
import { type Signal, spawn } from "./spawn.ts";
import { isTerminal } from "./terminal.ts";

/** Rejects, with the system's `code`, if the program cannot be started. */
export async function runInPlace(
  command: string,
  args: string[],
): Promise<number> {
  // A Windows console sends Ctrl-C to the child itself; we only have to wait.
  if (host.windows) listen("SIGINT", () => {});
  else {
    const reachedChild = watchKeyboard();
    listen("SIGTERM", () => child.kill("SIGTERM"));
    listen("SIGHUP", () => child.kill("SIGHUP"));
    listen("SIGINT", async () => await reachedChild() || child.kill("SIGINT"));
  }
  const child = spawn(command, args, {
    stdio: ["inherit", "inherit", "inherit"],
  });
  return await child.status;
}

/**
 * Ctrl-C signals the whole foreground group, the child included, and many
 * programs take a second SIGINT for "quit now". A listener is not told who
 * sent a signal, so on a terminal an idle `cat` stands by: if the signal
 * killed it too, the child has already had it.
 */
function watchKeyboard(): () => Promise<boolean> {
  if (!isTerminal("stdin") || !granted({ name: "run" })) {
    return () => Promise.resolve(false);
  }
  // Its input closes when we exit, which ends it.
  const standBy = async () =>
    await spawn("cat", [], { stdio: ["piped", "null", "null"] }).status === 130;
  let hit = standBy().catch(() => false);
  return async () => {
    const later = new Promise<boolean>((resolve) =>
      setTimeout(resolve, 200, false)
    );
    const everyone = await Promise.race([hit, later]);
    if (everyone) hit = standBy().catch(() => false);
    return everyone;
  };
}

function listen(signal: Signal, handler: () => unknown): void {
  if (onDeno) Deno.addSignalListener(signal, handler);
  else builtin("node:process").on(signal, handler);
}
