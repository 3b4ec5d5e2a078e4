// `deno run --watch` starts the next program in the same process, and so with
// the variables that this one exported. No event proves that a program is over,
// so an ending only leaves a note of them, and the next program takes them back.

import { writeEnv } from "./environment.ts";
import { builtin, granted } from "./runtime.ts";

export const NOTE = "DOTENV_EXPORTED";

/** The key that is set on the global object of the program that wrote the note. */
const AUTHOR = Symbol.for(NOTE);

/** Each variable, and the value that it had before the export, if any. */
type Originals = Record<string, string | null>;

function mayUse(variable: string): boolean {
  return granted({ name: "env", variable });
}

/** What an export did to a variable. */
export interface Change {
  name: string;
  before: unknown;
  value: unknown;
}

/** For each variable, the changes since the program last set it, as one. */
const changed = new Map<string, Change>();

/** Records changes, so that any ending of this program leaves a note of them for the next. */
export function noteForNextRun(changes: Change[]): void {
  if (changed.size === 0) listenForEnd();
  for (const change of changes) {
    const earlier = changed.get(change.name);
    if (earlier && earlier.value === change.before) {
      earlier.value = change.value;
    } else changed.set(change.name, change);
  }
}

/**
 * Returns the value that each exported variable had before. One that the
 * program has given another value since is left out.
 */
function originals(): Originals {
  const mayUseAll = granted({ name: "env" });
  const result: Originals = Object.create(null);
  for (const { name, before = null, value } of changed.values()) {
    const isOurs = (mayUseAll || mayUse(name)) && Deno.env.get(name) === value;
    if (isOurs) result[name] = before as string | null;
  }
  return result;
}

function listenForEnd(): void {
  let lastEvent: Event | undefined;
  const onEvent = (event: Event): void => {
    const endedByItself = lastEvent?.type === "beforeunload";
    lastEvent = event;
    // A worker has no main module. Test files share a process, but not that.
    if (event.type === "beforeunload" || !Deno.mainModule) return;
    if (mayUse(NOTE)) writeNote(originals());
    else if (event.type === "unload" && !endedByItself) {
      // We may not write DOTENV_EXPORTED, so restore the variables here. That
      // is safe only when Deno's watcher is stopping the program, in which case
      // "exit" follows as its very last event.
      builtin("node:process").once("exit", () => {
        if (lastEvent === event) restore(originals());
      });
    }
  };
  // A crash fires no `unload`.
  const types = ["unload", "error", "unhandledrejection"];
  if (!mayUse(NOTE)) types.push("beforeunload");
  for (const type of types) globalThis.addEventListener?.(type, onEvent);
}

function writeNote(originals: Originals): void {
  Reflect.set(globalThis, AUTHOR, true);
  const note = `${Deno.pid} ${Deno.mainModule}\n${JSON.stringify(originals)}`;
  Deno.env.set(NOTE, note);
}

/** Takes back what an earlier program of this process left a note of. It is only for Deno. */
export function undoEarlierRun(): void {
  const note = mayUse(NOTE) && Deno.env.get(NOTE);
  if (!note || !note.startsWith(`${Deno.pid} ${Deno.mainModule}\n`)) return;
  Deno.env.delete(NOTE);
  if (!(AUTHOR in globalThis)) restore(JSON.parse(note.split("\n")[1]!));
}

function restore(originals: Originals): void {
  for (const [name, before] of Object.entries(originals)) {
    if (mayUse(name)) writeEnv(Deno.env, name, before ?? undefined);
  }
}
