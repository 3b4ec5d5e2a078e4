// A plan to the files that it finds, in order.

import { isRemote, paths } from "../host/paths.ts";
import { listFolder } from "../host/read.ts";
import { host, mayRead } from "../host/runtime.ts";
import type { Task } from "../host/task.ts";
import { isKeysFile } from "../sources/keyring.ts";
import { DotenvError } from "../syntax/diagnostics.ts";
import { type Fail, type FileLookup, type Files, isFound } from "./files.ts";
import type { Plan } from "./plan.ts";

/** What the plan's names stand for in its folders, lowest layer first. */
export function* findFiles(
  plan: Plan,
  files: Files,
  asked = true,
): Task<FileLookup[]> {
  const lookups: FileLookup[] = [];
  for (const folder of plan.folders) {
    for (const name of plan.names) {
      const path = paths.join(folder, name);
      if (!asked && !mayRead(path)) continue;
      if (isRemote(name)) lookups.push(yield* files.fetch(name));
      else if (name === "-" && files.access.stdin) {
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

/** The defaults or the example, which have no modes. */
export function findPlain(
  names: string[],
  plan: Plan,
  files: Files,
  asked = true,
): Task<FileLookup[]> {
  return findFiles({ ...plan, names, suffixes: [""] }, files, asked);
}

/** Each name must be in some folder; with `pick: "first"`, any one will do. */
export function* demandFiles(
  plan: Plan,
  files: Files,
  onMissing: Fail,
): Task<void> {
  if (plan.first && (yield* findFiles(plan, files)).some(isFound)) return;
  for (const name of plan.names) {
    if ((yield* findPlain([name], plan, files)).some(isFound)) continue;
    const path = paths.join(plan.folders[0]!, name);
    const what = "there is no such file; create it, or correct the path";
    onMissing(new DotenvError("missing-file", what, { path }));
  }
}

const EXAMPLE = /(^|\.)example(\.|$)/i;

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
      !fits(fold(each), fold(pattern)) || EXAMPLE.test(each) || isKeysFile(each)
    ) {
      continue;
    }
    if (taken.includes(files.identity(folder + each))) continue;
    lookups.push(yield* files.read(folder + each));
    if (plan.first && lookups.some(isFound)) break;
  }
  return lookups;
}

/** Whether a name fits a pattern, in which `*` is any text. */
export function fits(name: string, pattern: string): boolean {
  if (!pattern.includes("*")) return name === pattern;
  const [first = "", ...middle] = pattern.split("*");
  const last = middle.pop()!;
  let at = first.length;
  for (const part of middle) {
    const found = name.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return name.startsWith(first) && name.slice(at).endsWith(last);
}
