// `configFromEnv`: the options that come from `DOTENV_CONFIG_*` variables. Code,
// the side-effect import and the command all take them from here, and so read
// the same files.

import { Environment, isOn } from "../host/environment.ts";
import type { OnRead } from "../host/read.ts";
import { host, onDeno } from "../host/runtime.ts";
import type { Task } from "../host/task.ts";
import { type Place, prefix } from "../syntax/diagnostics.ts";
import { type Env, labelOfNodeEncoding } from "../syntax/options.ts";
import { ExportHistory } from "./export_history.ts";
import { isFound } from "./files.ts";
import type { LoadOptions } from "./options.ts";
import { type Survey, withProfile } from "./pipeline.ts";
import { checkedOptions, splitList } from "./rules.ts";
import { skippedFiles } from "./skipped.ts";

/** The option of each variable. */
const TEXTS = {
  DOTENV_CONFIG_PATH: "path",
  DOTENV_CONFIG_MODE: "mode",
  DOTENV_CONFIG_ENCODING: "encoding",
  DOTENV_CONFIG_DIALECT: "dialect",
  DOTENV_CONFIG_PROFILE: "profile",
  DOTENV_CONFIG_KEYS_FILE: "keysFile",
};
const SWITCHES = {
  DOTENV_CONFIG_FIND_UP: "findUp",
  DOTENV_CONFIG_OVERRIDE: "override",
  DOTENV_CONFIG_DEBUG: "debug",
  DOTENV_CONFIG_SAFE: "safe",
  DOTENV_CONFIG_STRICT: "strict",
  DOTENV_CONFIG_MUST_EXIST: "mustExist",
};
export const VARIABLES = { ...TEXTS, ...SWITCHES };

export interface FromVariables {
  options: LoadOptions;
  /** For each option that came from a variable, the name of that. */
  variables: Record<string, string>;
}

interface Reading {
  /** Where the variables are read; by default, the process's own. */
  environment?: Environment;
  onRead?: OnRead | undefined;
  /** A variable that this turns down is not read, so it may hold anything. */
  isWanted?: (option: string, variable: string) => boolean;
}

/**
 * The variables that no file has set. With them a call chooses the files that
 * the import did, and `watch` the same ones each time.
 */
export function beforeExports(env: Env = host.env): Environment {
  const history = ExportHistory.of(env);
  return new Environment({ env }, (name) => history.readOriginal(name));
}

/**
 * Checked options, and from its variable each one that neither they nor their
 * profile set. A profile that a variable names will rank below all of these.
 */
export function* withVariables(
  given: LoadOptions,
  { environment = new Environment(), onRead, isWanted }: Reading = {},
): Task<FromVariables> {
  const set = yield* withProfile(given, onRead);
  const result: FromVariables = { options: { ...given }, variables: {} };
  for (const [variable, option] of Object.entries(VARIABLES)) {
    // Naming an example turns safe mode on.
    if (option in set || (option === "safe" && set.example)) continue;
    let name = variable;
    if (option === "profile" && !environment.get(name)) name = "LOAD_CONFIG";
    if (isWanted && !isWanted(option, name)) continue;
    const text = environment.get(name)?.trim();
    if (text === undefined) continue;
    const value = variable in SWITCHES ? isOn(text) : settingOf(option, text);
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

/** To `check`, a warning is a fault, and the other two are notes. A load prints no note. */
type Level = "warning" | "notice" | "note";

/** The variables that a file sets too late, besides our own, each with what reads it earlier. */
const RUNTIMES: Record<string, string> = {
  OTEL_DENO: "Deno",
  NODE_OPTIONS: "Node",
  NODE_EXTRA_CA_CERTS: "Node",
};

/** The others are notes, since a file may well set them for the program's children. */
const LEVELS: Record<string, Level> = {
  DOTENV_CONFIG_DIALECT: "warning",
  DOTENV_CONFIG_SAFE: "warning",
  DOTENV_CONFIG_MODE: "notice",
  OTEL_DENO: onDeno ? "notice" : "note",
};

interface TooLate {
  level: Level;
  place: Place;
  what: string;
}

/** Gives the warnings for the variables that only a file sets, and returns the rest. */
export function setTooLate({ assignments, environment }: Survey): TooLate[] {
  const rest: TooLate[] = [];
  for (const key of Object.keys({ ...VARIABLES, ...RUNTIMES })) {
    const last = assignments.find(key);
    if (!last || !isOn(last.raw)) continue;
    if (environment.get(key) !== undefined) continue;
    const { source, offset } = last;
    const [reader, level = "note"] = [RUNTIMES[key], LEVELS[key]];
    const what = `${key} is set only in a file, which is too late ` +
      (!reader
        ? "to change how the files are loaded; set it in the environment"
        : `for a program that loads the file itself, since ${reader} reads it as it starts; ` +
          'set it in the environment, or start the program with "dotenv run"');
    if (level === "warning") source.warn("no-effect", what, offset, key);
    else rest.push({ level, place: source.placeAt(offset, key), what });
  }
  return rest;
}

/** A load may be tried again, or repeated by `watch`. */
const printed = new Set<string>();

/** What a load with `configFromEnv` says of its files. A notice is never an error. */
export function printNotices(survey: Survey): void {
  const notices = survey.layers.some(isFound)
    ? setTooLate(survey)
      .filter(({ level }) => level === "notice")
      .map(({ place, what }) => prefix(place) + what)
    : skippedFiles(survey).map(({ name, what }) =>
      `dotenv: ${what}; to load it, set DOTENV_CONFIG_PATH=${name}`
    );
  for (const notice of notices) {
    if (!printed.has(notice)) console.warn(notice);
    printed.add(notice);
  }
}
