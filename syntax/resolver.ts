// Assignments to values: which assignment each reference sees, and in what
// order they are worked out. One text or many layers, the rules are the same.

import { type Assignment, type Assignments, historyOf } from "./assignments.ts";
import { countWhile } from "./diagnostics.ts";
import { type Dialect, ENCRYPTED } from "./dialect.ts";
import {
  type CommandSyntax,
  type Expansion,
  expansion,
  fault,
  MAX_EXPANDED,
  type Reference,
  type Substitution,
  tooMuchText,
} from "./references.ts";

const MAX_FORWARD = 1000;

/** What lies outside the texts. Whatever it yields while it waits is passed up. */
export interface Surroundings<Pause> {
  /** A variable; `asked` if the text plainly wants it from outside. */
  lookup(name: string, asked: boolean): string | undefined;
  /** The outside value that beats a key's last assignment, if there is one. */
  overrule?(last: Assignment): string | undefined;
  /** The text of an encrypted value. Without this, it is ordinary text. */
  decrypt?:
    | ((assignment: Assignment) => Generator<Pause, string, unknown>)
    | undefined;
  /** Without this, `$(` is ordinary text. */
  commands?: Commands<Pause> | undefined;
}

export interface Commands<Pause> extends CommandSyntax {
  /** The output of a command. */
  run(
    command: Substitution,
    from: Assignment,
  ): Generator<Pause, string, unknown>;
}

interface Frame {
  assignment: Assignment;
  /** Unset until it is started. */
  steps: Expansion | undefined;
  /** How many forward references led here. */
  forward: number;
}

export class Resolver<Pause = never> {
  readonly #assignments: Assignments;
  readonly #dialect: Dialect;
  readonly #outside: Surroundings<Pause>;
  readonly #histories = new Map<Assignment, Assignment[]>();
  readonly #bare = new Map<Assignment, Assignment>();
  /** The values that are being worked out, each waiting for the next. */
  readonly #stack: Frame[] = [];
  readonly #open = new Set<Assignment>();
  #expanded = 0;

  constructor(
    assignments: Assignments,
    dialect: Dialect,
    outside: Surroundings<Pause>,
  ) {
    this.#assignments = assignments;
    this.#dialect = dialect;
    this.#outside = outside;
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
          assignment.source.fetched ? undefined : this.#outside.commands,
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
        answer = yield* this.#outside.commands!.run(step.value, assignment);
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
    const last = this.#assignments.find(name);
    if (!last) return this.#outside.lookup(name, braced);
    if (last === this.#assignments.find(from.key)) {
      return from.previous ?? this.#outside.lookup(name, false);
    }
    const { sees } = this.#dialect;
    const earlier = sees !== "last" && last.index > from.index &&
      this.#above(from, last, sees === "final");
    if (earlier) return earlier;
    if (sees === "above" && last.index > from.index) {
      return this.#outside.lookup(name, braced);
    }
    return this.#outside.overrule?.(last) ?? this.#reread(last);
  }

  /** The assignment above `from`; if `between`, only with another below it in the same file. */
  #above(
    from: Assignment,
    last: Assignment,
    between: boolean,
  ): Assignment | undefined {
    if (!last.previous) return;
    let history = this.#histories.get(last);
    if (!history) {
      this.#histories.set(last, history = historyOf(last).reverse());
    }
    const count = countWhile(history, ({ index }) => index < from.index);
    const above = history[count - 1];
    const below = history[count]!;
    if (
      !between ||
      (above?.source === from.source && below.source === from.source)
    ) {
      return above;
    }
  }

  /** Where double quotes are literal, a reference brings in their text as if it had none. */
  #reread(target: Assignment): Assignment {
    const { quote, value } = target;
    if (
      !this.#dialect.literalDoubleQuotes || quote === "" ||
      !value?.includes("$")
    ) return target;
    let bare = this.#bare.get(target);
    if (!bare) {
      bare = { ...target, raw: value, quote: "", value: undefined };
      this.#bare.set(target, bare);
    }
    return bare;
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
