// `$(command)`, with `commands: true`.

import { codeOf, isRefusal } from "../host/runtime.ts";
import { shellOutput } from "../host/shell.ts";
import { Failure } from "../host/stream.ts";
import type { Task } from "../host/task.ts";
import { fault, type Template } from "../syntax/references.ts";

/** Runs a command and returns its output, less its final line ends, as in a shell. */
export function* runCommand(
  command: string,
  env: Record<string, string>,
  from: Template,
): Task<string> {
  try {
    const text = decodeOutput(yield* shellOutput(command, env));
    let end = text.length;
    while (text[end - 1] === "\n") end -= text[end - 2] === "\r" ? 2 : 1;
    return text.slice(0, end);
  } catch (error) {
    if (isRefusal(error)) throw error;
    // The system's own message may quote the command.
    const why = error instanceof Failure
      ? error.message
      : `it did not start (${codeOf(error)})`;
    throw fault(
      from,
      "command",
      `has a command that failed: ${why}; run it by hand to see why`,
    );
  }
}

function decodeOutput(bytes: Uint8Array): string {
  const failure = new Failure("its output is not UTF-8 text");
  if (bytes.includes(0)) throw failure;
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    throw failure;
  }
}
