// The user's editor, and a private place for what it edits.

import { shellWord } from "../syntax/quote.ts";
import { Environment } from "./environment.ts";
import { builtin, host, mayRead } from "./runtime.ts";
import { type Child, spawn, type SpawnOptions } from "./spawn.ts";

/**
 * The flags that stop Vim and Neovim from keeping a copy. Left to themselves,
 * they keep text in history, swap, undo and backup files.
 */
const VIM_LEAVES_NO_COPY = [
  "-n",
  "-i",
  "NONE",
  // This runs after the user's own settings, which could undo the flags.
  "-c",
  "set noswapfile noundofile nobackup nowritebackup patchmode= viminfo=",
];

/**
 * Opens a file in the user's editor. With `isSecret`, the editor is told to
 * keep no copy, if we know how to tell it.
 */
export function startEditor(
  path: string,
  { isSecret }: { isSecret: boolean },
): Child {
  const setting = (name: string) => new Environment().demand(name)?.trim();
  const editor = setting("VISUAL") || setting("EDITOR") ||
    (host.windows ? "notepad" : "vi");
  const [start = "", program = ""] = PROGRAM.exec(editor) ?? [];
  // Directly after the program, so that they act before any command of the user's.
  const flags = isSecret && isVim(unquoted(program)) ? VIM_LEAVES_NO_COPY : [];
  const rest = editor.slice(start.length);
  const file = builtin("node:path").resolve(path);
  const stdio: SpawnOptions["stdio"] = ["inherit", "inherit", "inherit"];
  if (host.windows) {
    const args = rest.match(new RegExp(WORD, "g"))?.map(unquoted) ?? [];
    return spawn(unquoted(program), [...flags, ...args, file], { stdio });
  }
  // As under git, a shell reads the setting, but never the path. The shell must
  // outlast a Ctrl-C that the editor takes for a command.
  const command = [start, ...flags.map(shellWord)].join(" ") + rest;
  const script = `trap : INT QUIT; ${command} "$@"`;
  return spawn("/bin/sh", ["-c", script, "sh", file], { stdio });
}

/** One word of the setting. An apostrophe inside a Windows path is no quote. */
const WORD = host.windows
  ? String.raw`'[^']*'|(?:"[^"]*"|\S)+`
  : String.raw`(?:'[^']*'|"[^"]*"|\\.|\S)+`;

/** `env` or its full path, perhaps in quotes. */
const ENV = String.raw`["']?(?:/\S*/)?env["']?`;
const ENV_FLAG = String.raw`-u\s*\w+|--unset=\w+|-[-iS]?`;

/** What may come before the program: `env` with its usual flags, or a variable. */
const BEFORE = String.raw`${ENV}(?:\s+(?:${ENV_FLAG}))*|\w+=\S*`;

/** The setting as far as its program. */
const PROGRAM = new RegExp(String.raw`^(?:(?:${BEFORE})\s+)*(${WORD})`);

function unquoted(word: string): string {
  return /^'(.*)'$/.exec(word)?.[1] ?? word.replaceAll('"', "");
}

/** Matches the names of Vim's programs, such as vim, nvim, gvim.exe and Debian's vim.basic. */
const VIM = /^[gmnr]?vim(?:\.\w+)?$/i;

/**
 * Whether a program is Vim or Neovim. The name alone may not tell: `vi` and
 * `editor` may be Vim, or an editor that would refuse its flags.
 */
function isVim(program: string): boolean {
  const { basename } = builtin("node:path");
  if (VIM.test(basename(program))) return true;
  const path = realPathOf(program);
  if (path === undefined) return false;
  if (VIM.test(basename(path))) return true;
  // A small build of Vim may be installed as vi, or vi may be a script that starts it.
  return basename(program) === "vi" &&
    /Vi IMproved|^#![^]*\bn?vim\b/.test(
      builtin("node:fs").readFileSync(path, "latin1"),
    );
}

/** Returns the file that a program's name leads to, through the PATH and any links. */
function realPathOf(program: string): string | undefined {
  const { delimiter, resolve } = builtin("node:path");
  const { existsSync, realpathSync } = builtin("node:fs");
  const folders = program.includes("/")
    ? ["."]
    : new Environment().get("PATH")?.split(delimiter) ?? [];
  const path = folders.map((folder) => resolve(folder, program))
    .find((each) => mayRead(each) && existsSync(each));
  return path && realpathSync(path);
}

/** Makes a new folder that only we can enter, and that no `git add` reaches. */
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
