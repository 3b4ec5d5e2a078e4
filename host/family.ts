// Ending a command with all that it started. A process group of its own would
// be simpler, but would cut it off from the terminal, where it may ask for a
// passphrase, and from Ctrl-C.

import { builtin, host, onDeno } from "./runtime.ts";

/** A command's children inherit this variable, and keep it when they are orphaned. */
export const MARK = "DOTENV_COMMAND_ID";

/** Prints "PID PARENT" for each process, and on Linux "PID marked" for those with $1. */
const LIST = `if [ -r /proc/self/stat ]; then
  for file in $(command -p grep -lsF "$1" /proc/[0-9]*/environ); do
    file=\${file%/*}; echo "\${file##*/} marked"
  done
  for file in /proc/[0-9]*/stat; do
    read -r line <"$file" && set -- \${line##*) } && [ "$1" != Z ] && echo "\${line%% *} $2"
  done
else command -p ps -A -o pid= -o ppid=; fi`;

/** `pid` is the command's shell, if that still runs. */
export function killFamily(pid: number | undefined, mark: string): void {
  if (host.windows) return;
  // Again and again, since one may start another while they are being listed.
  for (let round = 0; round < 10; round++) {
    const rows = [...shell(LIST, [mark]).matchAll(/(\d+) +(\w+)/g)];
    const family = new Set(["marked", ...pid ? [String(pid)] : []]);
    for (const parent of family) {
      for (const row of rows) if (row[2] === parent) family.add(row[1]!);
    }
    const alive = rows.map((row) => row[1]!).filter((each) => family.has(each));
    if (alive.length === 0) return;
    shell('kill -KILL "$@"', alive);
  }
}

/** Through the shell, so that it needs no permission that the command did not. */
function shell(script: string, words: string[]): string {
  const args = ["-c", script, "sh", ...words];
  const { stdout } = onDeno
    ? new Deno.Command("/bin/sh", { args }).outputSync()
    : builtin("node:child_process").spawnSync("/bin/sh", args);
  return new TextDecoder().decode(stdout);
}
