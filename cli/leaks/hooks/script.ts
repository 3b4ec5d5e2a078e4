// The guard as a line of a shell script: git's own hook, or the one that husky runs.

import { fileError } from "../../../host/read.ts";
import { builtin } from "../../../host/runtime.ts";
import {
  advise,
  exists,
  isCommand,
  isExecutable,
  orExit,
  type Outcome,
  reachedLines,
  readText,
  runsIn,
  type Setup,
} from "./setup.ts";

/** The comment that marks a line as ours. Every release has ended its line with it. */
const SIGNATURE = "# dotenv guard";

/** A line of ours: its indent, the words that start `dotenv`, and the guard's flags. */
const OWN_LINE =
  /^([ \t]*)([^#\s].*?) guard((?: '?--.*)?) \|\| exit 1 # dotenv guard(?=\r?$)/gm;

export function hookLine(command: string): string {
  return `${orExit(command)} ${SIGNATURE}`;
}

export function inScript(path: string, { command, hook }: Setup): Outcome {
  const line = hookLine(command);
  if (!exists(path)) writeScript(path, `#!/bin/sh\n${line}\n`);
  const isOurs = (each: string) =>
    isCommand(each.replace(/ \|\| exit 1(?: # dotenv guard)?$/, ""), command) &&
    // Only husky stops at any command that fails.
    (path !== hook || each.includes("|| exit 1"));
  if (!reachedLines(readText(path)).some(isOurs)) {
    return advise(`${path} exists; add this line at its top:`, line);
  }
  return isExecutable(hook)
    ? runsIn(path)
    : advise(`git skips ${hook}; chmod +x it`);
}

/**
 * Makes each line of ours start `dotenv` with `program`, since an older one may
 * download it, or name a runtime that is gone. Gives the flags now in force.
 *
 * A monorepo has a line for each `--dir`. The one for this folder takes the new
 * flags, or if there are none keeps its own, so that no check is lost.
 */
export function renewOwnLines(
  path: string,
  program: string,
  flags: string,
): string {
  const text = readText(path);
  let inForce = flags;
  const renewed = text.replace(OWN_LINE, (_, indent, _program, old: string) => {
    const isThisFolder = foldersIn(old) === foldersIn(flags);
    if (isThisFolder && flags === foldersIn(flags)) inForce = old;
    return indent + hookLine(`${program} guard${isThisFolder ? inForce : old}`);
  });
  if (renewed !== text) writeScript(path, renewed);
  return inForce;
}

function foldersIn(flags: string): string {
  return flags.match(/ (?:--dir=\S+|'--dir=(?:[^']|'\\'')*')/g)?.join("") ?? "";
}

/**
 * Writes a script, and makes its folder. A new file is executable, and an old one
 * keeps its mode.
 */
function writeScript(path: string, text: string): void {
  const { mkdirSync, writeFileSync } = builtin("node:fs");
  try {
    mkdirSync(builtin("node:path").dirname(path), { recursive: true });
    writeFileSync(path, text, { mode: 0o755 });
  } catch (error) {
    throw fileError("write", path, error);
  }
}
