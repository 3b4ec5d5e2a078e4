// A keys file may be a password manager's pipe. If that program is not running,
// a commit must not wait for it for ever.

import { readIfServed } from "../../host/pipe.ts";
import { infoIfKnown, readFile } from "../../host/read.ts";
import { onDenoBefore } from "../../host/runtime.ts";
import type { Task } from "../../host/task.ts";

/** Returns a `readFile` that opens each pipe once, and takes one with no writer for a missing file. */
export function readerOfServed(
  notify: (message: string) => void,
): typeof readFile {
  const pipes = new Map<string, Uint8Array | undefined>();
  return function* (path): Task<Uint8Array | undefined> {
    const idOfPipe = function* (): Task<string | undefined> {
      return (yield* infoIfKnown(path))?.pipeId;
    };
    const id = yield* idOfPipe();
    if (!id || onDenoBefore("2.5")) return yield* readFile(path);
    if (pipes.has(id)) return pipes.get(id);
    const bytes = yield* readIfServed(path);
    // Asked again: where a system keeps no time of birth, a write changes the id.
    pipes.set((yield* idOfPipe()) ?? id, bytes);
    if (!bytes) {
      notify(
        `${path} is a pipe that nothing writes to, so the guard goes on without its keys; ` +
          "to have their values looked for, start the program that serves it",
      );
    }
    return bytes;
  };
}
