// Running a program in our place: same stdio, same signals, same exit status.

import { builtin, granted, host, onDeno } from "./runtime.ts";
import { isTerminal } from "./terminal.ts";

type Signal = "SIGINT" | "SIGTERM" | "SIGHUP";

interface Child {
  kill(signal: Signal): void;
  /** The exit code, or 128 plus the number of the signal that ended it. */
  status: Promise<number>;
}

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
  const child = spawn(command, args, "inherit");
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
  const standBy = async () => await spawn("cat", [], "idle").status === 130;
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

/** An `idle` child reads from a pipe that closes when we exit. */
function spawn(
  command: string,
  args: string[],
  mode: "inherit" | "idle",
): Child {
  return (onDeno ? spawnOnDeno : spawnOnNode)(command, args, mode === "idle");
}

function spawnOnDeno(command: string, args: string[], idle: boolean): Child {
  const output = idle ? "null" : "inherit";
  const stdin = idle ? "piped" : "inherit";
  const child = new Deno.Command(command, {
    args,
    stdin,
    stdout: output,
    stderr: output,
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
  };
}

function spawnOnNode(command: string, args: string[], idle: boolean): Child {
  const child = builtin("node:child_process")
    .spawn(command, args, {
      stdio: idle ? ["pipe", "ignore", "ignore"] : "inherit",
    });
  return {
    kill: (signal) => void child.kill(signal),
    status: new Promise((resolve, reject) => {
      child.on("error", reject).on("exit", (code, signal) => {
        resolve(code ?? 128 + builtin("node:os").constants.signals[signal!]);
      });
    }),
  };
}
