// The words with which a hook starts `dotenv`. They use only what is installed,
// and otherwise fail: a hook has no terminal, so npx would download and run
// whichever package has our name, without asking.

import { onDeno } from "../../host/runtime.ts";
import { runtimeAndScript } from "../../host/terminal.ts";
import { shellWord } from "../../syntax/quote.ts";
import type { Repository } from "../git.ts";
import { exists } from "./setup.ts";

export const FROM_JSR = "deno run -A --cached-only jsr:@x/dotenv/cli";

/** A command that holds no path of this machine, if one is known to run. */
export function portableProgram(
  { top, prefix }: Repository,
): string | undefined {
  const folder = ["", prefix].find((each) =>
    exists(`${top}/${each}node_modules/.bin/x-dotenv`)
  );
  if (folder !== undefined) {
    return shellWord(`./${folder}node_modules/.bin/x-dotenv`);
  }
  if (onDeno && !runtimeAndScript().script.startsWith("file:")) return FROM_JSR;
}

/** This very copy, by its full path: another `dotenv`, or none, may be on the hook's PATH. */
export function localProgram(): string {
  const { runtime, name, script } = runtimeAndScript();
  // A version manager may remove this runtime. Then the one on the PATH will do.
  const found = `"$(command -v ${shellWord(runtime)} || echo ${name})"`;
  const flags = onDeno ? " run -A --quiet --no-lock --cached-only" : "";
  return `${found}${flags} ${shellWord(script)}`;
}

/** The commands that earlier releases advised, which may download a program. */
const DOWNLOADS =
  /\bnpx (?:--prefix \S+ )?x-dotenv guard\b|\bdeno run -A jsr:@x\/dotenv\/cli guard\b/;

/** The number of the first line that has such a command, if any does. */
export function lineThatDownloads(text: string): number | undefined {
  const index = text.split("\n").findIndex((line) =>
    !line.trimStart().startsWith("#") && DOWNLOADS.test(line)
  );
  return index < 0 ? undefined : index + 1;
}
