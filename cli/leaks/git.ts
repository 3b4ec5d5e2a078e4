// What `guard` asks of git, in a few calls whatever the number of files.

import { readFile } from "../../host/read.ts";
import { builtin, mayRead } from "../../host/runtime.ts";
import { runAsync } from "../../host/task.ts";
import { LARGEST } from "./blobs.ts";
import { decodeLoosely } from "./clear.ts";
import { gitOutput, gitText, ifInClone } from "./git_process.ts";

/** The text that marks the next file in a diff, where every line of a file starts with a sign. */
const NEXT_FILE = "\nindex ";

/** A file of the index. Paths start at the top of the repository. */
export interface Entry {
  path: string;
  id: string;
  /** What the commit changes it from, in each of its parents. */
  olds: ({ path: string; id: string } | undefined)[];
}

export interface Repository {
  top: string;
  /** The current folder from the top, with its last slash. */
  prefix: string;
  /** The folder of hooks, which `core.hooksPath` may have moved. */
  hooks: string;
  /** The other parents, while a merge is being concluded. */
  merging: string[];
}

export async function repository(): Promise<Repository> {
  const asked =
    "--show-toplevel --show-prefix --git-path hooks --git-path MERGE_HEAD";
  const lines = await gitText("rev-parse", ...asked.split(" "));
  const [top = "", prefix = "", hooks = "", merge = ""] = lines.split("\n");
  const bytes = mayRead(merge) ? await runAsync(readFile(merge)) : undefined;
  return {
    top,
    prefix,
    hooks,
    merging: decodeLoosely(bytes).match(/^\w+$/gm) ?? [],
  };
}

/** Returns which settings `core.hooksPath` is in, and then its value. */
export function hooksScope(): Promise<string> {
  return gitText("config", "--show-scope", "--default=", "core.hooksPath");
}

/** Returns a path as git names it, once links are resolved. Outside, it starts with "../". */
export function fromTop(path: string, { top }: Repository): string {
  const { existsSync, realpathSync } = builtin("node:fs");
  const { basename, dirname, isAbsolute, join, relative, resolve, sep } =
    builtin("node:path");
  // Of a file that does not exist, the folders above may still be links.
  const real = (path: string): string => {
    if (!mayRead(path) || dirname(path) === path) return path;
    if (existsSync(path)) return realpathSync(path);
    return join(real(dirname(path)), basename(path));
  };
  const inside = relative(real(top), real(resolve(path))).replaceAll(sep, "/");
  return isAbsolute(inside) || inside === ".." ? `../${inside}` : inside;
}

const DIFF = ["diff", "--cached", "--no-relative", "--no-color"];

/** Returns the regular files that differ from those of every parent. */
export async function stagedFiles(merging: string[]): Promise<Entry[]> {
  const sides = await Promise.all(
    [[], ...merging.map((id) => [id])].map(changes),
  );
  return [...sides[0]!.values()]
    .filter(({ path }) => sides.every((side) => side.has(path)))
    .map(({ path, id }) => (
      { path, id, olds: sides.flatMap((side) => side.get(path)!.olds) }
    ));
}

async function changes(commit: string[]): Promise<Map<string, Entry>> {
  const diff = (renames: string) =>
    gitText(...DIFF, renames, "--raw", "-z", "--no-abbrev", ...commit, "--");
  // To find a rename with changes, git must read the old file.
  const rows = await ifInClone(diff("--find-renames")) ??
    await diff("--find-renames=100%");
  const entries = new Map<string, Entry>();
  const fields = rows.split("\0").values();
  for (const head of fields) {
    // ":OLD_MODE MODE OLD_ID ID STATUS", and then one path, or for a rename two.
    const [oldMode = "", mode = "", oldId = "", id = "", status = ""] = head
      .split(" ");
    const from = fields.next().value ?? "";
    const path = /^[RC]/.test(status) ? fields.next().value ?? "" : from;
    if (!mode.startsWith(REGULAR_FILE)) continue;
    const wasFile = oldMode.startsWith(`:${REGULAR_FILE}`);
    const olds = [wasFile ? { path: from, id: oldId } : undefined];
    entries.set(path, { path, id, olds });
  }
  return entries;
}

/** How the mode of a file starts, unless it is a link or a submodule. */
const REGULAR_FILE = "100";

/** What the commit changes in one file. */
export interface Patch {
  id: string;
  isNew: boolean;
  /** The lines that it adds and removes. Unset if git does not show them. */
  text: string | undefined;
}

/** Calls back for each staged file. One diff is twice as quick as reading every loose object. */
export async function stagedPatches(
  onPatch: (patch: Patch) => void,
): Promise<void> {
  const take = (patch: string): void => {
    const [, oldId = "", id, binary] =
      /^(\w+)\.\.(\w+).*\n(Binary)?/.exec(patch) ?? [];
    // An attribute may make git show UTF-16 as if it were text.
    const isShown = !binary && !patch.includes("\0");
    const text = isShown ? patch.replaceAll("\n+", "\n") : undefined;
    if (id) onPatch({ id, text, isNew: /^0+$/.test(oldId) });
  };
  const flags = [
    "--find-renames",
    "-U0",
    "--full-index",
    "--no-ext-diff",
    "--no-textconv",
  ];
  const limit = ["-c", `core.bigFileThreshold=${LARGEST}`];
  const decoder = new TextDecoder();
  let pending = "";
  for await (const chunk of gitOutput([...limit, ...DIFF, ...flags])) {
    const more = decoder.decode(chunk, { stream: true });
    pending += more;
    if (!more.includes(NEXT_FILE)) continue;
    const patches = pending.split(NEXT_FILE);
    pending = patches.pop()!;
    patches.forEach(take);
  }
  pending.split(NEXT_FILE).forEach(take);
}

export async function trackedFiles(...pathspecs: string[]): Promise<Entry[]> {
  const flags = ["--stage", "-z", "--full-name", "--"];
  const rows = await gitText(
    "ls-files",
    ...flags,
    ...pathspecs[0] ? pathspecs : [":/"],
  );
  return Array.from(
    rows.matchAll(/(?<=^|\0)100\d+ (\w+) \d\t([^\0]+)/g),
    ([, id, path]) => ({ path: path!, id: id!, olds: [] }),
  );
}

/**
 * Lists the paths of untracked files. That includes ignored ones, but git does not
 * look into an ignored folder.
 */
export async function untrackedFiles(
  ...pathspecs: string[]
): Promise<string[]> {
  const asked =
    "--no-optional-locks status --porcelain -z -uall --ignored=matching --no-renames --ignore-submodules --";
  const rows = await gitText(...asked.split(" "), ...pathspecs);
  return rows.match(/(?<=(?:^|\0)[?!]{2} )[^\0]*[^\0/](?=\0)/g) ?? [];
}

/** Returns the paths of the tracked files, and of the others that git does not ignore. */
export async function listedFiles(...pathspecs: string[]): Promise<string[]> {
  const flags = [
    "--cached",
    "--others",
    "--exclude-standard",
    "--full-name",
    "-z",
  ];
  const rows = await gitText("ls-files", ...flags, "--", ...pathspecs);
  return rows.split("\0").filter(Boolean);
}

/** Returns the paths of all that is staged, links and submodules too. */
export async function stagedPaths(): Promise<string[]> {
  const rows = await gitText(...DIFF, "--no-renames", "--name-only", "-z");
  return rows.split("\0").filter(Boolean);
}
