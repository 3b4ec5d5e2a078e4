// Assignments to values: which assignment each reference sees, and in what
// order they are worked out. One text or many layers, the rules are the same.

import { countWhile } from "./diagnostics.ts";
import { type Dialect, ENCRYPTED } from "./dialect.ts";
import {
  type Expansion,
  expansion,
  fault,
  MAX_EXPANDED,
  type Reference,
  type Substitution,
  type Template,
  tooMuchText,
} from "./references.ts";
import type { Scanner } from "./scanner.ts";

const MAX_FORWARD = 1000;

export interface Assignment extends Template {
  key: string;
  /** Its rank among all assignments, lowest layer first. */
  index: number;
  /** The assignment to the same key that this one hides. */
  previous: Assignment | undefined;
  /** Unset until it has been worked out. */
  value: string | undefined;
}

/** What lies outside the texts. Whatever it yields while it waits is passed up. */
export interface Surroundings<Pause> {
  /** The one spelling of a name, where case does not count. */
  fold?(name: string): string;
  /** A variable; `asked` if the text plainly wants it from outside. */
  lookup(name: string, asked: boolean): string | undefined;
  /** The outside value that beats a key's last assignment, if there is one. */
  overrule?(last: Assignment): string | undefined;
  /** The text of an encrypted value. Without this, it is ordinary text. */
  decrypt?(assignment: Assignment): Generator<Pause, string, unknown>;
  /** The output of a command. Without this, `$(` is ordinary text. */
  run?:
    | ((
      command: Substitution,
      from: Assignment,
    ) => Generator<Pause, string, unknown>)
    | undefined;
}

interface Frame {
  assignment: Assignment;
  /** Unset until it is started. */
  steps: Expansion | undefined;
  /** How many forward references led here. */
  forward: number;
}

export class Resolver<Pause = never> {
  /** The last assignment to each key. No prototype, so "__proto__" is ordinary. */
  readonly #last: Record<string, Assignment> = Object.create(null);
  /** The keys of `#last`, in order of first appearance. */
  readonly #names: string[] = [];
  readonly #dialect: Dialect;
  readonly #outside: Surroundings<Pause>;
  readonly #histories = new Map<Assignment, Assignment[]>();
  /** The values that are being worked out, each waiting for the next. */
  readonly #stack: Frame[] = [];
  readonly #open = new Set<Assignment>();
  #count = 0;
  #expanded = 0;

  constructor(dialect: Dialect, outside: Surroundings<Pause>) {
    this.#dialect = dialect;
    this.#outside = outside;
  }

