// `file: true`: a value that Docker or Kubernetes has mounted as a file.

import { readFile } from "../host/read.ts";
import { isRefusal } from "../host/runtime.ts";
import { valueIn } from "../host/stream.ts";
import type { Task } from "../host/task.ts";
import { DotenvError } from "../syntax/diagnostics.ts";

/**
 * Reads the value in a file, or returns a fault, which goes on from the
 * variable's name. The fault holds no path, which may be the secret itself,
 * misplaced.
 */
export function* textInFile(
  path: string,
): Task<{ text: string } | { fault: string }> {
  const refuse = (why: string) => ({ fault: `names a file that ${why}` });
  let bytes;
  try {
    bytes = yield* readFile(path);
  } catch (error) {
    if (isRefusal(error)) {
      return refuse("may not be read; grant --allow-read for it");
    }
    const code = error instanceof DotenvError && error.code;
    if (code === "unsupported") throw error;
    return refuse(
      code === "limit"
        ? "is over 16 MiB"
        : "cannot be read; check its permissions",
    );
  }
  if (!bytes) return refuse("does not exist, or is a folder; correct the path");
  const text = valueIn(bytes);
  return text === undefined
    ? refuse("is not UTF-8; encode it, as base64 say")
    : { text };
}
