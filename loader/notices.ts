// Printing the notices of a load. A notice changes no value, is never an error,
// and causes no prompt.

import { onBun } from "../host/runtime.ts";
import { prefix } from "../syntax/diagnostics.ts";
import { isFound } from "./files.ts";
import { otherLoader, TURN_IT_OFF } from "./other_loader.ts";
import type { Survey } from "./stages.ts";
import { setTooLate } from "./too_late.ts";
import { lostMode, skippedFiles, unreadLocal } from "./unread.ts";
import type { Values } from "./values.ts";
import type { Variables } from "./variables.ts";

/** The topics that have been printed. A load may be tried again, or repeated by `watch`. */
const printed = new Set<string>();

/** Prints a line once in a process. Lines with the same `topic` count as one. */
function printOnce(line: string, topic = line): void {
  if (printed.has(topic)) return;
  printed.add(topic);
  console.warn(line);
}

/** Prints a notice that has no place to start with, if there is one. */
export function printNotice(message: string | undefined, topic?: string): void {
  if (message) printOnce(`dotenv: ${message}`, topic);
}

/** Gives what `find` gives, or `undefined` if it throws. No load may fail for the sake of a notice. */
export function unlessFailing<T>(find: () => T): T | undefined {
  try {
    return find();
  } catch {
    // A variable may not be UTF-8, for example.
    return undefined;
  }
}

/** Prints the notices about files, which the import and calls with `configFromEnv` give. */
export function printFileNotices(survey: Survey, variables: Variables): void {
  printNotice(lostMode(survey, variables));
  if (survey.layers.some(isFound)) {
    for (const { level, place, what } of setTooLate(survey)) {
      if (level === "notice") printOnce(prefix(place) + what);
    }
    return;
  }
  for (const { name, what } of skippedFiles(survey)) {
    printNotice(`${what}; to load it, set DOTENV_CONFIG_PATH=${name}`);
  }
  printNotice(unlessFailing(() => unreadLocal(survey)));
}

/** Prints the notice of another loader, which the import and every call give. */
export function printOtherLoader(survey: Survey, values: Values): void {
  const what = unlessFailing(() => otherLoader(survey, values));
  const cure = onBun
    ? TURN_IT_OFF
    : `start with "dotenv run --", or ${TURN_IT_OFF}`;
  printNotice(what && `${what}; ${cure}`, "other loader");
}
