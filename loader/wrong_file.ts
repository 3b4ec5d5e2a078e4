// The notice for a call that reads `.env`, while a variable names other files.
// It stands apart from notices.ts, since the side-effect import never gives it.

import { isOn } from "../host/environment.ts";
import { beforeExports } from "./before_exports.ts";
import { notice, unlessFailing } from "./notices.ts";
import type { LoadOptions } from "./options.ts";
import type { Survey } from "./pipeline.ts";
import { splitList } from "./rules.ts";
import type { Values } from "./values.ts";

/** `used` has the keys of the call's result, if those are not all. */
export function printWrongFileNotice(
  survey: Survey,
  values: Values,
  used: string[] | undefined,
): void {
  if (hasChosen(survey.options)) return;
  const variable = namesOtherFiles(textOf("DOTENV_CONFIG_PATH"), survey)
    ? "DOTENV_CONFIG_PATH"
    : isOn(textOf("DOTENV_CONFIG_MODE")) && "DOTENV_CONFIG_MODE";
  if (!variable || !usesEnvFile(survey, values, used)) return;
  notice(
    `dotenv: ${variable} is set, but this call does not obey it, and took values from .env; ` +
      "to obey it, pass configFromEnv: true, or to end this notice, configFromEnv: false",
    "wrong file",
  );
}

function hasChosen(options: LoadOptions): boolean {
  const { configFromEnv, env, path, dir, mode, findUp, profile } = options;
  return [configFromEnv, env, path, dir, mode].some((each) =>
    each !== undefined
  ) ||
    Boolean(findUp || profile);
}

function namesOtherFiles(list: string, { files }: Survey): boolean {
  return isOn(list) &&
    splitList(list).some((path) =>
      files.identity(path) !== files.identity(".env")
    );
}

function textOf(variable: string): string {
  return unlessFailing(() => beforeExports().get(variable))?.trim() ?? "";
}

/** Whether a value came from `.env`, or from a file that it extends. */
function usesEnvFile(
  { layers, defaults }: Survey,
  { assignments, overruled }: Values,
  used: string[] | undefined,
): boolean {
  const above = layers.findLastIndex((layer) => defaults.includes(layer)) + 1;
  const sources = layers.slice(above).map(({ source }) => source);
  const lines = used?.map((key) => assignments.find(key)) ??
    assignments.winners();
  return lines.some((last) =>
    last && !overruled.has(last) && sources.includes(last.source)
  );
}
