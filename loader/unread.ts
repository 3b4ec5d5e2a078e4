// Files that a load did not read, though its user most likely meant it to.

import { allVariables, Environment } from "../host/environment.ts";
import { paths } from "../host/paths.ts";
import { infoIfKnown, listFolder, readIfOrdinary } from "../host/read.ts";
import { mayRead, onDenoBefore } from "../host/runtime.ts";
import { runSync } from "../host/task.ts";
import type { Assignments } from "../syntax/assignments.ts";
import { SourceText } from "../syntax/diagnostics.ts";
import { dialectOf } from "../syntax/dialect.ts";
import {
  isExampleName,
  isKeysFile,
  keySuffixOf,
  PRIVATE_KEY,
  PUBLIC_KEY,
} from "../syntax/names.ts";
import { type FileLookup, isFound } from "./files.ts";
import { assignmentsIn } from "./layers.ts";
import type { Survey } from "./stages.ts";
import { modeSuffixOf } from "./plan.ts";
import type { Variables } from "./variables.ts";

export interface Skipped {
  /** The file's name, without its folder. */
  name: string;
  /** What is amiss. The caller adds how to load the file. */
  what: string;
}

/**
 * Lists the files that were not read, though their private key is set. It gives
 * none if the load was given a path or a mode, never prompts, and never throws.
 */
export function skippedFiles(survey: Survey): Skipped[] {
  const { options, plan, assignments } = survey;
  if (options.path !== undefined || modeSuffixOf(plan)) return [];
  const environment = new Environment();
  // An older Deno crashes on listing a variable that is not UTF-8.
  const mayListVariables = environment.open && !onDenoBefore("2.3.7");
  const guessed = mayListVariables
    ? allVariables().map(fileNameOfKey).filter(Boolean)
    : [];
  // With no such key set, no folder needs to be listed.
  if (mayListVariables && guessed.length === 0) return [];

  const skipped: Skipped[] = [];
  for (const folder of plan.folders) {
    // Only a listing finds `.env.eu-west`, whose key does not show the dash.
    for (const name of envFilesIn(folder) ?? guessed) {
      const suffix = keySuffixOf(name);
      const [key, publicKey] = [PRIVATE_KEY + suffix, PUBLIC_KEY + suffix];
      // A parent has loaded the file, or this load has read a copy of it.
      if (environment.get(publicKey) || assignments.find(publicKey)) continue;
      const path = paths.join(folder, name);
      if (!environment.get(key) || !isUnread(path, survey)) continue;
      skipped.push({
        name,
        what: `${path} was not read, though ${key} is set`,
      });
    }
  }
  return skipped;
}

/**
 * Guesses a file's name from that of its private key: `.env.production` for
 * `DOTENV_PRIVATE_KEY_PRODUCTION`. It gives `""` for any other kind of variable.
 */
export function fileNameOfKey(variable: string): string {
  if (!variable.startsWith(`${PRIVATE_KEY}_`)) return "";
  const suffix = variable.slice(PRIVATE_KEY.length);
  return /\W/.test(suffix)
    ? ""
    : `.env${suffix.toLowerCase().replaceAll("_", ".")}`;
}

/** Returns a folder's `.env.*` names, but for examples and keys, or nothing if it cannot be listed. */
export function envFilesIn(folder: string): string[] | undefined {
  if (!mayRead(folder || ".")) return;
  try {
    // Only plain names, since we put them into commands for the user to type.
    return runSync(listFolder(folder || ".")).sort().filter((name) =>
      /^\.env\.[\w.-]+$/.test(name) && !isExampleName(name) && !isKeysFile(name)
    );
  } catch {
    // No load fails for the sake of a notice.
  }
}

/** Whether a file is known to be there, and is none of the load's layers. */
export function isUnread(path: string, { files, layers }: Survey): boolean {
  const identity = files.identity(path);
  if (layers.some((layer) => layer.identity === identity)) return false;
  return mayRead(path) && runSync(infoIfKnown(path))?.isDirectory === false;
}

/**
 * Gives the path of the mode's own file, such as `.env.test`, if that exists
 * and the load has read no file of the mode.
 */
export function lostModeFile(survey: Survey): string | undefined {
  const suffix = modeSuffixOf(survey.plan);
  const isOfMode = ({ path }: FileLookup) =>
    path.endsWith(suffix!) || path.endsWith(`${suffix}.local`);
  if (!suffix || survey.layers.filter(isFound).some(isOfMode)) return;
  return survey.plan.folders.map((folder) =>
    paths.join(folder, `.env${suffix}`)
  )
    .find((path) => isUnread(path, survey));
}

/** Gives the notice for the file that `lostModeFile` finds, if there is one. */
export function lostMode(
  survey: Survey,
  { path, mode = "the mode" }: Variables,
): string | undefined {
  const lost = path && lostModeFile(survey);
  return lost &&
    `${mode} does not lead to ${lost}, since ${path} names another file; set that to .env`;
}

/**
 * Gives the notice for an unread `.env.local` that has a key which the environment
 * lacks. Bun and Next read that file by themselves, so a project may have no other.
 */
export function unreadLocal(survey: Survey): string | undefined {
  const { plan, environment } = survey;
  if (plan.mode || plan.names.length === 0) return;
  const path = plan.folders.map((folder) => paths.join(folder, ".env.local"))
    .find((path) =>
      assignmentsOfUnread(path, survey).winners()
        .some(({ key }) => environment.get(key) === undefined)
    );
  return path &&
    `no file was found, and ${path} is read only with a mode; ` +
      "set DOTENV_CONFIG_MODE, or name it in DOTENV_CONFIG_PATH";
}

/** The largest file that is read only for a notice. */
const MAX_FOR_NOTICE = 1024 * 1024;

/** Gives the assignments of a file that is no layer. It never prompts, waits or warns. */
export function assignmentsOfUnread(path: string, survey: Survey): Assignments {
  const bytes = isUnread(path, survey)
    ? runSync(readIfOrdinary(path, MAX_FOR_NOTICE))
    : undefined;
  const source = new SourceText(new TextDecoder().decode(bytes));
  return assignmentsIn(
    [{ path, identity: path, source }],
    dialectOf({}),
    false,
  );
}
