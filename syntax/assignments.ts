// The assignments of one text or of many layers, by key.

import { ENCRYPTED } from "./dialect.ts";
import type { Template } from "./references.ts";
import type { Scanner } from "./scanner.ts";

export interface Assignment extends Template {
  key: string;
  /** Its rank among all assignments, lowest layer first. */
  index: number;
  /** The assignment to the same key that this one hides. */
  previous: Assignment | undefined;
  /** The value, after escapes, references and decryption. It is unset until it is worked out. */
  value: string | undefined;
}

export class Assignments {
  /** The last assignment to each key. No prototype, so "__proto__" is ordinary. */
  readonly #last: Record<string, Assignment> = Object.create(null);
  /** The keys of `#last`, in order of first appearance. */
  readonly #names: string[] = [];
  readonly #ignoresCase: boolean;
  #count = 0;

  constructor(ignoresCase = false) {
    this.#ignoresCase = ignoresCase;
  }

  /** Puts the assignment that the scanner is on above all earlier ones. */
  add(line: Scanner): void {
    if (line.alsoSets) {
      for (const { key, raw } of line.alsoSets) {
        this.#put(line, key, raw, undefined);
      }
    }
    const pending = line.mayRefer() || line.raw.startsWith(ENCRYPTED);
    this.#put(line, line.key, line.raw, pending ? undefined : line.literal());
  }

  #put(
    line: Scanner,
    key: string,
    raw: string,
    value: string | undefined,
  ): void {
    const { quote, source, start: offset } = line;
    const name = this.#ignoresCase ? key.toUpperCase() : key;
    const previous = this.#last[name];
    if (!previous) this.#names.push(name);
    const index = this.#count++;
    this.#last[name] = {
      key,
      raw,
      quote,
      source,
      offset,
      index,
      previous,
      value,
    };
  }

  /** Returns the last assignment to a key. */
  find(key: string): Assignment | undefined {
    return this.#last[this.#ignoresCase ? key.toUpperCase() : key];
  }

  /** Returns the last assignment to each key, in order of first appearance. */
  winners(): Assignment[] {
    return this.#names.map((name) => this.#last[name]!);
  }

  /**
   * Turns this table into one of values, after which it must not be used. That is
   * done in place, since for a large file the table is most of the memory.
   */
  intoValues(valueOf: (last: Assignment) => string): Record<string, string> {
    const table: Record<string, unknown> = this.#last;
    for (const name of this.#names) table[name] = valueOf(this.#last[name]!);
    return table as Record<string, string>;
  }
}

/** Returns an assignment and all that it hides, the nearest first. */
export function historyOf(last: Assignment | undefined): Assignment[] {
  const history: Assignment[] = [];
  for (let each = last; each; each = each.previous) history.push(each);
  return history;
}
