// The notice for a call that looks for `.env`, while a variable names other files.
// It stands apart from notices.ts, since the side-effect import never gives it.

import { Environment, isOn } from "../host/environment.ts";
import type { SourceText } from "../syntax/diagnostics.ts";
import { PUBLIC_KEY } from "../syntax/names.ts";
import { beforeExports } from "./before_exports.ts";
import { printNotice, unlessFailing } from "./notices.ts";
import type { Survey } from "./stages.ts";
import { choosesFiles } from "./plan.ts";
import { splitList } from "./rules.ts";
import { assignmentsOfUnread } from "./unread.ts";
import type { Values } from "./values.ts";

/**
 * Prints the notice, if it is due, that a call looked for `.env` while a variable names
 * other files. `used` has the keys of the call's result, if those are not all.
 */
export function printWrongFileNotice(
  survey: Survey,
  values: Values,
  used: string[] | undefined,
): void {
  const { configFromEnv, env, mode } = survey.options;
  const hasDecided = [configFromEnv, env, mode].some((each) =>
    each !== undefined
  );
  if (hasDecided || choosesFiles(survey.options)) return;
  const named = otherFilesIn(textOf("DOTENV_CONFIG_PATH"), survey);
  const variable = named.length > 0
    ? "DOTENV_CONFIG_PATH"
    : isOn(textOf("DOTENV_CONFIG_MODE")) && "DOTENV_CONFIG_MODE";
  if (!variable) return;
  const sources = envSourcesOf(survey);
  const isDue = sources.length > 0
    ? usesAny(sources, values, used)
    : named.some((path) =>
      unlessFailing(() => hasUnsetKey(path, survey, used))
    );
  if (!isDue) return;
  const outcome = sources.length > 0
    ? "took values from .env"
    : "found no .env";
  printNotice(
    `${variable} is set, but this call does not obey it, and ${outcome}; ` +
      "to obey it, pass configFromEnv: true, or to end this notice, configFromEnv: false",
    "wrong file",
  );
}

/** Gives the paths of a list, but for that of `.env`. */
function otherFilesIn(list: string, { files }: Survey): string[] {
  return (isOn(list) ? splitList(list) : [])
    .filter((path) => files.identity(path) !== files.identity(".env"));
}

function textOf(variable: string): string {
  return unlessFailing(() => beforeExports().get(variable))?.trim() ?? "";
}

/** Gives the texts of `.env` and of the files that it extends, or none if it is missing. */
function envSourcesOf({ layers, defaults }: Survey): SourceText[] {
  const above = layers.findLastIndex((layer) => defaults.includes(layer)) + 1;
  return layers.slice(above).flatMap(({ source }) => source ?? []);
}

/** Tells whether a value of the call came from one of these texts. */
function usesAny(
  sources: SourceText[],
  { assignments, overruled }: Values,
  used: string[] | undefined,
): boolean {
  const lines = used?.map((key) => assignments.find(key)) ??
    assignments.winners();
  return lines.some((last) =>
    last && !overruled.has(last) && sources.includes(last.source)
  );
}

/** Tells whether a file has a key that the call would use, and that the environment lacks. */
function hasUnsetKey(
  path: string,
  survey: Survey,
  used: string[] | undefined,
): boolean {
  const environment = new Environment();
  return assignmentsOfUnread(path, survey).winners().some(({ key }) =>
    (used?.includes(key) ?? !key.startsWith(PUBLIC_KEY)) &&
    environment.get(key) === undefined
  );
}
