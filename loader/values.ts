// Precedence: the value that each key ends up with, between the files and the
// environment, and where it came from.

import type { Environment } from "../host/environment.ts";
import type { Step, Task } from "../host/task.ts";
import type { Keyring } from "../sources/keyring.ts";
import {
  type Assignment,
  type Assignments,
  historyOf,
} from "../syntax/assignments.ts";
import { DotenvError, SourceText } from "../syntax/diagnostics.ts";
import { type Dialect, ENCRYPTED, SOPS, unescape } from "../syntax/dialect.ts";
import {
  type CommandSyntax,
  hasReference,
  type Substitution,
  tryExpand,
} from "../syntax/references.ts";
import { Resolver } from "../syntax/resolver.ts";
import type { Fail } from "./files.ts";
import type { Source } from "./source.ts";

export interface Values {
  assignments: Assignments;
  environment: Environment;
  /** The environment's values that beat the files. */
  overruled: Map<Assignment, string>;
  /** Keys that were left empty by a fault, when the load went on past it. */
  broken: string[];
  /** The variables that references took from the environment. */
  referred: Set<string>;
  /** Whether a variable's text is only this key's line, as another loader left it. */
  isRawCopy(key: string, text: string): boolean;
  /** Says what to do, if `restrictEnvAccessTo` does not list a name. */
  cureOfUnset: Dialect["cureOfUnset"];
}

export interface Shell extends CommandSyntax {
  /** Runs a command, and gives its output. */
  run(
    substitution: Substitution,
    values: Values,
    from: Assignment,
  ): Task<string>;
}

export interface Resolving {
  dialect: Dialect;
  filesWin: boolean;
  /** The variables that win over the files even if `filesWin` is on. */
  pinned?: string[] | undefined;
  keyring: Keyring;
  /** The shell that runs each `$(command)`. It is unset unless commands may be run. */
  shell?: Shell | undefined;
  fail: Fail;
}

/** Works out each value that wins, and no other unless a reference needs it. */
export function* resolveAssignments(
  assignments: Assignments,
  environment: Environment,
  how: Resolving,
): Task<Values> {
  const winners = assignments.winners();
  const values: Values = {
    assignments,
    environment,
    overruled: new Map(),
    broken: [],
    referred: new Set(),
    isRawCopy: (key, text) =>
      isRawCopy(text, assignments.find(key), values, how),
    cureOfUnset: how.dialect.cureOfUnset,
  };
  const pinned = new Set(how.pinned?.map((name) => assignments.find(name)));
  /** Overruled lines with references, which may be meant to add to a variable. */
  const extending: Assignment[] = [];
  let pending = false;
  for (const last of winners) {
    const isPinned = pinned.has(last);
    const outside = how.filesWin && !isPinned
      ? undefined
      : environment.get(last.key);
    const wins = outside !== undefined &&
      !(isPinned
        ? isCiphertextOf(outside, last)
        : isRawCopy(outside, last, values, how));
    if (wins) {
      values.overruled.set(last, outside);
      if (last.value === undefined && !isPinned) extending.push(last);
    } else pending ||= last.value === undefined;
  }
  if (pending) yield* resolvePending(winners, values, how);
  for (const last of extending) warnIfLost(last, values, how.dialect);
  return values;
}

/** Stands for the key's own value, which no value can be mistaken for. */
const ITSELF = "\0";

/**
 * Warns if an overruled line adds to its own variable, and the addition is lost.
 * `PATH=./bin:${PATH}` is meant to add to the very value that beats it.
 */
function warnIfLost(last: Assignment, values: Values, dialect: Dialect): void {
  const { key, source, offset } = last;
  const lookup = (name: string) =>
    values.assignments.find(name) === last ? ITSELF : loadedValue(values, name);
  const silent = { ...last, source: new SourceText("") };
  const additions = tryExpand(silent, dialect, lookup)?.split(ITSELF) ?? [];
  // A parent process may have made the same addition already.
  const outside = values.overruled.get(last)!;
  const isThere = (text: string) =>
    outside.startsWith(text) || outside.endsWith(text);
  if (additions.length < 2 || additions.every(isThere)) return;
  const what = `${key} adds to a variable of the environment, which wins, ` +
    'so this line has no effect; turn on "override", or use --override';
  source.warn("no-effect", what, offset, key);
}

/**
 * Tells whether a variable's text is only a line of its key, still encrypted or
 * unexpanded. A loader that neither decrypts nor expands, such as `node --env-file`,
 * may have run first. What it exported came from the file, and must not beat it.
 */
