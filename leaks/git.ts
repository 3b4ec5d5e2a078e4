// What `guard` asks of git, in a few calls whatever the number of files.

import { readFile } from "../host/read.ts";
import { builtin, isRefusal, mayRead } from "../host/runtime.ts";
import { spawn } from "../host/spawn.ts";
import { join } from "../host/stream.ts";
import { runAsync } from "../host/task.ts";
import { MAX_SIZE } from "../syntax/diagnostics.ts";
import { textOf } from "./clear.ts";

/** A larger file is taken not to be text. */
const LARGEST = 4 * MAX_SIZE;

/** In a diff, where every line of a file starts with a sign. */
const NEXT_FILE = "\nindex ";

/** Our pathspecs mean the same, whatever the caller's settings. */
const ENV = {
  GIT_LITERAL_PATHSPECS: "0",
  GIT_GLOB_PATHSPECS: "0",
  GIT_NOGLOB_PATHSPECS: "0",
};

/** A file of the index. Paths start at the top of the repository. */
export interface Entry {
  path: string;
  id: string;
  /** What the commit changes it from, in each of its parents. */
  olds: ({ path: string; id: string } | undefined)[];
}

async function* output(args: string[], input = ""): AsyncGenerator<Uint8Array> {
  let complaint = "";
  try {
    const child = spawn("git", args, {
      stdio: ["piped", "piped", "piped"],
      env: ENV,
    });
    const status = child.status.catch(() => 127);
    const stderr = new Response(child.output("stderr")).text();
    child.feed(input);
    yield* child.output("stdout");
    complaint = await stderr;
    if (await status === 0) return;
  } catch (error) {
    if (isRefusal(error)) throw error;
  }
  const why = complaint.split("\n")[0] || "it did not start";
  throw new Error(`git failed (${why}); guard needs git, and a repository`);
}

async function text(...args: string[]): Promise<string> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of output(args)) chunks.push(chunk);
  return new TextDecoder().decode(join(chunks));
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
  const lines = await text("rev-parse", ...asked.split(" "));
  const [top = "", prefix = "", hooks = "", merge = ""] = lines.split("\n");
  const bytes = mayRead(merge) ? await runAsync(readFile(merge)) : undefined;
  return { top, prefix, hooks, merging: textOf(bytes).match(/^\w+$/gm) ?? [] };
}

/** Which settings `core.hooksPath` is in, and then its value. */
export function hooksScope(): Promise<string> {
  return text("config", "--show-scope", "--default=", "core.hooksPath");
}

/** A path as git names it, once links are resolved. Outside, it starts with "../". */
export function fromTop(path: string, { top }: Repository): string {
  const { existsSync, realpathSync } = builtin("node:fs");
  const { basename, dirname, isAbsolute, join, relative, resolve, sep } =
    builtin("node:path");
  const real = (path: string): string =>
    !mayRead(path) || dirname(path) === path
      ? path
      : existsSync(path)
      ? realpathSync(path)
      : join(real(dirname(path)), basename(path));
  const inside = relative(real(top), real(resolve(path))).replaceAll(sep, "/");
  return isAbsolute(inside) || inside === ".." ? `../${inside}` : inside;
}

const DIFF = [
  "diff",
  "--cached",
  "--no-relative",
  "--find-renames",
  "--no-color",
];

/** The regular files that differ from those of every parent. */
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
  const flags = ["--raw", "-z", "--no-abbrev", ...commit, "--"];
  const fields = (await text(...DIFF, ...flags)).split("\0");
  const entries = new Map<string, Entry>();
  for (let at = 0; at + 1 < fields.length;) {
    const [oldMode, mode, oldId, id, status] = fields[at++]!.split(" ");
    const from = fields[at++]!;
    const path = /^[RC]/.test(status!) ? fields[at++]! : from;
    if (!mode!.startsWith("100")) continue;
    const old = { path: from, id: oldId! };
    const olds = [oldMode!.startsWith(":100") ? old : undefined];
    entries.set(path, { path, id: id!, olds });
  }
  return entries;
}

/**
 * The ids of the staged files whose changes pass a test, or that git does not
 * show. One diff is twice as quick as reading every loose object.
 */
