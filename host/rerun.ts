// `deno run --watch` starts the next program in the same process, and so with
// the variables that this one exported. No event proves that a program is over,
// so an ending only leaves a note of them, and the next program takes them back.

import { type Changes, writeEnv } from "./environment.ts";
import { builtin, granted, onDeno } from "./runtime.ts";

const NOTE = "DOTENV_EXPORTED";

/** Set on the global object of the program that wrote the note. */
const AUTHOR = Symbol.for(NOTE);

/** Each variable, with the value that it had before the export, if any. */
type Originals = [name: string, before?: string][];

/** Test files share a process, but not a main module. A worker has none. */
function programId(): string | undefined {
  return Deno.mainModule && `${Deno.pid} ${Deno.mainModule}\n`;
}

function mayUse(variable: string): boolean {
  return granted({ name: "env", variable });
}

/** `exported` gives the changes so far, oldest first. */
export function noteAtEnd(exported: () => Changes[]): void {
  let last: Event | undefined;
  const onEvent = (event: Event): void => {
    const endedItself = last?.type === "beforeunload";
    last = event;
    if (event.type === "beforeunload" || !programId()) return;
    if (mayUse(NOTE)) {
      Reflect.set(globalThis, AUTHOR, true);
      Deno.env.set(NOTE, programId() + JSON.stringify(originalsOf(exported())));
    } else if (event.type === "unload" && !endedItself && !isExiting()) {
      // With no leave for a note, only a program that the watcher stops is
      // served: "exit" is its last event. Loading `process` would slow the rest.
      builtin("node:process").once("exit", () => {
        if (last === event) restore(originalsOf(exported()));
      });
    }
  };
  // A crash fires no `unload`.
  const types = ["beforeunload", "unload", "error", "unhandledrejection"];
  for (const type of types) globalThis.addEventListener?.(type, onEvent);
}

/** Whether `Deno.exit` is under way, after which no "exit" comes. A wrong guess costs only time. */
function isExiting(): boolean {
  return /\.exit \(/.test(new Error().stack ?? "");
}

/** Takes back what an earlier program of this process left a note of. */
export function heedNote(): void {
  const note = onDeno && mayUse(NOTE) && Deno.env.get(NOTE);
  const id = note && programId();
  if (!id || !note.startsWith(id)) return;
  Deno.env.delete(NOTE);
  if (!(AUTHOR in globalThis)) restore(JSON.parse(note.slice(id.length)));
}

/** Without what the program has given another value since. */
function originalsOf(exported: Changes[]): Originals {
  const open = granted({ name: "env" });
  const originals = new Map<string, string | undefined>();
  for (const changes of exported.toReversed()) {
    changes.forEach(({ before, value }, name) => {
      if (!open && !mayUse(name)) return;
      const now = originals.has(name)
        ? originals.get(name)
        : Deno.env.get(name);
      if (now === value) originals.set(name, before);
    });
  }
  return Array.from(
    originals,
    ([name, before]) => before === undefined ? [name] : [name, before],
  );
}

function restore(originals: Originals): void {
  for (const [name, before] of originals) {
    if (mayUse(name)) writeEnv(Deno.env, name, before);
  }
}
