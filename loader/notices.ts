// What a load says when a program may not get the files that it chose. A notice
// changes no value, is never an error, and causes no prompt.

import { Environment, isOn, isReal } from "../host/environment.ts";
import { paths } from "../host/paths.ts";
import { infoIfKnown, readFile } from "../host/read.ts";
import { onBun, onDeno } from "../host/runtime.ts";
import { runSync } from "../host/task.ts";
import {
  type Assignment,
  type Assignments,
  historyOf,
} from "../syntax/assignments.ts";
import { type Place, prefix, SourceText } from "../syntax/diagnostics.ts";
import { dialectOf, isEncrypted } from "../syntax/dialect.ts";
import { tryExpand } from "../syntax/references.ts";
import { ExportHistory } from "./export_history.ts";
import { type FileLookup, isFound } from "./files.ts";
import { assignmentsIn } from "./layers.ts";
import type { Survey } from "./pipeline.ts";
import { choosesFiles, modeSuffixOf } from "./plan.ts";
import { isUnread, skippedFiles } from "./skipped.ts";
import { loadedValue, type Values } from "./values.ts";
import { VARIABLES, type Variables } from "./variables.ts";

/** A load may be tried again, or repeated by `watch`. */
const printed = new Set<string>();

/** Once in a process. Notices with the same `topic` count as one. */
export function notice(message: string | undefined, topic = message): void {
  if (!message || printed.has(topic!)) return;
  printed.add(topic!);
  console.warn(message);
}

/** The same, for a message that has no place to start with. */
export function onNotice(message: string): void {
  notice(`dotenv: ${message}`);
}

/** No load fails for the sake of a notice, as it might on a variable that is not UTF-8. */
export function unlessFailing<T>(find: () => T): T | undefined {
  try {
    return find();
  } catch {
    return undefined;
  }
}

/** For the import, and for every call. */
export function printValueNotices(survey: Survey, values: Values): void {
  const what = otherLoader(survey, values);
  const cure = onBun
    ? TURN_IT_OFF
    : `start with "dotenv run --", or ${TURN_IT_OFF}`;
  notice(what && `dotenv: ${what}; ${cure}`, "other loader");
}

/** For the import, and for calls with `configFromEnv`. */
export function printFileNotices(survey: Survey, variables: Variables): void {
  const lost = lostMode(survey, variables);
  if (lost) onNotice(lost);
  if (survey.layers.some(isFound)) {
    for (const { level, place, what } of setTooLate(survey)) {
      if (level === "notice") notice(prefix(place) + what);
    }
    return;
  }
  for (const { name, what } of skippedFiles(survey)) {
    onNotice(`${what}; to load it, set DOTENV_CONFIG_PATH=${name}`);
  }
  notice(unlessFailing(() => unreadLocal(survey)));
}

// A file that was not read

/** The mode's own `.env.test`, if a path from its variable has kept that from being read. */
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

/** What to say of that file, if there is one. */
export function lostMode(
  survey: Survey,
  { path, mode = "the mode" }: Variables,
): string | undefined {
  const lost = path && lostModeFile(survey);
  return lost &&
    `${mode} does not lead to ${lost}, since ${path} names another file; set that to .env`;
}

/** Bun and Next read `.env.local` by themselves, so a project may have no other file. */
function unreadLocal(survey: Survey): string | undefined {
  const { plan, environment } = survey;
  if (plan.mode || plan.names.length === 0) return;
  const path = plan.folders.map((folder) => paths.join(folder, ".env.local"))
    .find((path) =>
      peek(path, survey).winners()
        .some(({ key }) => environment.get(key) === undefined)
    );
  return path &&
    `dotenv: no file was found, and ${path} is read only with a mode; ` +
      "set DOTENV_CONFIG_MODE, or name it in DOTENV_CONFIG_PATH";
}

/** The largest file that is read only for a notice. */
const MAX_PEEKED = 1024 * 1024;

/** Gives the assignments of a file that is no layer. It never prompts, waits or warns. */
export function peek(path: string, survey: Survey): Assignments {
  // A pipe has no size.
  const size = isUnread(path, survey) && runSync(infoIfKnown(path))?.size;
  const bytes = size && size <= MAX_PEEKED
    ? runSync(readFile(path))
    : undefined;
  const source = new SourceText(new TextDecoder().decode(bytes));
  return assignmentsIn(
    [{ path, identity: path, source }],
    dialectOf({}),
    false,
  );
}

// Another loader that ran first

/** The most keys that a notice names. */
const FEW = 3;

/** Starting through us is no cure on Bun, which would still fill the missing keys from `.env`. */
export const TURN_IT_OFF = onBun
  ? 'turn the other loader off; for Bun, put "env = false" in bunfig.toml'
  : "turn the other loader off";

/**
 * Says which keys another loader seems to have set, and leaves the cure to the
 * caller. `pinned` are the user's own.
 */
