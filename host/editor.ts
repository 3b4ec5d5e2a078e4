// The user's editor, and a private place for what it edits.

import { Environment } from "./environment.ts";
import { builtin, host, mayRead } from "./runtime.ts";
import { type Child, spawn } from "./spawn.ts";

/** The setting may have arguments. A shell reads it, as under git, but never the path. */
export function startEditor(path: string): Child {
  const setting = (name: string) => new Environment().demand(name)?.trim();
  const editor = setting("VISUAL") || setting("EDITOR") ||
    (host.windows ? "notepad" : "vi");
  const [command, ...args] = host.windows
    ? editor.match(/"[^"]*"|\S+/g)!.map((word) => word.replaceAll('"', ""))
    // The shell must outlast a Ctrl-C that the editor takes for a command.
    : ["/bin/sh", "-c", `trap : INT QUIT; ${editor} "$@"`, "sh"];
  return spawn(command!, [...args, builtin("node:path").resolve(path)], {
    stdio: ["inherit", "inherit", "inherit"],
  });
}

/** A new folder that only we can enter, and that no `git add` reaches. */
export function privateFolder(): string {
  const { existsSync, mkdtempSync, realpathSync } = builtin("node:fs");
  const { dirname, join } = builtin("node:path");
  const isInGit = (folder: string): boolean =>
    (mayRead(folder) && existsSync(join(folder, ".git"))) ||
    (dirname(folder) !== folder && isInGit(dirname(folder)));
  const usual = realpathSync(builtin("node:os").tmpdir());
  return mkdtempSync(
    join(!host.windows && isInGit(usual) ? "/tmp" : usual, "dotenv-"),
  );
}
