// Reading a named pipe that may have no writer.

import { nodeFile, open } from "./file_system.ts";
import { fileError, readAll } from "./read.ts";
import { builtin, codeOf } from "./runtime.ts";
import { runSync, sleep, type Task } from "./task.ts";

/** How long a writer has to turn up, in milliseconds. Some look for a reader only now and then. */
const PATIENCE = 2000;

/**
 * How long we do not sleep after some text, in milliseconds. If we slept, a
 * writer in a loop would send it twice.
 */
const ALERT = 50;

/**
 * Returns what a writer sends, however long it takes over that; or nothing, if none
 * has opened the pipe in time. Deno can do this from 2.5.
 */
export function* readIfServed(path: string): Task<Uint8Array | undefined> {
  const deadline = performance.now() + PATIENCE;
  let hadWriter = false;
  let alertUntil = 0;
  try {
    const file = nodeFile(
      yield* open(path, builtin("node:fs").constants.O_NONBLOCK),
    );
    const read = function* (buffer: Uint8Array): Task<number | null> {
      for (;;) {
        try {
          // No bytes mean that the pipe has no writer just now.
          const count = runSync(file.read(buffer));
          if (count) {
            hadWriter = true;
            alertUntil = performance.now() + ALERT;
          }
          if (hadWriter || performance.now() > deadline) return count;
        } catch (error) {
          if (codeOf(error) !== "EAGAIN") throw error;
          hadWriter = true;
        }
        if (performance.now() > alertUntil) yield* sleep(5);
      }
    };
    const bytes = yield* readAll({ ...file, read }, path);
    return hadWriter ? bytes : undefined;
  } catch (error) {
    throw fileError("read", path, error);
  }
}