  /** Puts the assignment that the scanner is on above all earlier ones. */
  add(line: Scanner): void {
    const { key, raw, quote, source, start: offset } = line;
    const value = line.mayRefer() || this.#isEncrypted(raw)
      ? undefined
      : line.literal();
    const name = this.#fold(key);
    const previous = this.#last[name];
    if (!previous) this.#names.push(name);
    this.#last[name] = {
      key,
      raw,
      quote,
      source,
      offset,
      index: this.#count++,
      previous,
      value,
    };
  }

  /** The last assignment to a key. */
  find(key: string): Assignment | undefined {
    return this.#last[this.#fold(key)];
  }

  /** The last assignment to each key, in order of first appearance. */
  winners(): Assignment[] {
    return this.#names.map((name) => this.#last[name]!);
  }

  /**
   * Turns the table of assignments into one of values, which ends the
   * resolver's use. In place, since for a large file it is most of the memory.
   */
  toValues(valueOf: (last: Assignment) => string): Record<string, string> {
    const table: Record<string, unknown> = this.#last;
    for (const name of this.#names) table[name] = valueOf(this.#last[name]!);
    return table as Record<string, string>;
  }

  /**
   * Sets `root.value`, working out only what it needs. The stack is our own,
   * since a chain of references may be as long as the file.
   */
  *resolve(root: Assignment): Generator<Pause, void, unknown> {
    const stack = this.#stack;
    const open = this.#open;
    stack.push({ assignment: root, forward: 0, steps: undefined });
    open.add(root);
    let answer: string | undefined;
    for (let frame; (frame = stack.at(-1));) {
      const { assignment } = frame;
      frame.steps ??= this.#isEncrypted(assignment.raw)
        ? this.#expandDecrypted(
          assignment,
          yield* this.#outside.decrypt!(assignment),
        )
        : expansion(
          assignment,
          this.#dialect,
          !!this.#outside.run && !assignment.source.fetched,
        );
      const step = frame.steps.next(answer);
      if (step.done) {
        this.#expanded += step.value.length;
        if (this.#expanded > MAX_EXPANDED) throw tooMuchText(assignment);
        answer = assignment.value = step.value;
        open.delete(assignment);
        stack.pop();
        continue;
      }
      if ("command" in step.value) {
        answer = yield* this.#outside.run!(step.value, assignment);
        continue;
      }
      const target = this.#target(assignment, step.value);
      if (typeof target !== "object") {
        answer = target;
        continue;
      }
      if (open.has(target)) throw cycle(stack, target);
      const forward = frame.forward + Number(target.index > assignment.index);
      if (forward > MAX_FORWARD) throw fault(root, "limit", TOO_FAR);
      answer = target.value;
      if (answer === undefined) {
        if (stack.length > DEEP && isCheap(assignment)) frame.steps = undefined;
        stack.push({ assignment: target, forward, steps: undefined });
        open.add(target);
      }
    }
  }

  /** After an error, empties what was waiting, so that it fails only once. */
  abandon(): Assignment[] {
    const waiting = this.#stack.splice(0).map(({ assignment }) => assignment);
    for (const assignment of waiting) assignment.value = "";
    this.#open.clear();
    return waiting;
  }

  #fold(name: string): string {
    return this.#outside.fold?.(name) ?? name;
  }

  #isEncrypted(raw: string): boolean {
    return this.#outside.decrypt !== undefined && raw.startsWith(ENCRYPTED);
  }

  /** Decrypted text reads as an unquoted value, but never runs a command. */
  *#expandDecrypted(assignment: Assignment, raw: string): Expansion {
    if (assignment.quote === "'" || !this.#dialect.expand) return raw;
    return yield* expansion(
      { ...assignment, raw, quote: "", concealed: true },
      this.#dialect,
    );
  }

  /** What a reference sees: an assignment, or a value from outside. */
  #target(
    from: Assignment,
    { name, braced }: Reference,
  ): Assignment | string | undefined {
    const last = this.find(name);
    if (!last) return this.#outside.lookup(name, braced);
    if (this.#fold(name) === this.#fold(from.key)) {
      return from.previous ?? this.#outside.lookup(name, false);
    }
    return this.#reassigned(from, last) ?? this.#outside.overrule?.(last) ??
      last;
  }

  /** The assignment above `from`, if the same file has another below it. */
  #reassigned(from: Assignment, last: Assignment): Assignment | undefined {
    if (!last.previous || last.index < from.index) return;
    let history = this.#histories.get(last);
    if (!history) {
      this.#histories.set(last, history = historyOf(last).reverse());
    }
    const count = countWhile(history, ({ index }) => index < from.index);
    const above = history[count - 1];
    const below = history[count]!;
    if (above?.source === from.source && below.source === from.source) {
      return above;
    }
  }
}

/**
 * A waiting expansion holds about a kilobyte, a hundred times a short line. So
 * this far down a chain, a cheap one is dropped, and started again in its turn.
 * At worst, it repeats a warning.
 */
const DEEP = 10_000;

function isCheap({ raw }: Assignment): boolean {
  return raw.length < 64 && !raw.includes("$(");
}

/** An assignment and all that it hides, the nearest first. */
export function historyOf(last: Assignment | undefined): Assignment[] {
  const history: Assignment[] = [];
  for (let each = last; each; each = each.previous) history.push(each);
  return history;
}

const TOO_FAR = "starts a chain of over 1,000 forward references; " +
  "assign each key above those that use it";

function cycle(stack: Frame[], target: Assignment): Error {
  const start = stack.findIndex(({ assignment }) => assignment === target);
  const keys = stack.slice(start).map(({ assignment }) => assignment.key);
  if (keys.length > 20) keys.splice(19, keys.length - 20, "...");
  const what = `refers to itself (${keys.join(" -> ")} -> ${target.key}); ` +
    "give one of these keys a value of its own";
  return fault(target, "cycle", what);
}
