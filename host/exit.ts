// Ending the `dotenv` command as its program ended.

import { builtin, host, onDeno } from "./runtime.ts";
import type { Signal } from "./spawn.ts";

/** The functions that each take one of our signal listeners away again. */
const removers: (() => void)[] = [];

/** Listens for a signal, which from now on calls `handler` and does not end us. */
export function listen(signal: Signal, handler: () => unknown): void {
  if (onDeno) {
    Deno.addSignalListener(signal, handler);
    removers.push(() => Deno.removeSignalListener(signal, handler));
  } else {
    const process = builtin("node:process").on(signal, handler);
    removers.push(() => process.off(signal, handler));
  }
}

let fatalSignal: "SIGINT" | "SIGHUP" | undefined;

/**
 * Notes the signal that the program died of, for `exit`. A shell stops its
 * script on Ctrl-C only if the command died of SIGINT, and not if it exits with
 * 130. Other signals are reported by number, since some would dump a core.
 */
export function endBy(signal: string | undefined): void {
  if (signal === "SIGINT" || signal === "SIGHUP") fatalSignal = signal;
}

/** How long a signal to ourselves may take, in milliseconds. */
const DELIVERY = 500;

/** Ends this process: by the signal of `endBy` where it can, and otherwise with the status. */
export async function exit(status: number): Promise<never> {
  if (fatalSignal && raise(fatalSignal)) {
    await new Promise((resolve) => setTimeout(resolve, DELIVERY));
  }
  if (onDeno) return Deno.exit(status);
  if (!host.windows) closeHungUpTerminal();
  return builtin("node:process").exit(status);
}

/** Removes our listeners and sends a signal to this process. Returns whether it was sent. */
function raise(signal: "SIGINT" | "SIGHUP"): boolean {
  const pid = onDeno ? Deno.pid : builtin("node:process").pid;
  // Windows has no such signals, and process 1 cannot die of its own.
  if (host.windows || pid === 1) return false;
  try {
    for (const remove of removers.splice(0)) remove();
    if (onDeno) Deno.kill(pid, signal);
    else builtin("node:process").kill(pid, signal);
    return true;
  } catch {
    // Deno may want all of --allow-run for that.
    return false;
  }
}

/**
 * Closes each standard stream that is a device but not a live terminal. As it
 * exits, Node 20 resets the terminal. If that has hung up, it aborts, and may
 * dump a core with the secrets in it. It skips a descriptor that is closed.
 */
function closeHungUpTerminal(): void {
  const { closeSync, fstatSync } = builtin("node:fs");
  for (const fd of [0, 1, 2]) {
    try {
      const isDevice = fstatSync(fd).isCharacterDevice();
      if (isDevice && !builtin("node:tty").isatty(fd)) closeSync(fd);
    } catch {
      // It is closed already.
    }
  }
}