export async function stagedWhere(
  test: (text: string, id: string, isNew: boolean) => boolean,
): Promise<Set<string>> {
  const ids = new Set<string>();
  const look = (patch: string): void => {
    const [, old, id, binary] = /^(\w+)\.\.(\w+).*\n(Binary)?/.exec(patch) ??
      [];
    // An attribute may make git show UTF-16 as if it were text.
    const unseen = binary || patch.includes("\0");
    const added = patch.replaceAll("\n+", "\n");
    if (id && (unseen || test(added, id, /^0+$/.test(old!)))) ids.add(id);
  };
  const flags = ["-U0", "--full-index", "--no-ext-diff", "--no-textconv"];
  const limit = ["-c", `core.bigFileThreshold=${LARGEST}`];
  const decoder = new TextDecoder();
  let pending = "";
  for await (const chunk of output([...limit, ...DIFF, ...flags])) {
    const more = decoder.decode(chunk, { stream: true });
    pending += more;
    if (!more.includes(NEXT_FILE)) continue;
    const patches = pending.split(NEXT_FILE);
    pending = patches.pop()!;
    patches.forEach(look);
  }
  pending.split(NEXT_FILE).forEach(look);
  return ids;
}

export async function trackedFiles(...pathspecs: string[]): Promise<Entry[]> {
  const flags = ["--stage", "-z", "--full-name", "--"];
  const rows = await text(
    "ls-files",
    ...flags,
    ...pathspecs[0] ? pathspecs : [":/"],
  );
  return Array.from(
    rows.matchAll(/(?<=^|\0)100\d+ (\w+) \d\t([^\0]+)/g),
    ([, id, path]) => ({ path: path!, id: id!, olds: [] }),
  );
}

/** Ignored ones too, but git does not look into an ignored folder. */
export async function untrackedFiles(
  ...pathspecs: string[]
): Promise<string[]> {
  const asked =
    "--no-optional-locks status --porcelain -z -uall --ignored=matching --no-renames --ignore-submodules --";
  const rows = await text(...asked.split(" "), ...pathspecs);
  return rows.match(/(?<=(?:^|\0)[?!]{2} )[^\0]*[^\0/](?=\0)/g) ?? [];
}

/** Calls back for each name that is a file, unless that is too large to be text. */
export async function readBlobs(
  names: string[],
  onBlob: (index: number, bytes: Uint8Array) => void,
): Promise<void> {
  if (names.length === 0) return;
  // A line break would start another request, and such a name is no example's.
  const input = names.map((name) => `${name.replace(/[\r\n]/g, "?")}\n`).join(
    "",
  );
  const decoder = new TextDecoder();
  let index = 0;
  let parts: Uint8Array[] = [];
  /** The object that is being read, and how much of it is to come with its line end. */
  let object: { wanted: boolean; left: number } | undefined;
  for await (
    const chunk of output(["cat-file", "--batch", "--buffer"], input)
  ) {
    for (let at = 0; at < chunk.length;) {
      const end = object
        ? at + object.left
        : chunk.indexOf(0x0a, at) + 1 || Infinity;
      if (object?.wanted !== false) parts.push(chunk.subarray(at, end));
      if (object) object.left = end - chunk.length;
      if ((at = end) > chunk.length) break;
      const bytes = join(parts);
      parts = [];
      if (object?.wanted) onBlob(index, bytes.subarray(0, -1));
      const head = object
        ? null
        : /^\w+ (\w+) (\d+)\n$/.exec(decoder.decode(bytes));
      object = head
        ? {
          wanted: head[1] === "blob" && +head[2]! <= LARGEST,
          left: +head[2]! + 1,
        }
        : undefined;
      if (!object) index++;
    }
  }
}

/** The files that exist, of some names such as `HEAD:path`. */
export async function blobsOf(
  names: string[],
): Promise<Map<string, Uint8Array>> {
  const unique = [...new Set(names)];
  const blobs = new Map<string, Uint8Array>();
  await readBlobs(unique, (index, bytes) => blobs.set(unique[index]!, bytes));
  return blobs;
}
