// Ending a command with all that it started. A process group of its own would
// be simpler, but would cut it off from the terminal, where it may ask for a
// passphrase, and from Ctrl-C.

import { builtin, granted, host, onDeno } from "./runtime.ts";
import type { Child } from "./spawn.ts";
import { systemProgram } from "./windows.ts";

/** Prints "PID PARENT" for each process, and on Linux "PID marked" for those with $1. */
const LIST = `if [ -r /proc/self/stat ]; then
  for file in $(command -p grep -lsF "$1" /proc/[0-9]*/environ); do
    file=\${file%/*}; echo "\${file##*/} marked"
  done
  for file in /proc/[0-9]*/stat; do
    read -r line <"$file" && set -- \${line##*) } && [ "$1" != Z ] && echo "\${line%% *} $2"
  done
else command -p ps -A -o pid= -o ppid= -o stat= | command -p grep -v Z; fi`;

export class Family {
  /** For the command. Its children inherit it, and keep it when they are orphaned. */
  readonly env = { DOTENV_COMMAND_ID: crypto.randomUUID() as string };
  /** The command's own process, for as long as that runs. */
  head: number | undefined;
  /** Those last seen, who stay members when their parents end. */
  #known: string[] = [];

  /** Makes a child the head until it ends, and gives its status. */
  follow(child: Child): Promise<number> {
    this.head = child.pid;
    return child.status.finally(() => this.head = undefined);
  }

  /** The ids of those that are alive. None, where they cannot be listed. */
  members(): string[] {
    if (host.windows) return [];
    const list = shell(LIST, [this.env.DOTENV_COMMAND_ID]);
    const rows = [...list.matchAll(/^ *(\d+) +(\w+)/gm)];
    const family = new Set(["marked", ...this.#known]);
    // 0 is "it has ended", but also the parent of init, and so of every process.
    if (this.head && this.head > 1) family.add(String(this.head));
    for (const parent of family) {
      for (const row of rows) if (row[2] === parent) family.add(row[1]!);
    }
    const alive = rows.map((row) => row[1]!).filter((each) => family.has(each));
    return this.#known = [...new Set(alive)];
  }

  /** Gives whether there was anyone to signal. Windows can only kill, and only below the head. */
  signal(name: "TERM" | "KILL"): boolean {
    if (host.windows && this.head) {
      output(systemProgram("taskkill.exe"), [
        "/PID",
        `${this.head}`,
        "/T",
        "/F",
      ]);
    }
    const alive = this.members();
    if (alive.length > 0) shell(`kill -${name} "$@"`, alive);
    return alive.length > 0;
  }

  kill(): void {
    // Again and again, since one may start another while they are being listed.
    for (let round = 0; round < 10 && this.signal("KILL"); round++);
  }
}

/** Through the shell, so that it needs no permission that a `$(command)` did not. */
function shell(script: string, words: string[]): string {
  return output("/bin/sh", ["-c", script, "sh", ...words]);
}

function output(command: string, args: string[]): string {
  try {
    if (!granted({ name: "run", command })) return "";
    const { stdout } = onDeno
      ? new Deno.Command(command, { args }).outputSync()
      : builtin("node:child_process").spawnSync(command, args);
    return new TextDecoder().decode(stdout);
  } catch {
    // A container may have no shell. The caller still ends its own child.
    return "";
  }
}
