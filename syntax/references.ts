// The references in one value. This knows their syntax and nothing of where
// values come from: it asks, by yielding, and is resumed with the answer.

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
  /** It was encrypted, so not even the names in it may be shown. */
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
  /** The offset of the `)` that closes the `$(` at `dollar`, or -1. */
  end(raw: string, quote: Quote, dollar: number): number;
  /** Asks for the output of the command between the brackets. */
  ask(raw: string, quote: Quote): Expansion;
}

const BARE = /[A-Za-z_]\w*/y;
const BRACED = /\{([A-Za-z_][\w.]*)(\}|\||:?[-+?=])/y;

/**
 * Expands a template, left to right. The word of `${A:-word}` needs no
 * recursion: it is either jumped over, or walked into with its `}` remembered.
 */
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
  const { raw, quote } = template;
  const warn = warnOnce(template);
  /** The `}` of each word that the cursor is inside, innermost last. */
  const ends: number[] = [];
  let closers: Map<number, number> | undefined;
  let text = "";
  /** Everything before this offset is in `text`, or was left out of it. */
  let done = 0;
  const replace = (start: number, end: number, value: string): number => {
    text += unescape(raw.slice(done, start), quote, dialect) + value;
    if (text.length > MAX_EXPANDED) throw tooMuchText(template);
    return done = end;
  };

  for (let at = 0, dollar = -1;;) {
    if (dollar < at) dollar = findDollar(raw, quote, at);
    const end = ends.at(-1) ?? raw.length;
    if (end <= dollar) {
      at = replace(end, end + 1, "");
      if (ends.pop() === undefined) return text;
    } else if (commands && raw[dollar + 1] === "(") {
      const close = commands.end(raw, quote, dollar);
      if (close < 0) {
        warn("bad-reference", UNCLOSED_COMMAND);
        // The rest is inside it, so nothing there may run.
        commands = undefined;
        continue;
      }
      const output = yield* commands.ask(raw.slice(dollar + 2, close), quote);
      at = replace(dollar, close + 1, output);
    } else if (raw[dollar + 1] === "{") {
      const [head, name, operator] = match(BRACED, raw, dollar + 1) ?? [];
      const close = operator === "}"
        ? dollar + head!.length
        : (closers ??= matchBraces(raw, quote, dialect, commands)).get(dollar);
      if (!head || !name || !operator || close === undefined) {
        warn("bad-reference", BAD_REFERENCE);
        at = (close ?? dollar) + 1;
        continue;
      }
      if (ends.length === MAX_DEPTH) throw fault(template, "limit", TOO_DEEP);
      const value = yield { name, braced: true };
      const shown = template.concealed ? "a variable" : name;
      if (usesWord(operator, value, dialect)) {
        if (operator.endsWith("?")) {
          throw fault(template, "required-reference", required(shown));
        }
        at = replace(dollar, dollar + 1 + head.length, "");
        ends.push(close);
      } else {
        if (value === undefined && operator === "}") {
          warn("unset-reference", unset(shown), shown);
        }
        at = replace(dollar, close + 1, value ?? "");
      }
    } else {
      const name = match(BARE, raw, dollar + 1)?.[0];
      at = dollar + 1 + (name?.length ?? 0);
      if (name === undefined) {
        if (raw[at] === "$") at++;
        continue;
      }
      const value = yield { name, braced: false };
      if (dialect.bareDefaults && raw.startsWith(":-", at)) {
        at = replace(dollar, value === undefined ? at + 2 : end, value ?? "");
      } else if (value !== undefined) replace(dollar, at, value);
      else if (dialect.words) {
        // Without braces, the name may be part of a password.
        warn("unset-reference", unset("a variable"));
        replace(dollar, at, "");
      } else warn("literal-dollar", LITERAL_DOLLAR);
    }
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

/** What a template would be, if the lookup were true; nothing if it is an error. */
export function sketch(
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

function usesWord(
  operator: string,
  value: string | undefined,
  { bareDefaults }: Dialect,
): boolean {
  if (operator === "}") return false;
  const emptyIsUnset = operator === "|" ||
    (operator.startsWith(":") && !(bareDefaults && operator === ":-"));
  const set = emptyIsUnset ? Boolean(value) : value !== undefined;
  return operator.endsWith("+") ? set : !set;
}

/** The next `$` that is not escaped, or the text's length. */
function findDollar(raw: string, quote: Quote, from: number): number {
  let at = raw.indexOf("$", from);
  while (at >= 0 && isLiteral(raw, quote, at)) at = raw.indexOf("$", at + 1);
  return at < 0 ? raw.length : at;
}

function isLiteral(raw: string, quote: Quote, dollar: number): boolean {
  return quote === '"' ? isEscaped(raw, dollar) : raw[dollar - 1] === "\\";
}

/** Pairs each `${` with its `}` in one pass, so unclosed ones stay linear. */
function matchBraces(
  raw: string,
  quote: Quote,
  { escapes }: Dialect,
  commands: CommandSyntax | undefined,
): Map<number, number> {
  const closers = new Map<number, number>();
  const open: number[] = [];
  for (let at = 0; at < raw.length; at++) {
    if (
      raw[at] === "}" && open.length > 0 &&
      !(escapes["}"] && isEscaped(raw, at))
    ) {
      closers.set(open.pop()!, at);
    }
    if (raw[at] !== "$" || isLiteral(raw, quote, at)) continue;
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

function match(sticky: RegExp, text: string, at: number): string[] | null {
  sticky.lastIndex = at;
  return sticky.exec(text);
}

/** A value gives each warning once, however often it repeats the mistake. */
function warnOnce(
  { key, source, offset }: Template,
): (code: string, what: string, identity?: string) => void {
  let given: Set<string> | undefined;
  return (code, what, identity = code) => {
    if ((given ??= new Set()).has(identity)) return;
    given.add(identity);
    source.warn(code, `${key ?? "the text"} ${what}`, offset, key);
  };
}

/** An error about a template; `what` goes on from the name of its key. */
export function fault(template: Template, code: string, what: string): Error {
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

function unset(name: string): string {
  return `refers to ${name}, which is not set, so that part is empty; ` +
    `set it, give it a default with ":-", or ${QUOTE_IT}`;
}

function required(name: string): string {
  return `needs a value for ${name}; set it in a file or in the environment`;
}
