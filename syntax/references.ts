// The references in one value. This knows their syntax and nothing of where
// values come from: it asks, by yielding, and is resumed with the answer.

import { matchAt } from "./characters.ts";
import type { ErrorCode, WarningCode } from "./codes.ts";
import { DotenvError, SourceText } from "./diagnostics.ts";
import {
  allowsReferences,
  type Dialect,
  isEscaped,
  type Quote,
  unescape,
} from "./dialect.ts";

const MAX_DEPTH = 100;
export const MAX_EXPANDED = 32 * 1024 * 1024;

/** A value as typed, and where it stands. */
export interface Template {
  key: string | undefined;
  raw: string;
  quote: Quote;
  source: SourceText;
  offset: number;
  /** Whether the value was encrypted, so that not even the names in it may be shown. */
  concealed?: boolean;
}

/** What an expansion needs to know before it can go on. */
export type Question = Reference | Substitution;

export interface Reference {
  name: string;
  braced: boolean;
}

export interface Substitution {
  command: string;
  /** The values of the names that it mentions. */
  variables: [string, string][];
}

/** Gives the value of a name, or nothing if it is not set. */
type Lookup = (name: string, reference: Reference) => string | undefined;

export type Expansion<Q = Question> = Generator<Q, string, string | undefined>;

/** How `$(command)` is read. It is passed in, since few programs allow it. */
export interface CommandSyntax {
  /** Returns the offset of the `)` that closes the `$(` at `dollar`, or -1. */
  end(raw: string, quote: Quote, dollar: number): number;
  /** Asks for the output of the command between the brackets. */
  ask(raw: string, quote: Quote): Expansion;
}

/** The name of `$NAME`. */
const BARE = /[A-Za-z_]\w*/y;
/** What follows the `$` of `${NAME}` or `${NAME:-word}`, as far as its word. */
const BRACED = /\{([A-Za-z_][\w.]*)(\}|\||:?[-+?=])/y;

/** Expands a template, left to right, asking for each value that it needs. */
export function expansion(
  template: Template,
  dialect: Dialect,
): Expansion<Reference>;
export function expansion(
  template: Template,
  dialect: Dialect,
  commands: CommandSyntax | undefined,
): Expansion;
export function* expansion(
  template: Template,
  dialect: Dialect,
  commands?: CommandSyntax,
): Expansion {
  const expander = new Expander(template, dialect, commands);
  for (let form; (form = expander.nextForm());) {
    if (form.kind === "command") {
      const output = yield* commands!.ask(form.command, template.quote);
      expander.putOutput(form, output);
    } else if (form.kind === "braced") {
      expander.putBraced(form, yield { name: form.name, braced: true });
    } else expander.putBare(form, yield { name: form.name, braced: false });
  }
  return expander.text;
}

/** The part of a raw value from a `$` to just after what it starts. */
interface Span {
  start: number;
  end: number;
}

/** A reference without braces: `$NAME`. */
interface Bare extends Span {
  kind: "bare";
  name: string;
}

/** A reference in braces: `${NAME}` or `${NAME:-word}`. */
interface Braced extends Span {
  kind: "braced";
  name: string;
  /** The operator after the name, such as ":-", or "}" for none. */
  operator: string;
  wordStart: number;
}

/** A command whose output takes its place: `$(command)`. */
interface Command extends Span {
  kind: "command";
  command: string;
}

/**
 * Finds the forms of a template, and builds its value. The word of `${A:-word}`
 * needs no recursion: it is either jumped over, or walked into with its `}`
 * remembered.
 */
class Expander {
  /** The value, as far as `#copied`. */
  text = "";
  readonly #template: Template;
  readonly #dialect: Dialect;
  #commands: CommandSyntax | undefined;
  /** The offset before which the raw text is in `text`, or has been left out of it. */
  #copied = 0;
  /** Where the search for a `$` goes on. */
  #at = 0;
  /** The last `$` found, kept so that a run of `}` does not search for it again. */
  #dollar = -1;
  /** The `}` of each word that the cursor is inside, innermost last. */
  readonly #wordEnds: number[] = [];
  /** For each `${`, its `}`. Worked out when first needed. */
  #closers: Map<number, number> | undefined;
  /**
   * The topics that have been warned of. A value gives each warning once, however
   * often it repeats the mistake.
   */
  #warned: Set<string> | undefined;

  constructor(
    template: Template,
    dialect: Dialect,
    commands: CommandSyntax | undefined,
  ) {
    this.#template = template;
    this.#dialect = dialect;
    this.#commands = commands;
  }

