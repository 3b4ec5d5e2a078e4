// Ending a command with what it started. A process group of its own would be
// simpler, but would cut it off from the terminal, where it may ask for a
// passphrase, and from Ctrl-C.
//
// A process that has started a session of its own has detached on purpose, as a
// browser, ssh-agent or a tmux server does. It is left alone, with all below it.

import { builtin, granted, host, onDeno } from "./runtime.ts";
import type { Child } from "./spawn.ts";
import { systemProgram } from "./windows.ts";

/**
 * Prints "PID PARENT SESSION" for each live process, and "self PID" for this
 * shell. On Linux it also prints "marked PID" for each that has $1 among its
 * variables. Elsewhere, `ps` tells only who leads a session.
 */
const LIST = `echo "self $$"
if [ -r /proc/self/stat ]; then
  for file in $(command -p grep -lsF "$1" /proc/[0-9]*/environ); do
    file=\${file%/*}; echo "marked \${file##*/}"
  done
  for file in /proc/[0-9]*/stat; do
    read -r line <"$file" && set -- \${line##*) } && [ "$1" != Z ] && echo "\${line%% *} $2 $4"
  done
else
  command -p ps -A -o pid= -o ppid= -o stat= | while read -r pid parent state; do
    case $state in *Z*) ;; *s*) echo "$pid $parent $pid";; *) echo "$pid $parent";; esac
  done
fi`;

interface Process {
  parent: string;
  /** The id of the process that started its session, if that is known. */
  session: string | undefined;
}

interface Listing {
  /** The live processes, by their ids. */
  processes: Map<string, Process>;
  /** The ids of the processes that have inherited the family's variable. */
  marked: string[];
  ownSession: string | undefined;
}

export class Family {
  /**
   * The variable that marks the family, to be set for the command. Its children
   * inherit it, and keep it when they are orphaned.
   */
  readonly env = { DOTENV_COMMAND_ID: crypto.randomUUID() as string };
  /** The command's own process, for as long as that runs. */
  head: number | undefined;
  /** The session that the command leads, should it have started one. */
  #headSession: string | undefined;
  /** The ids of the members last seen, who stay members when their parents end. */
  #known: string[] = [];

  /** Makes a child the head until it ends, and gives its status. */
  follow(child: Child): Promise<number> {
    this.head = child.pid;
    this.#headSession = child.pid ? String(child.pid) : undefined;
    return child.status.finally(() => this.head = undefined);
  }

  /** Lists the ids of the members that are alive, or none where they cannot be listed. */
  members(): string[] {
    if (host.windows) return [];
    const { processes, marked, ownSession } = list(this.env.DOTENV_COMMAND_ID);
    // 0 is "it has ended", but also the parent of init, and so of every process.
    const head = this.head && this.head > 1 ? [String(this.head)] : [];
    const related = withDescendants(
      [...head, ...marked, ...this.#known],
      processes,
    );
    const sessions = [undefined, ownSession, this.#headSession, ...head];
    const detached = withDescendants(
      [...related].filter((id) =>
        !sessions.includes(processes.get(id)!.session)
      ),
      processes,
    );
    this.#known = [...related].filter((id) =>
      head.includes(id) || !detached.has(id)
    );
    return this.#known;
  }

  /**
   * Signals the live members, and returns whether any were listed. Windows can
   * only kill, and only the head and those below it.
   */
  signal(name: "TERM" | "KILL"): boolean {
    if (host.windows && this.head) {
      const args = ["/PID", `${this.head}`, "/T", "/F"];
      output(systemProgram("taskkill.exe"), args);
    }
    const alive = this.members();
    if (alive.length > 0) shell(`kill -${name} "$@"`, alive);
    return alive.length > 0;
  }

  kill(): void {
    // Again and again, since one may start another while they are being listed.
    for (let round = 0; round < 10; round++) {
      if (!this.signal("KILL")) return;
    }
  }
}

function list(mark: string): Listing {
  const text = shell(LIST, [mark]);
  const processes = new Map<string, Process>();
  for (
    const [, id, parent, session] of text.matchAll(/^(\d+) (\d+)(?: (\d+))?$/gm)
  ) {
    processes.set(id!, { parent: parent!, session });
  }
  // The shell that made the list is in our own session.
  const self = /^self (\d+)$/m.exec(text)?.[1] ?? "";
  return {
    processes,
    marked: text.match(/(?<=^marked )\d+$/gm) ?? [],
    ownSession: processes.get(self)?.session,
  };
}

/** Returns those of the roots that are alive, and all below them. */
function withDescendants(
  roots: string[],
  processes: Map<string, Process>,
): Set<string> {
  const found = new Set(roots.filter((id) => processes.has(id)));
  // A loop over a Set also visits what is added on the way.
  for (const ancestor of found) {
    for (const [id, { parent }] of processes) {
      if (parent === ancestor) found.add(id);
    }
  }
  return found;
}

/**
 * Runs a script and returns its output. It goes through the shell, so that it
 * needs no permission that a `$(command)` did not.
 */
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
