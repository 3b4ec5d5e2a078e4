// What `guard` asks of git, in a few calls whatever the number of files.

import { isRefusal } from "../../host/read.ts";
import { spawn } from "../../host/spawn.ts";
import { join } from "../../host/stream.ts";
import { MAX_SIZE } from "../../syntax/diagnostics.ts";

/** A larger file is taken not to be text. */
const LARGEST = 4 * MAX_SIZE;

/** In a diff, where every line of a file starts with a sign. */
const NEXT_FILE = "\nindex ";

/** A file of the index. Paths start at the top of the repository. */
export interface Entry {
  path: string;
  id: string;
  /** What the commit changes it from. */
  old?: { path: string; id: string };
}

async function* output(args: string[], input = ""): AsyncGenerator<Uint8Array> {
  let complaint = "";
  try {
    const child = spawn("git", args, { stdio: ["piped", "piped", "piped"] });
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
}

export async function repository(): Promise<Repository> {
  const lines = await text(
    "rev-parse",
    "--show-toplevel",
    "--show-prefix",
    "--git-path",
    "hooks",
  );
  const [top = "", prefix = "", hooks = ""] = lines.split("\n");
  return { top, prefix, hooks };
}

const DIFF = [
  "diff",
  "--cached",
  "--no-relative",
  "--find-renames",
  "--no-color",
];

/** The regular files that the commit adds or changes. */
export async function stagedFiles(): Promise<Entry[]> {
  const fields = (await text(...DIFF, "--raw", "-z", "--no-abbrev")).split(
    "\0",
  );
  const entries: Entry[] = [];
  for (let at = 0; at + 1 < fields.length;) {
    const [oldMode, mode, oldId, id, status] = fields[at++]!.split(" ");
    const from = fields[at++]!;
    const path = /^[RC]/.test(status!) ? fields[at++]! : from;
    if (!mode!.startsWith("100")) continue;
    entries.push({
      path,
      id: id!,
      ...oldMode!.startsWith(":100") && { old: { path: from, id: oldId! } },
    });
  }
  return entries;
}

/**
 * The ids of the staged files whose changes pass a test, or that git does not
 * show. One diff is twice as quick as reading every loose object.
 */
export async function stagedWhere(
  test: (text: string) => boolean,
): Promise<Set<string>> {
  const ids = new Set<string>();
  const look = (patch: string): void => {
    const [, id, binary] = /^\w+\.\.(\w+).*\n(Binary)?/.exec(patch) ?? [];
    if (id && (binary || test(patch.replaceAll("\n+", "\n")))) ids.add(id);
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

export async function trackedFiles(): Promise<Entry[]> {
  const rows = await text(
    "ls-files",
    "--stage",
    "-z",
    "--full-name",
    "--",
    ":/",
  );
  return Array.from(
    rows.matchAll(/(?<=^|\0)100\d+ (\w+) \d\t([^\0]+)/g),
    ([, id, path]) => ({ path: path!, id: id! }),
  );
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