  /** Returns the next form that needs an answer. With none left, `text` is complete. */
  nextForm(): Bare | Braced | Command | undefined {
    for (;;) {
      if (this.#dollar < this.#at) {
        this.#dollar = findDollar(this.#template, this.#dialect, this.#at);
      }
      const end = this.#wordEnd();
      if (end <= this.#dollar) {
        // The text before the end is copied, and the "}" is not.
        this.#replace(end, end + 1, "");
        if (this.#wordEnds.pop() === undefined) return;
        continue;
      }
      const form = this.#formAt(this.#dollar);
      if (form) return form;
    }
  }

  putOutput({ start, end }: Command, output: string): void {
    this.#replace(start, end, output);
  }

  putBraced(form: Braced, value: string | undefined): void {
    const { name, operator, start, end, wordStart } = form;
    const shown = this.#template.concealed ? "a variable" : name;
    const cure = this.#dialect.cureOfUnset?.(name);
    if (!usesWord(operator, value, this.#dialect)) {
      if (value === undefined && operator === "}") {
        this.#warn("unset-reference", unset(shown, cure), shown);
      }
      this.#replace(start, end, value ?? "");
    } else if (operator.endsWith("?")) {
      throw fault(this.#template, "required-reference", required(shown, cure));
    } else {
      this.#replace(start, wordStart, "");
      this.#wordEnds.push(end - 1);
    }
  }

  putBare({ start, end }: Bare, value: string | undefined): void {
    const { bareDefaults, words } = this.#dialect;
    if (bareDefaults && this.#template.raw.startsWith(":-", end)) {
      // In `$NAME:-word`, the word runs to the end of the value.
      if (value === undefined) this.#replace(start, end + 2, "");
      else this.#replace(start, this.#wordEnd(), value);
    } else if (value !== undefined) this.#replace(start, end, value);
    else if (words) {
      // Without braces, the name may be part of a password.
      this.#warn("unset-reference", unset("a variable"));
      this.#replace(start, end, "");
    } else this.#warn("literal-dollar", LITERAL_DOLLAR);
  }

  /**
   * Reads the form that starts at a `$`. If the `$` is plain text, it moves the
   * cursor past it and returns `undefined`.
   */
  #formAt(dollar: number): Bare | Braced | Command | undefined {
    const next = this.#template.raw[dollar + 1];
    if (next === "{") return this.#bracedAt(dollar);
    if (next === "(" && this.#commands) {
      return this.#commandAt(dollar, this.#commands);
    }
    return this.#bareAt(dollar);
  }

  #bareAt(start: number): Bare | undefined {
    const { raw } = this.#template;
    const name = matchAt(BARE, raw, start + 1);
    this.#at = start + 1 + name.length;
    if (name) return { kind: "bare", name, start, end: this.#at };
    // The word after "$$" is plain text too.
    if (raw[this.#at] === "$") this.#at++;
  }

  #bracedAt(start: number): Braced | undefined {
    BRACED.lastIndex = start + 1;
    const [head = "", name, operator] = BRACED.exec(this.#template.raw) ?? [];
    const close = operator === "}"
      ? start + head.length
      : this.#closerOf(start);
    if (!name || !operator || close === undefined) {
      this.#warn("bad-reference", BAD_REFERENCE);
      this.#at = (close ?? start) + 1;
      return;
    }
    if (this.#wordEnds.length === MAX_DEPTH) {
      throw fault(this.#template, "limit", TOO_DEEP);
    }
    const wordStart = start + 1 + head.length;
    return { kind: "braced", name, operator, start, end: close + 1, wordStart };
  }

  #commandAt(start: number, commands: CommandSyntax): Command | undefined {
    const { raw, quote } = this.#template;
    const close = commands.end(raw, quote, start);
    if (close >= 0) {
      const command = raw.slice(start + 2, close);
      return { kind: "command", command, start, end: close + 1 };
    }
    this.#warn("bad-reference", UNCLOSED_COMMAND);
    // The rest is inside it, so nothing there may run.
    this.#commands = undefined;
    this.#at = start + 1;
  }

  #closerOf(dollar: number): number | undefined {
    this.#closers ??= matchBraces(
      this.#template,
      this.#dialect,
      this.#commands,
    );
    return this.#closers.get(dollar);
  }

  /** Returns the end of the innermost word, or else of the whole text. */
  #wordEnd(): number {
    return this.#wordEnds.at(-1) ?? this.#template.raw.length;
  }

  /** Copies the raw text up to `start`, puts `value` for the span, and moves on past it. */
  #replace(start: number, end: number, value: string): void {
    const { raw, quote } = this.#template;
    this.text +=
      unescape(raw.slice(this.#copied, start), quote, this.#dialect) + value;
    if (this.text.length > MAX_EXPANDED) throw tooMuchText(this.#template);
    this.#copied = end;
    this.#at = end;
  }

  /** Gives a warning about the value, unless one with the same `topic` has been given. */
  #warn(code: WarningCode, what: string, topic: string = code): void {
    this.#warned ??= new Set();
    if (this.#warned.has(topic)) return;
    this.#warned.add(topic);
    const { key, source, offset } = this.#template;
    source.warn(code, `${key ?? "the text"} ${what}`, offset, key);
  }
}

/** Expands a template whose references can all be answered at once. */
export function expandWith(
  template: Template,
  dialect: Dialect,
  lookup: Lookup,
): string {
  const steps = expansion(template, dialect);
  let step = steps.next();
  while (!step.done) step = steps.next(lookup(step.value.name, step.value));
  return step.value;
}

/** Whether a template refers to a name, or with `commands` has a command. */
export function hasReference(
  template: Template,
  dialect: Dialect,
  commands?: CommandSyntax,
): boolean {
  if (!allowsReferences(template.quote, dialect)) return false;
  const silent = { ...template, source: new SourceText("") };
  return !expansion(silent, dialect, commands).next().done;
}

/** Expands a template as `expandWith` does, but returns `undefined` for a fault in it. */
export function tryExpand(
  template: Template,
  dialect: Dialect,
  lookup: Lookup,
): string | undefined {
  try {
    return expandWith(template, dialect, lookup);
  } catch (error) {
    if (!(error instanceof DotenvError)) throw error;
  }
}

/** Whether `${NAME:-word}`, or its like, gives its word and not the value. */
function usesWord(
  operator: string,
  value: string | undefined,
  { bareDefaults }: Dialect,
): boolean {
  if (operator === "}") return false;
  // To @std/dotenv, ":-" means what "-" does to a shell.
  const hasColon = operator.startsWith(":") &&
    !(bareDefaults && operator === ":-");
  const emptyIsUnset = hasColon || operator === "|";
  const isSet = emptyIsUnset ? Boolean(value) : value !== undefined;
  return operator.endsWith("+") ? isSet : !isSet;
}

/** Returns the next `$` that is not escaped, or the text's length. */
function findDollar(
  { raw, quote }: Template,
  dialect: Dialect,
  from: number,
): number {
  let at = raw.indexOf("$", from);
  while (at >= 0 && isLiteral(raw, quote, dialect, at)) {
    at = raw.indexOf("$", at + 1);
  }
  return at < 0 ? raw.length : at;
}

function isLiteral(
  raw: string,
  quote: Quote,
  { escapes }: Dialect,
  dollar: number,
): boolean {
  // Where `\$` is no escape, as in std, the backslash protects only `$NAME`.
  if (!escapes.$ && raw[dollar + 1] === "{") return false;
  return quote === '"' ? isEscaped(raw, dollar) : raw[dollar - 1] === "\\";
}

/** Pairs each `${` with its `}` in one pass, so unclosed ones stay linear. */
function matchBraces(
  { raw, quote }: Template,
  dialect: Dialect,
  commands: CommandSyntax | undefined,
): Map<number, number> {
  const closers = new Map<number, number>();
  const open: number[] = [];
  for (let at = 0; at < raw.length; at++) {
    if (
      raw[at] === "}" && open.length > 0 &&
      !(dialect.escapes["}"] && isEscaped(raw, at))
    ) {
      closers.set(open.pop()!, at);
    }
    if (raw[at] !== "$" || isLiteral(raw, quote, dialect, at)) continue;
    if (raw[at + 1] === "{") open.push(at);
    else if (raw[at + 1] === "$") at++;
    else if (commands && raw[at + 1] === "(") {
      const close = commands.end(raw, quote, at);
      if (close < 0) commands = undefined;
      else at = close;
    }
  }
  return closers;
}

/** Makes an error about a template. `what` goes on from the name of its key. */
export function fault(
  template: Template,
  code: ErrorCode,
  what: string,
): Error {
  const { key, source, offset } = template;
  return source.error(code, `${key ?? "the text"} ${what}`, offset, key);
}

export function tooMuchText(template: Template): Error {
  const what = "takes the expanded text past 32 MiB; " +
    "look for references that multiply one another";
  return fault(template, "limit", what);
}

const TOO_DEEP = "has references nested over 100 deep; flatten them";
const QUOTE_IT = "put the value in single quotes";
const LITERAL_DOLLAR =
  `has a "$" before a name that is not set, so it was kept as typed; ${QUOTE_IT}`;
const BAD_REFERENCE = 'has a "${" that is not a valid reference, so it was ' +
  `kept as typed; correct it, or ${QUOTE_IT}`;
const UNCLOSED_COMMAND =
  `has a "$(" with no ")", so it was kept as typed; close it, or ${QUOTE_IT}`;

function unset(
  name: string,
  cure = `set it, give it a default with ":-", or ${QUOTE_IT}`,
): string {
  return `refers to ${name}, which is not set, so that part is empty; ${cure}`;
}

function required(
  name: string,
  cure = "set it in a file or in the environment",
): string {
  return `needs a value for ${name}; ${cure}`;
}
