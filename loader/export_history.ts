// What exports have done to one environment.
//
// Each variable is a stack: the value that it had, and above that the value of
// each export that has set it. A load replaces every earlier export that asked
// for the same paths, or that found the same files. If a variable does not hold
// the top of its stack, the program has set it, and the stack no longer counts.

import { ignoresCase, variableIn, writeEnv } from "../host/environment.ts";
import { type Change, noteForNextRun } from "../host/rerun.ts";
import { onDeno } from "../host/runtime.ts";
import type { Env } from "../syntax/options.ts";

/** Which files a load is of. */
export interface Origin {
  /** The files that its options ask for. */
  asked: string;
  /** The files asked for that exist. It is empty if none does. */
  found: string;
}

/** The last export of some files. */
interface Export extends Origin {
  /** When its load began to read, by the history's clock. */
  began: number;
}

/** One value in a stack. It has no owner if it came from the environment or the program. */
interface Entry {
  owner?: Export;
  /** The variable's value. It is text, unless the program's own `env` held something else. */
  value: unknown;
}

/** What a load has for the environment. */
export interface Offer {
  /** The values that it sets. */
  winning: Map<string, string>;
  /** Its keys that lose to a variable, with their own value if that is known. */
  losing: Map<string, string | undefined>;
}

const histories = new WeakMap<Env, ExportHistory>();

/**
 * Makes the exports to one environment, and remembers what each has covered. Nothing
 * here waits, and no answer is meant to be kept across a wait.
 */
export class ExportHistory {
  /** A counter that goes up whenever an export changes a variable. */
  revision = 0;
  readonly #env: Env;
  readonly #ignoresCase: boolean;
  /** The stack of each variable, by its name as `fold` spells it. The top is last. */
  readonly #stacks = new Map<string, Entry[]>();
  #exports: Export[] = [];
  #clock = 0;

  constructor(env: Env) {
    this.#env = env;
    this.#ignoresCase = ignoresCase(env);
  }

  /** Returns the one history of an environment. */
  static of(env: Env): ExportHistory {
    if (!histories.has(env)) histories.set(env, new ExportHistory(env));
    return histories.get(env)!;
  }

  /** Advances the history's clock, and returns the new time. */
  now(): number {
    return ++this.#clock;
  }

  /** Whether these files have been exported by a load that began after `time`. */
  hasNewer(origin: Origin, time: number): boolean {
    return this.#exports.some((each) =>
      isReplacedBy(origin, each) && each.began > time
    );
  }

  /** Returns a variable as it would be, had these files never been exported. */
  readWithout(origin: Origin, name: string): unknown {
    return this.#stackOf(name)
      .findLast(({ owner }) => !isReplacedBy(origin, owner))?.value;
  }

  /** Returns a variable as it would be, had no file ever been exported. */
  readOriginal(name: string): unknown {
    return this.#stackOf(name).find(({ owner }) => !owner)?.value;
  }

  /** Puts a load's values in the place of those that its files had: all, or after an error none. */
  replace(origin: Origin, offer: Offer, began = this.now()): void {
    const owner = { ...origin, began };
    const isOld = (entry: Entry) => isReplacedBy(origin, entry.owner);

    const stacks = new Map<string, Entry[]>();
    const writes = new Map<string, unknown>();
    for (const [key, value] of offer.winning) {
      // On Windows, a variable is written under the first spelling of its key.
      if (stacks.has(this.#fold(key))) continue;
      const others = this.#stackOf(key).filter((entry) => !isOld(entry));
      stacks.set(this.#fold(key), [...others, { owner, value }]);
      writes.set(key, value);
    }
    const losing = new Map<string, string | undefined>();
    for (const [key, value] of offer.losing) losing.set(this.#fold(key), value);
    for (const [name, remembered] of this.#stacks) {
      if (stacks.has(name) || !remembered.some(isOld)) continue;
      const stack = this.#stackOf(name);
      const rest = stack.filter((entry) => !isOld(entry));
      const place = stack.findIndex(isOld);
      if (losing.has(name) && place >= 0 && place < rest.length) {
        // Another export covers this value, and may yet be taken back.
        const value = losing.get(name) ?? stack[place]!.value;
        rest.splice(place, 0, { owner, value });
      }
      stacks.set(name, rest);
      if (rest.at(-1) !== stack.at(-1)) writes.set(name, rest.at(-1)?.value);
    }

    this.#write(writes);
    for (const [name, stack] of stacks) this.#stacks.set(name, stack);
    this.#exports = this.#exports.filter((each) => !isReplacedBy(origin, each));
    this.#exports.push(owner);
  }

  /** Sets variables as the program itself would, with nothing to take back. */
  set(variables: Map<string, string>): void {
    this.#write(variables);
  }

  #stackOf(name: string): Entry[] {
    const value = variableIn(this.#env, name);
    const stack = this.#stacks.get(this.#fold(name));
    if (stack && stack.at(-1)?.value === value) return stack;
    return value === undefined ? [] : [{ value }];
  }

  /** Makes all of the writes, or after an error none. `undefined` deletes. */
  #write(writes: Map<string, unknown>): void {
    const env = this.#env;
    const changes: Change[] = [];
    try {
      for (const [name, value] of writes) {
        const before = variableIn(env, name);
        writeEnv(env, name, value);
        if (before === value) continue;
        changes.push({ name: this.#fold(name), before, value });
      }
    } catch (error) {
      for (const { name, before } of changes.reverse()) {
        writeEnv(env, name, before);
      }
      throw error;
    }
    if (changes.length === 0) return;
    this.revision++;
    for (const { name } of changes) this.#stacks.delete(name);
    if (onDeno && env === Deno.env) noteForNextRun(changes);
  }

  #fold(name: string): string {
    return this.#ignoresCase ? name.toUpperCase() : name;
  }
}

function isReplacedBy({ asked, found }: Origin, earlier?: Export): boolean {
  if (!earlier) return false;
  return earlier.asked === asked || (found !== "" && earlier.found === found);
}
