// What a command says about the files that its load did not read.

import { allVariables, Environment } from "../../host/environment.ts";
import { isRemote, paths } from "../../host/paths.ts";
import { infoIfKnown } from "../../host/read.ts";
import { runSync } from "../../host/task.ts";
import { isFound } from "../../loader/files.ts";
import type { LoadOptions } from "../../loader/options.ts";
import type { Survey } from "../../loader/stages.ts";
import { modeSuffixOf } from "../../loader/plan.ts";
import { splitList } from "../../loader/rules.ts";
import { fileNameOfKey, lostMode, skippedFiles } from "../../loader/unread.ts";
import { PRIVATE_KEY, PUBLIC_KEY } from "../../syntax/names.ts";
import { shellWord } from "../../syntax/quote.ts";
import type { Call } from "../call/command.ts";

/** Lists the notices that every loading command gives. */
export function noticesOf(survey: Survey, { variables }: Call): string[] {
  const lost = lostMode(survey, variables);
  return [
    ...skippedFiles(survey).map(({ name, what }) => `${what}; ${toLoad(name)}`),
    ...lost ? [lost] : missingModeFile(survey),
  ];
}

function toLoad(name: string): string {
  const mode = name.slice(".env.".length);
  return `to load it, add -f ${name} or --mode ${mode}`;
}

/**
 * Gives a notice if, under `--must-exist`, the mode has no file of its own.
 * `.env` alone meets that flag, so a misspelt mode would pass in silence.
 */
function missingModeFile({ options, plan, layers }: Survey): string[] {
  const suffix = modeSuffixOf(plan);
  if (!options.mustExist || !suffix) return [];
  const tried = layers.filter(({ path }) => path.endsWith(suffix));
  if (tried.length === 0 || tried.some(isFound)) return [];
  const names = tried.map(({ path }) => path).join(" or ");
  return [
    `there is no ${names}, so the mode has no file of its own; check its spelling`,
  ];
}

/**
 * Gives a notice for each private key in the environment whose file was not
 * looked for, if a program is about to start with no file at all.
 */
export function unusedKeys({ layers, defaults }: Survey): string[] {
  if (layers.some((file) => isFound(file) && !defaults.includes(file))) {
    return [];
  }
  return allVariables().flatMap((key) => {
    const name = fileNameOfKey(key);
    if (!name || layers.some(({ path }) => path.endsWith(name))) return [];
    if (new Environment().get(key.replace(PRIVATE_KEY, PUBLIC_KEY))) return [];
    return `no file was found, but ${key} is set, which is for ${name}; ${
      toLoad(name)
    }`;
  });
}

/** Returns what to type in place of `-f a,b`, which is dotenv 18's way to name two files. */
export function adviceOnFileList(
  files: string[],
  { dir = "", mode, override }: LoadOptions,
): string | undefined {
  const exists = (name: string) =>
    [dir].flat().some((folder) =>
      runSync(infoIfKnown(paths.join(paths.from(folder), paths.from(name))))
    );
  const isList = (name: string) =>
    name.includes(",") && !name.includes("*") && !isRemote(name) &&
    !exists(name) && !(mode && exists(`${name}.${mode}`));
  if (!files.some(isList)) return;
  const all = files.flatMap((name) => isList(name) ? splitList(name) : name);
  return "-f takes one file, and not a list; repeat it, and the later wins:\n" +
    `  ${flagsForFiles(all, override)}`;
}

/**
 * Returns our flags for the files of dotenv or dotenv-cli. There the first wins,
 * unless it overrides.
 */
export function flagsForFiles(files: string[], override = false): string {
  const flags = files.map((file) => `-f ${shellWord(file)}`);
  return (override ? [...flags, "--override"] : flags.reverse()).join(" ");
}
