// Finding a program on Windows, and the command line that starts it.

import { Environment } from "./environment.ts";
import { builtin, mayRead } from "./runtime.ts";
import { Failure } from "./stream.ts";

export interface Launch {
  command: string;
  args: string[];
  /** Whether the arguments are quoted already. */
  verbatim: boolean;
}

const PROGRAM = /\.(?:com|exe|bat|cmd)$/i;
const BATCH = /\.(?:bat|cmd)$/i;

/** A word that needs no quotes. With them, a batch file's `if "%1"=="build"` would fail. */
const PLAIN = /^[\w.:\\/@+-]+$/;

/** Returns a program of the system's own, by a path that no other folder can answer. */
export function systemProgram(name: string): string {
  const root = new Environment().get("SystemRoot");
  return root ? `${root}\\System32\\${name}` : name;
}

interface Search {
  /**
   * Lets the program come from the current folder, where libuv looks first.
   * Without this it may not.
   */
  here?: boolean;
}

export function launchOf(name: string, args: string[], search: Search): Launch {
  const path = find(name, search);
  if (!BATCH.test(path)) return { command: path, args, verbatim: false };
  if (args.some((word) => /[\r\n]/.test(word))) {
    throw new Failure(
      "a batch file cannot take an argument with a line break; pass it in a variable",
    );
  }
  const [program, ...first] = behindShim(path) ?? [];
  if (program) {
    return { command: program, args: [...first, ...args], verbatim: false };
  }
  const words = args.map((word) => PLAIN.test(word) ? word : forBatch(word));
  const line = [forBatch(path), ...words].join(" ");
  const flags = ["/d", "/e:on", "/v:off", "/s", "/c"];
  return {
    command: systemProgram("cmd.exe"),
    args: [...flags, `"${line}"`],
    verbatim: true,
  };
}

function find(name: string, { here }: Search = {}): string {
  const { isAbsolute, resolve } = builtin("node:path");
  const environment = new Environment();
  const endings = (environment.get("PATHEXT") || ".COM;.EXE;.BAT;.CMD")
    .split(";").filter((ending) => PROGRAM.test(ending));
  const listed = (environment.get("PATH") ?? "").replaceAll('"', "").split(";");
  const isPath = /[\\/:]/.test(name);
  const folders = isPath ? ["."] : here ? [...listed, "."] : listed;
  let hidden = environment.isHidden("PATH");
  for (const folder of folders) {
    if (!folder || !(here || isPath || isAbsolute(folder))) continue;
    for (const ending of PROGRAM.test(name) ? ["", ...endings] : endings) {
      const path = resolve(folder, name + ending);
      if (!mayRead(path)) hidden = true;
      else if (isFile(path)) return path;
    }
  }
  // The runtime says what is wrong with a path, and searches where we may not.
  if (isPath || hidden) return name;
  throw Object.assign(new Error("no such program"), { code: "ENOENT" });
}

function isFile(path: string): boolean {
  try {
    // Not stat, which fails on the aliases that Store programs have.
    return !builtin("node:fs").lstatSync(path).isDirectory();
  } catch {
    return false;
  }
}

/**
 * Quotes a word so that it stays one, however often cmd.exe reads it: a doubled
 * quote never leaves the quotes, and an empty slice of `%cd%` keeps a `%` from
 * starting a variable.
 */
function forBatch(word: string): string {
  const quoted = word.replace(/\\+(?="|$)/g, "$&$&").replaceAll('"', '""');
  return `"${quoted.replaceAll("%", "%%cd:~,%")}"`;
}

/** The lines with which npm's shims only choose between two copies of a program. */
const SHIM_FRAME =
  /^(?:@ECHO off|GOTO start|:\w+|SET dp0=%~dp0|EXIT \/b.*|(?:SET|END)LOCAL|CALL :find_dp0|IF EXIST "%dp0%\\\w+\.exe" \(|SET "_prog=.*"|SET PATHEXT=.*|\) ELSE \(|\)|)$/;
const SHIM_CALL =
  /^(?:endLocal & goto #_undefined_# .* & )?(?:"%_prog%" ([\w =-]*))?"%dp0%\\([^"%]+)" +%\*$/;

/**
 * Returns what one of npm's shims would start. Starting that keeps cmd.exe away from
 * the arguments.
 */
function behindShim(path: string): string[] | undefined {
  if (!mayRead(path)) return;
  const text = builtin("node:fs").readFileSync(path, "utf8");
  const rest = text.split("\n").filter((line) => !SHIM_FRAME.test(line.trim()));
  const [, flags, file] = SHIM_CALL.exec(rest.join("\n").trim()) ?? [];
  if (!file) return;
  const beside = (name: string) => builtin("node:path").join(path, "..", name);
  const name = /^ *SET "_prog=(\w+)"/m.exec(text)?.[1];
  const words = [beside(file)];
  if (flags !== undefined) {
    if (!name) return;
    const own = beside(`${name}.exe`);
    const program = mayRead(own) && isFile(own) ? own : find(name);
    words.unshift(program, ...flags.split(" ").filter(Boolean));
  }
  return /\.(?:com|exe)$/i.test(words[0]!) ? words : undefined;
}
