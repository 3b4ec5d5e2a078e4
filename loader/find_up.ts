// The search upward, and where it has to stop.

import { kindOf } from "../host/read.ts";
import type { Task } from "../host/task.ts";
import type { Environment } from "./environment.ts";
import type { Reader } from "./reader.ts";

/** Where homes usually are, for when the variable may not be read. */
const USUAL_HOMES =
  /^(?:[a-z]:)?[\\/](?:root|(?:home|users)(?:[\\/][^\\/]+)?)?$/i;

/**
 * The nearest folder, from `start` upward, that `has` what is wanted. It never
 * leaves a repository; outside one, it stays below the home folder.
 */
export function* findUp(
  start: string,
  has: (folder: string) => Task<boolean>,
  reader: Reader,
  environment: Environment,
): Task<string | undefined> {
  if (yield* has(start)) return start;
  const folders = lineage(reader.absolute(start || "."), reader);
  for (let i = 1; i < folders.length; i++) {
    if (yield* holdsGit(folders.slice(i - 1, i), reader)) return;
    if (
      isHomeOrAbove(folders[i]!, reader, environment) &&
      !(yield* holdsGit(folders.slice(i), reader))
    ) return;
    if (yield* has(folders[i]!)) return folders[i];
  }
}

/** A folder and all that are above it, nearest first. */
function lineage(folder: string, reader: Reader): string[] {
  const parent = reader.absolute(reader.paths.join(folder, ".."));
  return parent.length < folder.length
    ? [folder, ...lineage(parent, reader)]
    : [folder];
}

function* holdsGit(folders: string[], { host, paths }: Reader): Task<boolean> {
  for (const folder of folders) {
    // In a worktree or a submodule, .git is a file.
    if (yield* kindOf(host, paths.join(folder, ".git"))) return true;
  }
  return false;
}

function isHomeOrAbove(
  folder: string,
  reader: Reader,
  environment: Environment,
): boolean {
  const home = environment.home();
  if (!home) return USUAL_HOMES.test(folder);
  return lineage(reader.absolute(home), reader)
    .some((each) => reader.identity(each) === reader.identity(folder));
}
