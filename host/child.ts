// Standing in for a program: the signals that we get are meant for it.

import { listen } from "./exit.ts";
import { builtin, granted, host, onDeno, onDenoBefore } from "./runtime.ts";
import { type Signal, spawn } from "./spawn.ts";
import { isTerminal } from "./terminal.ts";

/**
 * Passes the signals that are meant for the child to `handler`, so that from
 * now on they do not end us. `delivered` tells that the child has had the
 * signal too.
 */
export function catchSignals(
  handler: (signal: Signal, delivered: boolean) => void,
): void {
  // A Windows console sends Ctrl-C to the child itself.
  if (host.windows) return listen("SIGINT", () => handler("SIGINT", true));
  const reachedChild = watchKeyboard();
  for (const signal of ["SIGINT", "SIGQUIT"] as const) {
    listen(signal, async () => handler(signal, await reachedChild()));
  }
  for (
    const signal of [
      "SIGTERM",
      "SIGHUP",
      "SIGUSR1",
      "SIGUSR2",
      "SIGWINCH",
    ] as const
  ) {
    listen(signal, () => handler(signal, false));
  }
  if (onDeno) listen("SIGUSR1", closeDebugger);
}

/**
 * Closes the debugger, which Deno opens on SIGUSR1 whatever listens. Deno has
 * no switch against that.
 */
function closeDebugger(): void {
  if (onDenoBefore("2.7.5") || !granted({ name: "sys" })) return;
  const inspector = builtin("node:inspector");
  // It may open just after our turn.
  for (const delay of [0, 10, 100, 1000]) {
    setTimeout(() => inspector.url() && inspector.close(), delay);
  }
}

/**
 * Returns a function that tells whether the signal just caught has reached the
 * child too. Ctrl-C and Ctrl-\ signal the whole foreground group, the child
 * included, and many programs take a second SIGINT for "quit now". A listener
 * is not told who sent a signal, so on a terminal an idle shell stands by: if
 * the signal ended it too, the child has already had it.
 */
function watchKeyboard(): () => Promise<boolean> {
  if (!isTerminal("stdin") || !granted({ name: "run" })) {
    return () => Promise.resolve(false);
  }
  // Its input closes when we exit, which ends it.
  const args = ["-c", "trap 'exit 130' INT QUIT; read line"];
  // A signal that comes before its trap is set ends it with 130 or 131.
  const standBy = async () =>
    await spawn("/bin/sh", args, { stdio: ["piped", "null", "null"] })
      .status > 128;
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
