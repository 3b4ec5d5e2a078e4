// The end of a Deno program. `deno run --watch` starts the next one in the same
// process, and so with the environment that this one leaves behind.

import { builtin } from "./runtime.ts";

/** Calls back when the program has ended or crashed, after its own handlers. */
export function afterProgram(callback: () => void): void {
  // Workers and test files end while others still use the environment.
  if ("WorkerGlobalScope" in globalThis || Deno.test?.length > 0) return;
  // A listener cannot ask to be the last. But once all have run, the dispatch
  // clears the event's `cancelBubble`.
  const listener = (event: Event): void => {
    const set = (): void => {
      if (event.eventPhase !== 0 || event.defaultPrevented) return;
      if (usesProcess()) afterProcess(event.type, callback);
      else callback();
    };
    Object.defineProperty(event, "cancelBubble", { set, configurable: true });
  };
  // A crash fires no `unload`.
  for (const type of ["unload", "error", "unhandledrejection"]) {
    globalThis.addEventListener?.(type, listener);
  }
}

/** Found out indirectly, since reading `process` would load it. */
function usesProcess(): boolean {
  const internal = Reflect.get(Deno, Reflect.get(Deno, "internal"));
  return internal?.dispatchProcessExitEvent !== undefined;
}

/** Node's handlers run later still, and may keep the program alive. */
function afterProcess(type: string, callback: () => void): void {
  const process = builtin("node:process");
  if (type === "unload") {
    process.once("exit", callback);
    // After `Deno.exit` there is no such event, and only then does this run.
    queueMicrotask(callback);
  } else if (
    type === "error" ||
    process.listenerCount("unhandledRejection") +
          process.listenerCount("uncaughtException") === 0
  ) callback();
}
