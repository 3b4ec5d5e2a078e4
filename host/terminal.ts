// The arguments, standard input and output of the command line.

import { DotenvError, tooLarge } from "../syntax/diagnostics.ts";
import { builtin, codeOf, host, onDeno } from "./runtime.ts";
import { collect, Failure, toWeb, valueIn } from "./stream.ts";

type Stream = "stdout" | "stderr";

export function args(): string[] {
  return onDeno ? Deno.args : builtin("node:process").argv.slice(2);
}

/** Returns what starts this same program again: the runtime's path and name, and our own file. */
export function runtimeAndScript(): Record<
  "runtime" | "name" | "script",
  string
> {
  if (onDeno) {
    return { runtime: Deno.execPath(), name: "deno", script: Deno.mainModule };
  }
  const { execPath, argv, versions } = builtin("node:process");
  const name = versions.bun ? "bun" : "node";
  return { runtime: execPath, name, script: argv[1]! };
}

export function isTerminal(name: Stream | "stdin"): boolean {
  if (onDeno) return Deno[name].isTerminal();
  return builtin("node:tty").isatty(
    ["stdin", "stdout", "stderr"].indexOf(name),
  );
}

export function hasColour(name: Stream): boolean {
  const off = onDeno ? Deno.noColor : builtin("node:process").env.NO_COLOR;
  return !off && isTerminal(name);
}

/**
 * Writes to stdout or stderr. Resolves with `true` once the data is written, or
 * with `false` if the reader, such as `head`, has left.
 */
export async function write(
  name: Stream,
  data: string | Uint8Array,
): Promise<boolean> {
  try {
    await (onDeno ? writeOnDeno : writeOnNode)(name, data);
    return true;
  } catch (error) {
    if (codeOf(error) === "EPIPE" || (error as Error).name === "BrokenPipe") {
      return false;
    }
    throw error;
  }
}

/**
 * A decoder for each stream that is a Windows console, on which Deno refuses
 * bytes that are not UTF-8.
 */
const decoders: Partial<Record<Stream, TextDecoder>> = {};

async function writeOnDeno(
  name: Stream,
  data: string | Uint8Array,
): Promise<void> {
  if (typeof data !== "string" && host.windows && isTerminal(name)) {
    decoders[name] ??= new TextDecoder();
    data = decoders[name].decode(data, { stream: true });
  }
  const bytes = typeof data === "string"
    ? new TextEncoder().encode(data)
    : data;
  for (let at = 0; at < bytes.length;) {
    at += await Deno[name].write(bytes.subarray(at));
  }
}

function writeOnNode(name: Stream, data: string | Uint8Array): Promise<void> {
  const stream = builtin("node:process")[name];
  // The callback gets the error too; without a listener it would be thrown.
  if (stream.listenerCount("error") === 0) stream.on("error", () => {});
  return new Promise((resolve, reject) => {
    stream.write(data, (error) => error ? reject(error) : resolve());
  });
}

export function readStdin(): Promise<Uint8Array> {
  return collect(toWeb(builtin("node:process").stdin)).catch((error) => {
    throw error instanceof Failure ? tooLarge("stdin") : error;
  });
}

/** Reads all of standard input, less one final line end. */
export async function readInput(): Promise<string> {
  const value = valueIn(await readStdin());
  if (value !== undefined) return value;
  const what = "the value is not valid UTF-8; encode it, as base64 say";
  throw new DotenvError("encoding", what, { path: "stdin" });
}

const CTRL_C = "\x03";
const CTRL_D = "\x04";
const CTRL_U = "\x15";
const ERASE = "\b\x7f";
// deno-lint-ignore no-control-regex
const CURSOR_KEYS = /\x1b(?:\[[\d;]*[A-Za-z~]|O[A-Z])/g;

/** Asks for a value without showing it. Gives nothing if the user backs out. */
export async function askHidden(question: string): Promise<string | undefined> {
  const { stdin } = builtin("node:process");
  stdin.setRawMode(true).setEncoding("utf8");
  try {
    await write("stderr", question);
    const typed: string[] = [];
    for await (const chunk of stdin.iterator({ destroyOnReturn: false })) {
      const keys = (chunk as string).replace(CURSOR_KEYS, "").replace(
        /\r\n?/g,
        "\n",
      );
      for (const key of keys) {
        if (key === CTRL_C || (key === CTRL_D && typed.length === 0)) return;
        if (key === CTRL_U) typed.length = 0;
        else if (ERASE.includes(key)) typed.pop();
        else if (key !== CTRL_D) typed.push(key);
      }
      // A line break in the middle of a chunk was pasted, and is part of the value.
      if (keys.endsWith("\n")) return typed.slice(0, -1).join("");
    }
  } finally {
    stdin.setRawMode(false).pause();
    await write("stderr", "\n");
  }
}