function isRawCopy(
  text: string,
  last: Assignment | undefined,
  values: Values,
  how: Resolving,
): boolean {
  if (isCiphertextOf(text, last)) return true;
  return text.includes("$") &&
    historyOf(last).some((each) => isUnexpanded(text, each, values, how));
}

function isCiphertextOf(text: string, last: Assignment | undefined): boolean {
  return text.startsWith(ENCRYPTED) &&
    historyOf(last).some(({ raw }) => raw === text);
}

function isUnexpanded(
  text: string,
  assignment: Assignment,
  { assignments, environment }: Values,
  { dialect, shell }: Resolving,
): boolean {
  const { raw, quote } = assignment;
  // In double quotes, other loaders decode "\n" alone, or every escape.
  const readings = quote === '"'
    ? [raw, raw.replaceAll("\\n", "\n"), unescape(raw, quote, dialect)]
    : [raw];
  if (!readings.includes(text) || !hasReference(assignment, dialect, shell)) {
    return false;
  }
  if (shell && raw.includes("$(")) return true;
  // `pa$sword` stays as it is unless something sets `sword`, so it is no copy.
  const lookup = (name: string) =>
    assignments.find(name) ? "" : environment.get(name);
  const silent = { ...assignment, source: new SourceText("") };
  return tryExpand(silent, dialect, lookup) !== unescape(raw, quote, dialect);
}

function* resolvePending(
  winners: Assignment[],
  values: Values,
  { dialect, keyring, shell, fail }: Resolving,
): Task<void> {
  const { assignments, environment, overruled, broken, referred } = values;
  const resolver = new Resolver<Step>(assignments, dialect, {
    lookup(name, { asked }) {
      const value = asked ? environment.demand(name) : environment.get(name);
      // In `PORT=${PORT:-80}`, the variable may hold that very text.
      if (value && values.isRawCopy(name, value)) return;
      if (value) referred.add(name);
      return value;
    },
    overrule: (last) => overruled.get(last),
    decrypt: (assignment) => keyring.decrypt(assignment),
    commands: shell && {
      ...shell,
      run: (substitution, from) => shell.run(substitution, values, from),
    },
  });
  for (const last of winners) {
    if (last.value !== undefined || overruled.has(last)) continue;
    try {
      yield* resolver.resolve(last);
    } catch (error) {
      if (!(error instanceof DotenvError)) throw error;
      fail(error);
      for (const { key } of resolver.abandon()) broken.push(key);
    }
  }
}

/**
 * Returns what the load gives for any name, whether or not a file has it. A program
 * may find another value in its environment: see `programValue`.
 */
export function loadedValue(values: Values, name: string): string | undefined {
  const last = values.assignments.find(name);
  if (!last) return values.environment.get(name);
  return values.overruled.get(last) ?? last.value;
}

/** Whether a value may be ciphertext that we have not decrypted: sops's, or one from the environment. */
export function mayContainCiphertext(
  { assignments, overruled, referred }: Values,
): boolean {
  const isSuspect = (text: string) =>
    text.includes(ENCRYPTED) || text.includes(SOPS);
  return referred.size > 0 || [...overruled.values()].some(isSuspect) ||
    assignments.winners().some(({ value }) => value?.includes(SOPS));
}

/** Says what to do about names that `restrictEnvAccessTo` does not list. */
export function cureOfUnlisted(names = "it"): string {
  return `"restrictEnvAccessTo" does not list ${names}, so the environment was not read; ` +
    `list ${names} there, or use a file`;
}

/** Returns what to do if a file sets a key, but an empty variable hides it. */
export function hiddenByEmpty(values: Values, key: string): string | undefined {
  const last = values.assignments.find(key);
  if (!last?.raw || values.overruled.get(last) !== "") return;
  return `an empty variable in the environment hides ${key} in ${last.source.path}:${
    last.source.lineAt(last.offset)
  }; unset the variable, or turn on "override"`;
}

/** Returns each place that sets a key, from the one that wins down. */
export function sourcesOf(values: Values, key: string): Source[] {
  const last = values.assignments.find(key);
  const places: Source[] = historyOf(last).map(({ source, offset }) => ({
    path: source.path!,
    line: source.lineAt(offset),
  }));
  if (values.environment.get(key) === undefined) return places;
  return last && !values.overruled.has(last)
    ? [...places, "environment"]
    : ["environment", ...places];
}

/**
 * Returns the keys of the files, in each of their spellings, and then the `demanded`
 * ones that are set. A key may come twice.
 */
export function keysOf(values: Values, demanded: string[]): string[] {
  const winners = values.assignments.winners();
  const spellings = values.environment.ignoresCase
    ? winners.flatMap(historyOf)
    : winners;
  return spellings.map(({ key }) => key).concat(demanded);
}
