// What exports have done to one environment.

import { ignoresCase, writeEnv } from "../host/environment.ts";
import { noteAtEnd } from "../host/rerun.ts";
import { onDeno } from "../host/runtime.ts";
import { type Env, readEnv } from "../syntax/options.ts";

/** Which files a load is of. Two loads are of the same files if either part agrees. */
export interface Origin {
  /** The files that its options ask for. */
  asked: string;
  /** Those of them that exist; empty if none does. */
  found: string;
}

/** What an export did to one variable. */
interface Change {
  before: string | undefined;
  value: string;
}

interface Export {
  origin: Origin;
  /** By the variable's name, as `fold` spells it. */
  changes: Map<string, Change>;
}

const histories = new WeakMap<Env, ExportHistory>();

/**
 * Remembers the last export of each set of files: the variables that it wrote,
 * and what each held before. So a later load of the same files does not take
 * their old values for the environment, and its export can replace them.
 *
 * Nothing here waits, and no answer is meant to be kept across a wait.
 */
export class ExportHistory {
  /** Goes up whenever an export changes a variable. */
  revision = 0;
  readonly #env: Env;
  readonly #ignoresCase: boolean;
  /** Oldest first. */
  #exports: Export[] = [];

  constructor(env: Env) {
    this.#env = env;
    this.#ignoresCase = ignoresCase(env);
  }

  /** The one history of an environment. */
  static of(env: Env): ExportHistory {
    if (!histories.has(env)) histories.set(env, new ExportHistory(env));
    return histories.get(env)!;
  }

  /** A variable as it would be, had these files never been exported. */
  readWithout(origin: Origin, name: string): string | undefined {
    const now = readEnv(this.#env, name);
    const change = this.#exportOf(origin)?.changes.get(this.#fold(name));
    // If it holds another value, the program has set it since.
    return change && change.value === now ? change.before : now;
  }

  /**
   * Writes all of the variables, or after an error none, and takes back
   * whatever else the same files exported before.
   */
  replace(origin: Origin, variables: Map<string, string>): void {
    const changes = new Map<string, Change>();
    const written = new Map<string, Change>();
    let differs = false;
    try {
      for (const [key, value] of variables) {
        const name = this.#fold(key);
        if (changes.has(name)) continue;
        const now = readEnv(this.#env, key);
        const before = this.readWithout(origin, key);
        writeEnv(this.#env, key, value);
        written.set(name, { before: now, value });
        changes.set(name, { before, value });
        differs ||= value !== now;
      }
    } catch (error) {
      this.#undo(written);
      throw error;
    }
    const earlier = this.#exportOf(origin);
    if (earlier) {
      const dropped = [...earlier.changes]
        .filter(([name]) => !changes.has(name));
      this.#undo(dropped);
      differs ||= dropped.length > 0;
      this.#exports = this.#exports.filter((each) => each !== earlier);
    }
    this.#exports.push({ origin, changes });
    if (differs) this.revision++;
    if (changes.size > 0 && onDeno && this.#env === Deno.env) {
      noteAtEnd((mayRead) => this.originals(mayRead));
    }
  }

  /**
   * What each exported variable held before any export, or `null` if it was
   * unset. One that the program has given another value since is left out.
   */
  originals(mayRead: (name: string) => boolean): Record<string, string | null> {
    const originals: Record<string, string | null> = Object.create(null);
    for (const { changes } of this.#exports.toReversed()) {
      for (const [name, { before = null, value }] of changes) {
        if (!mayRead(name)) continue;
        const now = name in originals
          ? originals[name]
          : readEnv(this.#env, name);
        if (now === value) originals[name] = before;
      }
    }
    return originals;
  }

  /** Takes back the changes that nothing has overwritten since. */
  #undo(changes: Iterable<[string, Change]>): void {
    for (const [name, { before, value }] of changes) {
      if (readEnv(this.#env, name) === value) writeEnv(this.#env, name, before);
    }
  }

  #exportOf({ asked, found }: Origin): Export | undefined {
    return this.#exports.find(({ origin }) =>
      origin.asked === asked || (found !== "" && origin.found === found)
    );
  }

  #fold(name: string): string {
    return this.#ignoresCase ? name.toUpperCase() : name;
  }
}
