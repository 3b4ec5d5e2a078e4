// Standing in for a program: the signals that we get are meant for it.

import { builtin, granted, host, onDeno } from "./runtime.ts";
import { type Signal, spawn } from "./spawn.ts";
import { isTerminal } from "./terminal.ts";

/** From now on, no signal ends us. `delivered` tells that the child has had it too. */
export function catchSignals(
  handler: (signal: Signal, delivered: boolean) => void,
): void {
  // A Windows console sends Ctrl-C to the child itself.
  if (host.windows) return listen("SIGINT", () => handler("SIGINT", true));
  const reachedChild = watchKeyboard();
  listen("SIGINT", async () => handler("SIGINT", await reachedChild()));
  for (const signal of ["SIGTERM", "SIGHUP"] as const) {
    listen(signal, () => handler(signal, false));
  }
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
