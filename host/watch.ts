// Waiting for something to happen to some paths, with the runtime's own watcher.

import { builtin, mayRead, onDeno } from "./runtime.ts";

const POLL_INTERVAL = 250;
const MAX_LINKS = 40;

/**
 * Calls back when any of the paths may have changed, and gives the way to
 * stop. It watches folders, since a save by rename ends a file's own events.
 */
export function watchPaths(paths: string[], notify: () => void): () => void {
  const stops: (() => void)[] = [];
  try {
    for (const folder of new Set(paths.flatMap((path) => foldersOf(path)))) {
      // Without a prompt: the program may have been granted its file alone.
      if (!mayRead(folder)) throw new Error("not permitted");
      stops.push(watchFolder(folder, notify));
    }
  } catch {
    // The folder may also just have gone, or the system be out of watches.
    const timer = setTimeout(notify, POLL_INTERVAL);
    stops.push(() => clearTimeout(timer));
  }
  return () => stops.splice(0).forEach((stop) => stop());
}

/** Returns the last folder that exists on the way to a path, and that of each link on the way. */
function foldersOf(path: string, links = 0): string[] {
  const { lstatSync, readlinkSync } = builtin("node:fs");
  const { join, parse, resolve, sep } = builtin("node:path");
  const full = resolve(path);
  let folder = parse(full).root;
  const names = full.slice(folder.length).split(sep);
  for (const [index, name] of names.entries()) {
    const next = join(folder, name);
    if (mayRead(next)) {
      const info = lstatSync(next, { throwIfNoEntry: false });
      if (info?.isSymbolicLink() && links < MAX_LINKS) {
        const target = resolve(
          folder,
          readlinkSync(next),
          ...names.slice(index + 1),
        );
        return [folder, ...foldersOf(target, links + 1)];
      }
      // A file that is mounted by itself tells its folder nothing.
      if (info?.isFile()) return [folder, next];
      if (!info?.isDirectory()) break;
    }
    folder = next;
  }
  return [folder];
}

function watchFolder(folder: string, notify: () => void): () => void {
  if (!onDeno) {
    const watcher = builtin("node:fs").watch(folder, notify).on(
      "error",
      notify,
    );
    return () => watcher.close();
  }
  const watcher = Deno.watchFs(folder, { recursive: false });
  let open = true;
  const listen = async (): Promise<void> => {
    for await (const { kind } of watcher) if (kind !== "access") notify();
  };
  listen().catch(() => {
    open = false;
    notify();
  });
  return () => open && watcher.close();
}
