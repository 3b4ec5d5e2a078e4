// Precedence: the value that each key ends up with, between the files and the
// environment, and where it came from.

import type { Environment } from "../host/environment.ts";
import type { Step, Task } from "../host/task.ts";
import type { runCommand } from "../sources/commands.ts";
import { isPrivateKey, type KeyOptions, Keyring } from "../sources/keyring.ts";
import {
  type Assignment,
  type Assignments,
  historyOf,
} from "../syntax/assignments.ts";
import { DotenvError, SourceText } from "../syntax/diagnostics.ts";
import { type Dialect, ENCRYPTED } from "../syntax/dialect.ts";
import { type CommandSyntax, sketch } from "../syntax/references.ts";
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
}

export interface Shell extends CommandSyntax {
  run: typeof runCommand;
}

export interface Resolving {
  dialect: Dialect;
  filesWin: boolean;
  /** Variables that win even so. */
  pinned: string[] | undefined;
  keys: KeyOptions;
  /** Unset unless commands may be run. */
  shell: Shell | undefined;
  fail: Fail;
}

/** Works out each value that wins, and no other unless a reference needs it. */
export function* resolveValues(
  assignments: Assignments,
  environment: Environment,
  how: Resolving,
): Task<Values> {
  const winners = assignments.winners();
  const overruled = new Map<Assignment, string>();
  const extending: Assignment[] = [];
  let pending = false;
  for (const last of winners) {
    const isPinned = how.pinned?.some((name) =>
      assignments.find(name) === last
    );
    const outside = how.filesWin && !isPinned
      ? undefined
      : environment.get(last.key);
    if (outside !== undefined && !isCiphertext(outside, last)) {
      overruled.set(last, outside);
      if (last.value === undefined && !isPinned) extending.push(last);
    } else pending ||= last.value === undefined;
  }
  const values = {
    assignments,
    environment,
    overruled,
    broken: [],
    referred: new Set<string>(),
  };
  if (pending) yield* resolvePending(winners, values, how);
  for (const last of extending) warnIfLost(last, values, how.dialect);
  return values;
}

/** `PATH=./bin:${PATH}` is meant to add to the very value that beats it. */
function warnIfLost(last: Assignment, values: Values, dialect: Dialect): void {
  const { key, source, offset } = last;
  const lookup = (name: string) =>
    values.assignments.find(name) === last ? "\0" : valueOf(values, name);
  const pieces =
    sketch({ ...last, source: new SourceText("") }, dialect, lookup)?.split(
      "\0",
    ) ?? [];
  // A parent process may have made the same addition already.
  const outside = values.overruled.get(last)!;
  const has = (piece: string) =>
    piece === "" || outside.startsWith(piece) || outside.endsWith(piece);
  if (pieces.length < 2 || pieces.every(has)) return;
  const what = `${key} adds to a variable of the environment, which wins, ` +
    'so this line has no effect; turn on "override", or use --override';
  source.warn("no-effect", what, offset, key);
}

/** A loader that cannot decrypt, such as `--env-file`, may have run first. */
export function isCiphertext(
  value: string,
  last: Assignment | undefined,
): boolean {
  return value.startsWith(ENCRYPTED) &&
    historyOf(last).some(({ raw }) => raw === value);
}

function* resolvePending(
  winners: Assignment[],
  values: Values,
  { dialect, keys, shell, fail }: Resolving,
): Task<void> {
  const { assignments, environment, overruled, broken, referred } = values;
  let keyring: Keyring | undefined;
  const resolver = new Resolver<Step>(assignments, dialect, {
    lookup(name, asked) {
      const value = environment.get(name, asked);
      if (value) referred.add(name);
      return value;
    },
    overrule: (last) => overruled.get(last),
    decrypt: (assignment) =>
      (keyring ??= new Keyring(environment, keys)).decrypt(
        assignment,
      ),
    commands: shell && {
      ...shell,
      run({ command, variables }, from) {
        const env = Object.fromEntries([...inherited(values), ...variables]);
        return shell.run(command, env, from);
      },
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

/** The variables that a command gets without naming them. */
function* inherited(values: Values): Generator<[string, string]> {
  for (const last of values.assignments.winners()) {
    // A server must not get to choose PATH or LD_PRELOAD.
    if (last.source.fetched || isPrivateKey(last.key)) continue;
    const value = values.overruled.get(last) ?? last.value;
    if (value !== undefined) yield [last.key, value];
  }
}

/** The value of any name, whether or not a file has it. */
export function valueOf(
  { assignments, environment, overruled }: Values,
  name: string,
  asked = false,
): string | undefined {
  const last = assignments.find(name);
  return last
    ? overruled.get(last) ?? last.value
    : environment.get(name, asked);
}

/** What to do if a file sets a key, but an empty variable hides it. */
export function hiddenByEmpty(values: Values, key: string): string | undefined {
  const last = values.assignments.find(key);
  if (!last?.raw || values.overruled.get(last) !== "") return;
  return `an empty variable in the environment hides ${key} in ${last.source.path}:${
    last.source.lineAt(last.offset)
  }; unset the variable, or turn on "override"`;
}

/** Each place that sets a key, from the one that wins down. */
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
 * The keys of the files, in each of their spellings, and then the `demanded`
 * ones that are set. A key may come twice.
 */
export function keysOf(values: Values, demanded: string[]): string[] {
  const winners = values.assignments.winners();
  const spellings = values.environment.ignoresCase
    ? winners.flatMap(historyOf)
    : winners;
  return spellings.map(({ key }) => key).concat(demanded);
}

/** It ends the use of `values`. */
export function resultOf(
  values: Values,
  demanded: string[],
): Record<string, string> {
  const entry = (key: string) => [key, valueOf(values, key)!] as const;
  if (values.environment.ignoresCase) {
    return Object.fromEntries(keysOf(values, demanded).map(entry));
  }
  const extra = demanded.map(entry);
  const result = values.assignments
    .toValues((last) => values.overruled.get(last) ?? last.value!);
  for (const [key, value] of extra) result[key] = value;
  return Object.setPrototypeOf(result, Object.prototype);
}
