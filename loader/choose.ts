// A plan to the files that it finds, in order, and the search upward for them.

import { inFolderOf, isRemote, paths } from "../host/paths.ts";
import { infoAt, infoIfKnown, listFolder } from "../host/read.ts";
import { host, mayRead } from "../host/runtime.ts";
import type { Task } from "../host/task.ts";
import { DotenvError } from "../syntax/diagnostics.ts";
import { isExampleName, isKeysFile, matchesPattern } from "../syntax/names.ts";
import {
  type Fail,
  type FileLookup,
  type Files,
  isFound,
  STDIN,
} from "./files.ts";
import { modeSuffixOf, type Plan } from "./plan.ts";

export interface Search {
  /**
   * Skips a file that cannot be read without a permission prompt. It is for files that
   * nobody asked for, which are not worth one.
   */
  ifPermitted?: boolean;
}

/** Returns what the plan's names stand for in its folders, lowest layer first. */
export function* findFiles(
  plan: Plan,
  files: Files,
  { ifPermitted }: Search = {},
): Task<FileLookup[]> {
  const lookups: FileLookup[] = [];
  for (const folder of plan.folders) {
    for (const name of plan.names) {
      const path = paths.join(folder, name);
      if (ifPermitted && !mayRead(path)) continue;
      if (isRemote(name)) lookups.push(yield* files.fetch(name));
      else if (name === STDIN && files.access.stdin) {
        lookups.push(yield* files.stdin());
      } else if (name.includes("*")) {
        lookups.push(...yield* findMatches(folder, name, plan, files));
      } else {
        for (const suffix of plan.suffixes) {
          lookups.push(yield* files.read(path + suffix));
        }
      }
      if (plan.first && lookups.some(isFound)) return lookups;
    }
  }
  return lookups;
}

/** Looks up the defaults or the example in the plan's folders. These files have no modes. */
export function findPlain(
  names: string[],
  plan: Plan,
  files: Files,
  search?: Search,
): Task<FileLookup[]> {
  return findFiles({ ...plan, names, suffixes: [""] }, files, search);
}

/**
 * Calls `onMissing` for each of the plan's names that is in no folder, itself or as the
 * mode's own file. With `pick: "first"`, any one name will do.
 */
export function* demandFiles(
  plan: Plan,
  files: Files,
  onMissing: Fail,
): Task<void> {
  if (plan.first && (yield* findFiles(plan, files)).some(isFound)) return;
  const suffix = modeSuffixOf(plan);
  const suffixes = suffix ? ["", suffix] : [""];
  for (const name of plan.names) {
    const own = yield* findFiles({ ...plan, names: [name], suffixes }, files);
    if (own.some(isFound)) continue;
    const tried = plan.folders.map((folder) => paths.join(folder, name));
    // A pattern has no file for a mode.
    const nor = suffix && own.length > 0 ? `, nor ${tried[0]}${suffix}` : "";
    const isFolder = (yield* infoIfKnown(tried[0]!))?.isDirectory;
    const what = isFolder
      ? 'this is a folder; name a file, or to look inside it, use "dir"'
      : `there is no such file${nor}; create it${
        inFolderOf(...tried)
      }, or correct the path`;
    onMissing(new DotenvError("missing-file", what, { path: tried[0] }));
  }
}

function* findMatches(
  start: string,
  name: string,
  plan: Plan,
  files: Files,
): Task<FileLookup[]> {
  if (paths.split(name)[0].includes("*")) {
    throw new TypeError(
      `Cannot load: a "*" in "path" works only in a file's name; list folders in "dir"`,
    );
  }
  const [folder, pattern] = paths.split(paths.join(start, name));
  const fold = (name: string) => host.windows ? name.toLowerCase() : name;
  // The defaults keep their own place, at the bottom.
  const taken = [...plan.defaults, plan.example].flatMap((name) =>
    plan.folders.map((each) => files.identity(paths.join(each, name)))
  );
  const lookups: FileLookup[] = [];
  const names = (yield* listFolder(folder || ".")).sort();
  files.access.onRead?.(folder || ".", names);
  for (const each of names) {
    if (
      !matchesPattern(fold(each), fold(pattern)) || isExampleName(each) ||
      isKeysFile(each)
    ) {
      continue;
    }
    if (taken.includes(files.identity(folder + each))) continue;
    lookups.push(yield* files.read(folder + each));
    if (plan.first && lookups.some(isFound)) break;
  }
  return lookups;
}

/** Matches the places where homes usually are, for when the variable may not be read. */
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

/**
 * Finds the nearest folder, from `start` upward, that passes `has`. It never leaves a
 * repository; outside one, it stays below the home folder.
 */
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
    if (yield* containsGit(folders.slice(i - 1, i), files)) return;
    const homeOrAbove = homes
      ? homes.includes(files.identity(folder))
      : USUAL_HOMES.test(folder);
    if (homeOrAbove && !(yield* containsGit(folders.slice(i), files))) return;
    if (yield* has(folder)) return folder;
  }
}

/** Returns a folder and all that are above it, nearest first. */
function lineage(folder: string): string[] {
  const parent = paths.join(folder, "..");
  return parent.length < folder.length
    ? [folder, ...lineage(parent)]
    : [folder];
}

function* containsGit(folders: string[], files: Files): Task<boolean> {
  for (const folder of folders) {
    const path = paths.join(folder, ".git");
    files.access.onLook?.(path);
    // In a worktree or a submodule, .git is a file.
    if (yield* infoAt(path)) return true;
  }
  return false;
}
