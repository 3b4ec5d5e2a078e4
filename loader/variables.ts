// `configFromEnv`: the options that come from `DOTENV_CONFIG_*` variables. Code,
// the side-effect import and the command all take them from here, and so read
// the same files.

import { Environment, isOn } from "../host/environment.ts";
import type { OnRead } from "../host/read.ts";
import { onDeno } from "../host/runtime.ts";
import type { Task } from "../host/task.ts";
import { type Diagnostic, prefix } from "../syntax/diagnostics.ts";
import { labelOfNodeEncoding } from "../syntax/options.ts";
import { isFound } from "./files.ts";
import type { LoadOptions } from "./options.ts";
import { type Survey, withProfile } from "./pipeline.ts";
import { checkedOptions, splitList } from "./rules.ts";
import { skippedFiles } from "./skipped.ts";

/** Each option, by what follows `DOTENV_CONFIG_` in the name of its variable. */
const TEXTS = {
  PATH: "path",
  MODE: "mode",
  ENCODING: "encoding",
  DIALECT: "dialect",
  PROFILE: "profile",
  KEYS_FILE: "keysFile",
};
const SWITCHES = {
  FIND_UP: "findUp",
  OVERRIDE: "override",
  DEBUG: "debug",
  SAFE: "safe",
  STRICT: "strict",
  MUST_EXIST: "mustExist",
};

export interface FromVariables {
  options: LoadOptions;
  /** For each option that came from a variable, the name of that. */
  variables: Record<string, string>;
}

interface Reading {
  onRead?: OnRead | undefined;
  /** A variable that this turns down is not read, so it may hold anything. */
  isWanted?: (option: string, variable: string) => boolean;
}

/**
 * Checked options, and from its variable each one that neither they nor their
 * profile set. A profile that a variable names will rank below all of these.
 */
export function* withVariables(
  given: LoadOptions,
  { onRead, isWanted }: Reading = {},
): Task<FromVariables> {
  const set = yield* withProfile(given, onRead);
  const environment = new Environment({ env: given.env });
  const result: FromVariables = { options: { ...given }, variables: {} };
  for (const [ending, option] of Object.entries({ ...TEXTS, ...SWITCHES })) {
    // Naming an example turns safe mode on.
    if (option in set || (option === "safe" && set.example)) continue;
    let name = `DOTENV_CONFIG_${ending}`;
    if (option === "profile" && !environment.get(name)) name = "LOAD_CONFIG";
    if (isWanted && !isWanted(option, name)) continue;
    const text = environment.get(name)?.trim();
    if (text === undefined) continue;
    const value = ending in SWITCHES ? isOn(text) : settingOf(option, text);
    if (value === undefined) continue;
    const checked = checkedOptions({ [option]: value }, `use ${name}`);
    Object.assign(result.options, checked);
    result.variables[option] = name;
  }
  return result;
}

function settingOf(option: string, text: string): unknown {
  if (!isOn(text)) return option === "mode" ? false : undefined;
  if (option === "mode" && /^(?:true|1|yes|on)$/i.test(text)) return true;
  if (option === "encoding") return labelOfNodeEncoding(text);
  return option === "path" ? splitList(text) : text;
}

interface Early {
  /** What reads it, before any file is loaded. */
  reader: "loader" | "Deno" | "Node";
  /** A load says so too, and not only `check`. */
  hasNotice: boolean;
}

/** The variables that a file sets too late. */
const READ_EARLY: Record<string, Early> = {
  DOTENV_CONFIG_DIALECT: { reader: "loader", hasNotice: true },
  DOTENV_CONFIG_MODE: { reader: "loader", hasNotice: true },
  DOTENV_CONFIG_SAFE: { reader: "loader", hasNotice: true },
  OTEL_DENO: { reader: "Deno", hasNotice: onDeno },
  // A file may well set these for the program's children.
  NODE_OPTIONS: { reader: "Node", hasNotice: false },
  NODE_EXTRA_CA_CERTS: { reader: "Node", hasNotice: false },
};

/** Each line that sets such a variable, unless the environment has it. A message has no place. */
export function setTooLate({ assignments, environment }: Survey): Diagnostic[] {
  const found: Diagnostic[] = [];
  for (const [key, { reader }] of Object.entries(READ_EARLY)) {
    const last = assignments.find(key);
    if (!last || !isOn(last.raw)) continue;
    if (environment.get(key) !== undefined) continue;
    const what = reader === "loader"
      ? "to change how the files are loaded; set it in the environment"
      : `for a program that loads the file itself, since ${reader} reads it as it starts; ` +
        'set it in the environment, or start the program with "dotenv run"';
    found.push({
      code: "no-effect",
      message: `${key} is set only in a file, which is too late ${what}`,
      path: last.source.path!,
      line: last.source.lineAt(last.offset),
      key,
    });
  }
  return found;
}

/** A load may be tried again, or repeated by `watch`. */
const printed = new Set<string>();

/** What a load with `configFromEnv` says on stderr. None of it is ever an error. */
export function printNotices(survey: Survey): void {
  const notices = survey.layers.some(isFound)
    ? setTooLate(survey)
      .filter(({ key }) => READ_EARLY[key!]!.hasNotice)
      .map((each) => prefix(each) + each.message)
    : skippedFiles(survey).map(({ name, what }) =>
      `dotenv: ${what}; to load it, set DOTENV_CONFIG_PATH=${name}`
    );
  for (const notice of notices) {
    if (!printed.has(notice)) console.warn(notice);
    printed.add(notice);
  }
}
