// `deno run --watch` starts the next program in the same process, and so with
// the variables that this one exported. No event proves that a program is over,
// so an ending only leaves a note of them, and the next program takes them back.

import { type Changes, writeEnv } from "./environment.ts";
import { builtin, granted, onDeno } from "./runtime.ts";

const NOTE = "DOTENV_EXPORTED";

/** Set on the global object of the program that wrote the note. */
const AUTHOR = Symbol.for(NOTE);

/** Each variable, and the value that it had before the export, if any. */
type Originals = Record<string, string | null>;

function mayUse(variable: string): boolean {
  return granted({ name: "env", variable });
}

/** `exports` is kept up to date, oldest first. */
export function noteAtEnd(exports: { changes: Changes }[]): void {
  let last: Event | undefined;
  const onEvent = (event: Event): void => {
    const endedItself = last?.type === "beforeunload";
    last = event;
    // A worker has no main module. Test files share a process, but not that.
    if (event.type === "beforeunload" || !Deno.mainModule) return;
    if (mayUse(NOTE)) {
      Reflect.set(globalThis, AUTHOR, true);
      const originals = JSON.stringify(originalsOf(exports));
      Deno.env.set(NOTE, `${Deno.pid} ${Deno.mainModule}\n${originals}`);
    } else if (event.type === "unload" && !endedItself && !isExiting()) {
      // With no leave for a note, only a program that the watcher stops is
      // served: "exit" is its last event. Loading `process` would slow the rest.
      builtin("node:process").once("exit", () => {
        if (last === event) restore(originalsOf(exports));
      });
    }
  };
  // A crash fires no `unload`.
  const types = ["unload", "error", "unhandledrejection"];
  if (!mayUse(NOTE)) types.push("beforeunload");
  for (const type of types) globalThis.addEventListener?.(type, onEvent);
}

/** Whether `Deno.exit` is under way, after which no "exit" comes. A wrong guess costs only time. */
function isExiting(): boolean {
  return /\.exit \(/.test(new Error().stack ?? "");
}

/** Takes back what an earlier program of this process left a note of. */
export function heedNote(): void {
  const note = onDeno && mayUse(NOTE) && Deno.env.get(NOTE);
  if (!note || !note.startsWith(`${Deno.pid} ${Deno.mainModule}\n`)) return;
  Deno.env.delete(NOTE);
  if (!(AUTHOR in globalThis)) restore(JSON.parse(note.split("\n")[1]!));
}

/** Without what the program has given another value since. */
function originalsOf(exports: { changes: Changes }[]): Originals {
  const open = granted({ name: "env" });
  const originals: Originals = Object.create(null);
  for (const { changes } of exports.toReversed()) {
    for (const [name, { before = null, value }] of changes) {
      if (!open && !mayUse(name)) continue;
      const now = name in originals ? originals[name] : Deno.env.get(name);
      if (now === value) originals[name] = before;
    }
  }
  return originals;
}

function restore(originals: Originals): void {
  for (const [name, before] of Object.entries(originals)) {
    if (mayUse(name)) writeEnv(Deno.env, name, before ?? undefined);
  }
}
