// The notice for a call that reads `.env`, while a variable names other files.

import { isOn } from "../host/environment.ts";
import { paths } from "../host/paths.ts";
import { cwd } from "../host/runtime.ts";
import type { LoadOptions } from "./options.ts";
import type { Configuration } from "./pipeline.ts";
import { splitList } from "./rules.ts";
import { beforeExports } from "./variables.ts";

let hasWarned = false;

/** `used` has the keys of the call's result, if those are not all. */
export function warnOfWrongFile(config: Configuration, used?: string[]): void {
  if (hasWarned || hasChosen(config.options)) return;
  const variable = namesOtherFiles(textOf("DOTENV_CONFIG_PATH"))
    ? "DOTENV_CONFIG_PATH"
    : isOn(textOf("DOTENV_CONFIG_MODE")) && "DOTENV_CONFIG_MODE";
  if (!variable || !usesEnvFile(config, used)) return;
  hasWarned = true;
  console.warn(
    `dotenv: ${variable} is set, but this call does not obey it, and took values from .env; ` +
      "to obey it, pass configFromEnv: true, or to end this notice, configFromEnv: false",
  );
}

function hasChosen(options: LoadOptions): boolean {
  const { configFromEnv, env, path, dir, mode, findUp, profile } = options;
  return [configFromEnv, env, path, dir, mode].some((each) =>
    each !== undefined
  ) ||
    Boolean(findUp || profile);
}

function namesOtherFiles(list: string): boolean {
  const identity = (path: string) => paths.identity(cwd(), path);
  return isOn(list) &&
    splitList(list).some((path) => identity(path) !== identity(".env"));
}

function textOf(variable: string): string {
  try {
    return beforeExports().get(variable)?.trim() ?? "";
  } catch {
    // Deno throws for a value that is not UTF-8. No load fails for a notice.
    return "";
  }
}

/** Whether a value came from `.env`, or from a file that it extends. */
function usesEnvFile(
  { values: { assignments, overruled }, layers, defaults }: Configuration,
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
