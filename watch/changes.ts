// Waiting until the files that a load looked at hold something else.

import { infoAt, listFolder, readFile } from "../host/read.ts";
import { runAsync, type Task } from "../host/task.ts";
import { watchPaths } from "../host/watch.ts";

/** How long files must stay as they are before a save counts as finished. */
const QUIET = 60;

/** How long a new watcher may take to come alive. */
const DEAF = 200;

/** A file's bytes, or a folder's names. Unset if it could not be read. */
type Contents = Uint8Array | string[] | undefined;

export type Snapshot = Map<string, Contents>;

/**
 * Resolves on a change or an abort. An event is only a cue to compare, so one
 * that is lost while nothing listens, or that is about another file, does no harm.
 */
export async function nextChange(
  loaded: Snapshot,
  signal: AbortSignal | undefined,
): Promise<void> {
  let seen = loaded;
  while (seen === loaded && !signal?.aborted) {
    seen = await compareAndWait(loaded, signal);
    await pause(signal);
  }
  // A save may take several writes, so wait until two looks agree.
  while (!signal?.aborted) {
    const now = await runAsync(renewed(seen));
    if (now === seen) return;
    seen = now;
    await pause(signal);
  }
}

/**
 * Reads the files again, and returns their snapshot. If none has changed, it first
 * waits for a cue.
 */
async function compareAndWait(
  loaded: Snapshot,
  signal: AbortSignal | undefined,
): Promise<Snapshot> {
  let cue!: () => void;
  const cued = new Promise<void>((resolve) => cue = resolve);
  const stop = watchPaths([...loaded.keys()], cue);
  signal?.addEventListener("abort", cue);
  const compare = () => runAsync(renewed(loaded));
  // On macOS a watcher is deaf for its first moments.
  const timer = setTimeout(async () => {
    if (await compare() !== loaded) cue();
  }, DEAF);
  try {
    const seen = await compare();
    if (seen === loaded) await cued;
    return seen;
  } finally {
    clearTimeout(timer);
    stop();
    signal?.removeEventListener("abort", cue);
  }
}

async function pause(signal: AbortSignal | undefined): Promise<void> {
  if (!signal?.aborted) await new Promise((done) => setTimeout(done, QUIET));
}

/** Returns the same paths as they are now; the same object if none has changed. */
function* renewed(old: Snapshot): Task<Snapshot> {
  const now: Snapshot = new Map();
  let same = true;
  for (const [path, before] of old) {
    const contents = yield* contentsOf(path, before);
    now.set(path, contents);
    same &&= contents?.length === before?.length &&
      (contents ?? []).every((item, i) => item === before![i]);
  }
  return same ? old : now;
}

function* contentsOf(path: string, before: Contents): Task<Contents> {
  try {
    if (Array.isArray(before)) return (yield* listFolder(path)).sort();
    // To read a pipe is to wait for it, and to take what it holds.
    return (yield* infoAt(path))?.pipeId ? before : yield* readFile(path);
  } catch {
    // The load will say what is wrong with it.
  }
}
