// What every way of installing the guard works with.

import { builtin, host } from "../../../host/runtime.ts";
import type { Repository } from "../git.ts";

export interface Setup {
  git: Repository;
  /** The pre-commit hook that git runs. */
  hook: string;
  /** The shell command that runs the guard, with its flags. */
  command: string;
}

export interface Outcome {
  /** Whether the guard is now sure to run before each commit. */
  runs: boolean;
  message: string;
  /** What the user has to add, which works as it is printed. */
  lines?: string[];
  /** A notice of what else the user could do to make sure that the guard runs. */
  notice?: string;
}

export function runsIn(where: string): Outcome {
  return { runs: true, message: `${where} runs the guard before each commit` };
}

export function advise(message: string, ...lines: string[]): Outcome {
  return { runs: false, message, lines };
}

/** Returns a line of a shell script, which stops the commit whatever comes after it. */
export function orExit(command: string): string {
  return `${command} || exit 1`;
}

/**
 * Returns the trimmed lines of a script, down to a plain `exit` or `exec`. Nothing
 * runs below that.
 */
export function reachedLines(script: string): string[] {
  const [reached = ""] = script.split(/^(?:exit\b|exec +[^\d<>])/m);
  return reached.split("\n").map((line) => line.trim());
}

/** Whether some text is this command, in any spelling that downloads nothing. */
export function isCommand(text: string, command: string): boolean {
  const plain = (each: string) =>
    each.replace(/^(?:npx --no -- |(?:\.\/)?node_modules\/\.bin\/)/, "bin:");
  return plain(text) === plain(command);
}

/** Returns a command as a string of YAML. */
export function inYaml(command: string): string {
  return /[#'"]|: /.test(command) ? JSON.stringify(command) : command;
}

/** Returns the top of the repository, which is "", and each folder down to the current one. */
export function foldersDownTo({ prefix }: Repository): string[] {
  const ends = Array.from(prefix.matchAll(/\//g), ({ index }) => index + 1);
  return [0, ...ends].map((end) => prefix.slice(0, end));
}

export function exists(path: string): boolean {
  return builtin("node:fs").existsSync(path);
}

/** Returns a file's text; empty if there is none. */
export function readText(path: string): string {
  return exists(path) ? builtin("node:fs").readFileSync(path, "utf8") : "";
}

/** Returns a file's JSON object; nothing if it has none. */
export function readJson(path: string): Record<string, unknown> | undefined {
  try {
    return Object(JSON.parse(readText(path)));
  } catch {
    return undefined;
  }
}

export function isExecutable(path: string): boolean {
  const info = builtin("node:fs").statSync(path, { throwIfNoEntry: false });
  return !!info && (host.windows || (info.mode & 0o100) !== 0);
}
