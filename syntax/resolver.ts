// Assignments to values: which assignment each reference sees, and in what
// order they are worked out. One text or many layers, the rules are the same.

import { type Assignment, type Assignments, historyOf } from "./assignments.ts";
import { countWhile } from "./diagnostics.ts";
import { asDecrypted, type Dialect, isEncrypted } from "./dialect.ts";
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
  /** Gives the value of a variable. `asked` is true if the text plainly wants it from outside. */
  lookup(name: string, how: { asked: boolean }): string | undefined;
  /** The outside value that beats a key's last assignment, if there is one. */
  overrule?(last: Assignment): string | undefined;
  /** The text of an encrypted value. Without this, it is ordinary text. */
  decrypt?:
    | ((assignment: Assignment) => Generator<Pause, string, unknown>)
    | undefined;
  /** How commands are read and run. Without this, `$(` is ordinary text. */
  commands?: Commands<Pause> | undefined;
}

export interface Commands<Pause> extends CommandSyntax {
  /** Runs a command, and returns its output. */
  run(
    command: Substitution,
    from: Assignment,
  ): Generator<Pause, string, unknown>;
}

interface Frame {
  assignment: Assignment;
  /** The expansion of the assignment's value. It is unset until it is started. */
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
    this.#push(root, 0);
    /** What the expansion on top of the stack last asked for. */
    let answer: string | undefined;
    for (let frame; (frame = this.#stack.at(-1));) {
      const { assignment } = frame;
      if (!frame.steps) {
        const decrypt = isEncrypted(assignment) && this.#outside.decrypt;
        frame.steps = decrypt
          ? this.#expandDecrypted(assignment, yield* decrypt(assignment))
          : this.#expand(assignment);
      }
      const step = frame.steps.next(answer);
      if (step.done) answer = this.#finish(assignment, step.value);
      else if ("command" in step.value) {
        answer = yield* this.#outside.commands!.run(step.value, assignment);
      } else answer = this.#follow(step.value, frame, root);
    }
  }

  /**
   * Empties the values that were waiting at an error, so that it comes only once,
   * and returns their assignments.
   */
  abandon(): Assignment[] {
    const waiting = this.#stack.splice(0).map(({ assignment }) => assignment);
    for (const assignment of waiting) assignment.value = "";
    this.#open.clear();
    return waiting;
  }

  #push(assignment: Assignment, forward: number): void {
    this.#stack.push({ assignment, forward, steps: undefined });
    this.#open.add(assignment);
  }

  #finish(assignment: Assignment, value: string): string {
    this.#expanded += value.length;
    if (this.#expanded > MAX_EXPANDED) throw tooMuchText(assignment);
    assignment.value = value;
    this.#open.delete(assignment);
    this.#stack.pop();
    return value;
  }

  /**
   * Returns the value of a reference. If that has yet to be worked out, it goes on
   * the stack first.
   */
  #follow(
    reference: Reference,
    frame: Frame,
    root: Assignment,
  ): string | undefined {
    const { assignment } = frame;
    const target = this.#target(assignment, reference);
    if (typeof target !== "object") return target;
    if (this.#open.has(target)) throw cycle(this.#stack, target);
    const forward = frame.forward + Number(target.index > assignment.index);
    if (forward > MAX_FORWARD) throw fault(root, "limit", TOO_FAR);
    if (target.value !== undefined) return target.value;
    if (this.#stack.length > DEEP && isCheap(assignment)) {
      frame.steps = undefined;
    }
    this.#push(target, forward);
  }

  /** Makes the expansion of an assignment's value. Fetched text never runs a command. */
  #expand(assignment: Assignment): Expansion {
    const commands = assignment.source.fetched
      ? undefined
      : this.#outside.commands;
    return expansion(assignment, this.#dialect, commands);
  }

  /** Expands a decrypted text, unless it is literal. It never runs a command. */
  *#expandDecrypted(assignment: Assignment, raw: string): Expansion {
    const line = asDecrypted(assignment, raw, this.#dialect);
    return line.quote ? raw : yield* expansion(line, this.#dialect);
  }

  /** Returns what a reference sees: an assignment, or a value from outside. */
  #target(
    from: Assignment,
    { name, braced }: Reference,
  ): Assignment | string | undefined {
    const last = this.#assignments.find(name);
    if (!last) return this.#outside.lookup(name, { asked: braced });
    // A key that names itself may well be unset, so that is not worth a prompt.
    if (last === this.#assignments.find(from.key)) {
      return from.previous ?? this.#outside.lookup(name, { asked: false });
    }
    const { sees } = this.#dialect;
    if (sees !== "last" && last.index > from.index) {
      const { above, below } = this.#neighbours(from, last);
      if (sees === "above") {
        return above ?? this.#outside.lookup(name, { asked: braced });
      }
      const isBetween = above?.source === from.source &&
        below.source === from.source;
      if (isBetween) return above;
    }
    return this.#outside.overrule?.(last) ?? this.#reread(last);
  }

  /** Returns the nearest assignments to a name on each side of `from`. `last` is below it. */
  #neighbours(
    from: Assignment,
    last: Assignment,
  ): { above: Assignment | undefined; below: Assignment } {
    if (!last.previous) return { above: undefined, below: last };
    const history = this.#histories.get(last) ?? historyOf(last).reverse();
    this.#histories.set(last, history);
    const count = countWhile(history, ({ index }) => index < from.index);
    return { above: history[count - 1], below: history[count]! };
  }

  /**
   * Returns the assignment that a reference reads: `target`, or an unquoted copy
   * of it. Where double quotes are literal, a reference brings in their text as
   * if it had none.
   */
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
 * The depth of a chain beyond which a cheap expansion is dropped, and started
 * again in its turn. A waiting expansion holds about a kilobyte, a hundred times
 * a short line. At worst, starting again repeats a warning.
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
