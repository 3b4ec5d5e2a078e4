// What each option of `load` must be, and its other names.

import { CURVE_RULE } from "../secrets/ecies.ts";
import {
  checkOptions,
  FLAG,
  isText,
  PARSE_RULES,
  type Rule,
  TEXT,
} from "../syntax/options.ts";
import type { LoadOptions } from "./options.ts";

function isPath(value: unknown): boolean {
  return isText(value) || value instanceof URL;
}

export function isMode(value: unknown): boolean {
  return typeof value === "boolean" ||
    (isText(value) && !/[\\/\0]/.test(value));
}

const FILE: Rule = ["a path, a URL or null", (v) => v === null || isPath(v)];
const FILES: Rule = [
  "a path, a URL, a list of those, or null",
  (value) => value === null || [value].flat().every(isPath),
];
const NAMES: Rule = [
  "a list of variable names",
  (value) =>
    Array.isArray(value) &&
    value.every((name) => isText(name) && /^[^=\0]+$/.test(name)),
];

export const LOAD_RULES = {
  ...PARSE_RULES,
  path: FILES,
  envPath: FILES,
  defaults: FILE,
  defaultsPath: FILE,
  safe: FLAG,
  example: FILE,
  examplePath: FILE,
  allowEmptyValues: FLAG,
  required: NAMES,
  export: FLAG,
  override: FLAG,
  restrictEnvAccessTo: NAMES,
  mustExist: FLAG,
  debug: FLAG,
  dir: [
    "a path, a URL, or a list of at least one",
    (value) => [value].flat().length > 0 && [value].flat().every(isPath),
  ],
  pick: ['"all" or "first"', (value) => value === "all" || value === "first"],
  mode: ["true, false, or a name with no path separator", isMode],
  findUp: FLAG,
  profile: TEXT,
  configFromEnv: FLAG,
  cache: FLAG,
  privateKey: TEXT,
  keysFile: ["a path or a URL", (value) => value !== "" && isPath(value)],
  curve: CURVE_RULE,
  commands: FLAG,
  remote: FLAG,
} satisfies Record<keyof LoadOptions, Rule>;

const ALIASES: Record<string, string> = {
  envPath: "path",
  defaultsPath: "defaults",
  examplePath: "example",
};

/** What to do in place of an option that dotenv has, and we have not. */
const CURES = new Map([
  ["processEnv", 'call it "env", or import from "@x/dotenv/compat"'],
  ["quiet", "leave it out, since no banner is ever printed"],
  ["fast", "leave it out, since there is only one parser"],
]);

/** Throws a `TypeError` for a bad option. `more` has the rules of a caller's own. */
export function checkLoadOptions(
  action: string,
  options: unknown,
  more?: Record<string, Rule>,
): void {
  checkOptions(action, options, { ...LOAD_RULES, ...more }, CURES);
}

/** Checks options, and gives them under their main names, with no `undefined` among them. */
export function checkedOptions(
  options: LoadOptions,
  action = "load",
): LoadOptions {
  checkLoadOptions(action, options);
  const checked: Record<string, unknown> = {};
  for (const [given, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const name = ALIASES[given] ?? given;
    if (name in checked) {
      throw new TypeError(
        `Cannot ${action}: the option "${name}" is given under two names`,
      );
    }
    checked[name] = value;
  }
  return checked;
}

export function splitList(text: string): string[] {
  return text.split(",").map((item) => item.trim()).filter(Boolean);
}