export function otherLoader(
  survey: Survey,
  values: Values,
  pinned: string[] = [],
): string | undefined {
  const { override, dialect, export: exports } = survey.options;
  // In the std dialect the files win in the result, but not in an export.
  const mayLose = values.overruled.size > 0 || (dialect === "std" && exports);
  if (override || !mayLose || !isReal(values.environment.env)) return;
  const lines = unlessFailing(() => lostToOtherLoader(survey, values))
    ?.filter(({ key }) => !pinned.includes(key));
  if (!lines?.length) return;
  const keys = lines.slice(0, FEW).map(({ key }) => key).join(", ");
  const more = lines.length > FEW ? ` and ${lines.length - FEW} more` : "";
  const files = [...new Set(lines.map(({ source }) => source.path))].join(", ");
  return `another loader, or an earlier load, seems to have set ${keys}${more} first, so its reading wins over ${files}`;
}

/**
 * Lists the lines that lose to another loader. A loader exports a whole file, and
 * a person sets a key or two. So a variable is a loader's if it holds some
 * reading of a file's line, and most of that file's keys are set.
 */
function lostToOtherLoader(survey: Survey, values: Values): Assignment[] {
  const { options, assignments, keyring, origin } = survey;
  // Not the load's own, which would count what we look at as needed.
  const history = ExportHistory.of(values.environment.env);
  const environment = new Environment(
    options,
    (name) => history.readWithout(origin, name),
  );
  const finalValue = (name: string) =>
    assignments.find(name) ? loadedValue(values, name) : environment.get(name);
  const valueOf = (line: Assignment, lookup = finalValue) =>
    line.value ??
      tryExpand(
        { ...line, source: new SourceText("") },
        dialectOf(options),
        lookup,
      );

  /** Tells whether a text may be our own value. Nothing is decrypted or run to find out. */
  const mayBeOurs = (text: string, last: Assignment): boolean => {
    if (isEncrypted(last) && last.value === undefined) {
      // A parent that loaded this file has exported its public key.
      const name = keyring.namesOf(last.source).publicKey?.key;
      return !!name && (!!environment.get(name) || environment.isHidden(name));
    }
    if (options.commands && last.raw.includes("$(")) return !isCut(text, last);
    // Such a parent has applied a line that adds to its own variable.
    const withoutOwn = (name: string) =>
      name === last.key
        ? last.previous && valueOf(last.previous)
        : finalValue(name);
    return text === valueOf(last) || text === valueOf(last, withoutOwn);
  };

  /** Tells whether a text is a line as typed, as we read it, cut, or as Bun and Deno expand it. */
  const isReadingOf = (text: string, line: Assignment): boolean =>
    text === line.raw || text === valueOf(line) || isCut(text, line) ||
    text === valueOf(
        { ...line, quote: "", value: undefined },
        (name) => environment.get(name) ?? "",
      );

  /** Tells whether most of the keys are set, of those that we may read. */
  const isMostlySet = (lines: Assignment[]): boolean => {
    const keys = [...new Set(lines.map(({ key }) => key))]
      .filter((key) => environment.isListed(key) && !environment.isHidden(key));
    const set = keys.filter((key) => environment.get(key) !== undefined);
    return set.length > keys.length / 2;
  };

  /** For each line that loses to another value than ours, that value. */
  const beaten = new Map<Assignment | undefined, string>();
  for (const last of assignments.winners()) {
    const text = values.environment.get(last.key);
    if (text === undefined || values.isRawCopy(last.key, text)) continue;
    if (!mayBeOurs(text, last)) beaten.set(last, text);
  }
  if (beaten.size === 0) return [];

  const lost = new Set<Assignment | undefined>();
  for (const lines of linesByFile(survey)) {
    const copied = lines.filter((line) => {
      const text = beaten.get(assignments.find(line.key));
      return text !== undefined && isReadingOf(text, line);
    });
    if (copied.length === 0 || !isMostlySet(lines)) continue;
    for (const { key } of copied) lost.add(assignments.find(key));
  }
  return assignments.winners().filter((last) => lost.has(last));
}

/** Whether a variable holds a line's text as far as a `#` or a `$`. */
function isCut(text: string, { raw }: Assignment): boolean {
  return text !== "" && raw.startsWith(text) &&
    /^ *[#$]/.test(raw.slice(text.length));
}

/** Gives the lines of each of the load's files, and if it chose any, of those that other loaders read. */
function linesByFile(survey: Survey): Assignment[][] {
  const linesOf = (table: Assignments) => table.winners().flatMap(historyOf);
  const own = linesOf(survey.assignments);
  const others = choosesFiles(survey.options) ? filesOfOthers(survey) : [];
  return [
    ...survey.layers.map(({ source }) =>
      own.filter((line) => line.source === source)
    ),
    ...others.map((path) => linesOf(peek(path, survey))),
  ];
}

/** What another loader may have read. Which mode Bun had can no longer be told. */
function filesOfOthers({ plan }: Survey): string[] {
  const ofBun = ["", ".development", ".production", ".test"]
    .flatMap((mode) => [`.env${mode}`, `.env${mode}.local`]);
  const own = plan.folders.map((folder) => paths.join(folder, ".env"));
  return [...new Set([".env", ...own, ...onBun ? ofBun : []])];
}

// A variable that only a file sets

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
    const reader = RUNTIMES[key];
    const level = LEVELS[key] ?? "note";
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
