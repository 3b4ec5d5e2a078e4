// The search upward, and where it has to stop.

import { isRemote, paths } from "../host/paths.ts";
import { infoAt } from "../host/read.ts";
import type { Task } from "../host/task.ts";
import { findFiles } from "./choose.ts";
import { type Files, isFound } from "./files.ts";
import type { Plan } from "./plan.ts";

/** Where homes usually are, for when the variable may not be read. */
const USUAL_HOMES =
  /^(?:[a-z]:)?[\\/](?:root|(?:home|users)(?:[\\/][^\\/]+)?)?$/i;

/** Moves each of the plan's folders up to the nearest that has one of its files. */
export function* findUp(
  plan: Plan,
  home: string | undefined,
  files: Files,
): Task<Plan> {
  const names = plan.names.filter((name) =>
    !isRemote(name) && paths.isRelative(name)
  );
  function* has(folder: string): Task<boolean> {
    const here = { ...plan, names, folders: [folder], first: true };
    return (yield* findFiles(here, files)).some(isFound);
  }
  const folders: string[] = [];
  for (const start of plan.folders) {
    folders.push((yield* nearest(start, has, home, files)) ?? start);
  }
  return { ...plan, folders };
}

/** It never leaves a repository; outside one, it stays below the home folder. */
function* nearest(
  start: string,
  has: (folder: string) => Task<boolean>,
  home: string | undefined,
  files: Files,
): Task<string | undefined> {
  if (yield* has(start)) return start;
  const upFrom = (path: string) => lineage(paths.join(files.access.cwd, path));
  const homes = home && upFrom(home).map((each) => files.identity(each));
  const folders = upFrom(start || ".");
  for (let i = 1; i < folders.length; i++) {
    const folder = folders[i]!;
    if (yield* holdsGit(folders.slice(i - 1, i))) return;
    const homeOrAbove = homes
      ? homes.includes(files.identity(folder))
      : USUAL_HOMES.test(folder);
    if (homeOrAbove && !(yield* holdsGit(folders.slice(i)))) return;
    if (yield* has(folder)) return folder;
  }
}

/** A folder and all that are above it, nearest first. */
function lineage(folder: string): string[] {
  const parent = paths.join(folder, "..");
  return parent.length < folder.length
    ? [folder, ...lineage(parent)]
    : [folder];
}

function* holdsGit(folders: string[]): Task<boolean> {
  for (const folder of folders) {
    // In a worktree or a submodule, .git is a file.
    if (yield* infoAt(paths.join(folder, ".git"))) return true;
  }
  return false;
}
