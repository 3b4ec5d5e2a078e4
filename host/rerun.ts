// `deno run --watch` starts the next program in the same process, and so with
// the variables that this one exported. No event proves that a program is over,
// so an ending only leaves a note of them, and the next program takes them back.

import { writeEnv } from "./environment.ts";
import { builtin, granted } from "./runtime.ts";

const NOTE = "DOTENV_EXPORTED";

/** Set on the global object of the program that wrote the note. */
const AUTHOR = Symbol.for(NOTE);

/** Each variable, and the value that it had before the export, if any. */
type Originals = Record<string, string | null>;

function mayUse(variable: string): boolean {
  return granted({ name: "env", variable });
}

/** Gives the originals of the variables that pass a test. */
type OriginalsOf = (mayRead: (name: string) => boolean) => Originals;

let isListening = false;

/** From the first call on, any ending of this program leaves a note for the next. */
export function noteAtEnd(originalsOf: OriginalsOf): void {
  if (isListening) return;
  isListening = true;
  let lastEvent: Event | undefined;
  const onEvent = (event: Event): void => {
    const endedByItself = lastEvent?.type === "beforeunload";
    lastEvent = event;
    // A worker has no main module. Test files share a process, but not that.
    if (event.type === "beforeunload" || !Deno.mainModule) return;
    if (mayUse(NOTE)) writeNote(originalsOf(readableNames()));
    else if (event.type === "unload" && !endedByItself) {
      // We may not write DOTENV_EXPORTED, so restore the variables here. That
      // is safe only when Deno's watcher is stopping the program, in which case
      // "exit" follows as its very last event.
      builtin("node:process").once("exit", () => {
        if (lastEvent === event) restore(originalsOf(readableNames()));
      });
    }
  };
  // A crash fires no `unload`.
  const types = ["unload", "error", "unhandledrejection"];
  if (!mayUse(NOTE)) types.push("beforeunload");
  for (const type of types) globalThis.addEventListener?.(type, onEvent);
}

/** A test of names that makes only one query, if all are granted. */
function readableNames(): (name: string) => boolean {
  return granted({ name: "env" }) ? () => true : mayUse;
}

function writeNote(originals: Originals): void {
  Reflect.set(globalThis, AUTHOR, true);
  const note = `${Deno.pid} ${Deno.mainModule}\n${JSON.stringify(originals)}`;
  Deno.env.set(NOTE, note);
}

/** Only for Deno. Takes back what an earlier program of this process left a note of. */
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
