// One word as bash reads it. It comes out as double-quoted text would be typed,
// so that references, order and limits need no second implementation.

import { matchAt } from "./characters.ts";
import type { Dialect, Quote } from "./dialect.ts";
import { type Doubt, DOUBTS } from "./doubts.ts";

export interface Word {
  valueStart: number;
  valueEnd: number;
  quote: Quote;
  raw: string;
  doubt: Doubt | undefined;
  /** The keys that `${NAME:=word}` sets on the way, with their text. */
  alsoSets: { key: string; raw: string }[];
}

/** Reads the word at `from`, or returns `undefined` if a quote or a bracket is left open. */
export function readWord(
  text: string,
  from: number,
  dialect: Dialect,
): Word | undefined {
  return new WordReader(text, from, dialect).read();
}

/** Escapes a text, so that it means only itself between double quotes. */
export function escaped(text: string): string {
  return text.replace(/[\\$"]/g, "\\$&");
}

const ENDS_WORD = " \t\r\n;&|<>()";

/** A run of characters that mean nothing, or else any one. */
const PLAIN = /[^\s;&|<>()\\"'`$~}]+|[^]/y;
/** Matches an escape such as `\x`, or a backslash that continues the line. */
const BACKSLASH = /\\(?:\r?\n|[^])?/y;
const SINGLE_QUOTES = /'[^']*'/y;
/** Matches a string in dollar quotes, such as `$'a\n'`. */
const DOLLAR_QUOTES = /\$'.*?(?<!\\)(?:\\\\)*'/sy;
const BACKTICKS = /`.*?(?<!\\)(?:\\\\)*`/sy;
/** Matches `~` or `~user`, as a whole part of a path. */
const TILDE = /~[\w.-]*(?=[/:\s;]|$)/y;
/** Matches what a `$` starts: `${NAME:-`, `$NAME`, `$` and one special character, or `$` alone. */
const DOLLAR = /\$(?:\{\w*(?::?[-+?=])?|[A-Za-z_]\w*|[\d@*#?$!('"-])?/y;
/** The start of any quoting. */
const QUOTING = /\$?["']|\\(?![\r\n])/y;
/** Matches the start of a reference that also assigns: `${NAME=` or `${NAME:=`. */
const ASSIGNS = /^\$\{[A-Za-z_].*=$/;
/** Matches the start of a Windows path: `C:\x`, `.\x`, `%DIR%\x` or `\\server\x`. */
const WINDOWS_PATH = /^(?:[A-Za-z]:|\.\.?|%\w+%|\\\\[\w.-]+)\\[\w$]/;

/** A `"` or a `${` that has not been closed yet. */
interface Opener {
  /** The text that opened it: `"`, or a reference as far as its operator, such as `${NAME:-`. */
  typed: string;
  /** The index of the part at which it starts. */
  firstPart: number;
}

/**
 * Reads one word, a token at a time. Each method for a token returns its typed
 * text, or "" if the token is never closed.
 */
class WordReader {
  readonly #text: string;
  readonly #from: number;
  readonly #dialect: Dialect;
  #at: number;
  /** The result so far. */
  readonly #parts: string[] = [];
  /** The quotes and references that are still open, innermost last. */
  readonly #open: Opener[] = [];
  /** How many of the openers in `#open` are double quotes. */
  #quotes = 0;
  readonly #alsoSets: Word["alsoSets"] = [];
  #doubt: Doubt | undefined;

  constructor(text: string, from: number, dialect: Dialect) {
    this.#text = text;
    this.#from = from;
    this.#at = from;
    this.#dialect = dialect;
  }

  read(): Word | undefined {
    const text = this.#text;
    while (this.#at < text.length) {
      if (this.#open.length === 0 && ENDS_WORD.includes(text[this.#at]!)) break;
      const token = this.#token();
      if (token === "") return;
      this.#at += token.length;
    }
    if (this.#open.length > 0) return;

    const typed = text.slice(this.#from, this.#at);
    if (WINDOWS_PATH.test(typed)) this.#doubt ??= DOUBTS.path;
    // Only single quotes keep the text of an encrypted value literal.
    const isSingleQuoted = /^'[^']*'$/.test(typed);
    return {
      valueStart: this.#from,
      valueEnd: this.#at,
      quote: isSingleQuoted ? "'" : '"',
      raw: isSingleQuoted ? typed.slice(1, -1) : this.#parts.join(""),
      doubt: this.#doubt,
      alsoSets: this.#alsoSets,
    };
  }

  #token(): string {
    switch (this.#text[this.#at]) {
      case "\\":
        return this.#backslash();
      case '"':
        return this.#innermost() === '"'
          ? this.#closeQuotes()
          : this.#openQuotes('"');
      case "'":
        return this.#quotes > 0 ? this.#plain() : this.#singleQuotes();
      case "`":
        return this.#backticks();
      case "$":
        return this.#dollar();
      case "}":
        return this.#isInReference() ? this.#closeReference() : this.#plain();
      case "~":
        return this.#startsHomePath() ? this.#tilde() : this.#plain();
      default:
        return this.#plain();
    }
  }

  #plain(): string {
    return this.#literal(this.#match(PLAIN));
  }

  #backslash(): string {
    const typed = this.#match(BACKSLASH);
    if (typed.endsWith("\n")) return typed;
    const next = typed[1];
    // In double quotes, a backslash escapes only these.
    const special = this.#isInReference() ? '$`"\\}' : '$`"\\';
    const escapes = next !== undefined &&
      (this.#quotes === 0 || special.includes(next));
    this.#literal(escapes ? next : typed);
    return typed;
  }

  #openQuotes(typed: string): string {
    this.#open.push({ typed: '"', firstPart: this.#parts.length });
    this.#quotes++;
    return typed;
  }

  #closeQuotes(): string {
    this.#open.pop();
    this.#quotes--;
    return '"';
  }

  #singleQuotes(): string {
    const typed = this.#match(SINGLE_QUOTES);
    this.#literal(typed.slice(1, -1));
    return typed;
  }

  #dollar(): string {
    const typed = this.#match(DOLLAR);
    if (typed === '$"' || typed === "$'") {
      if (this.#quotes > 0) return this.#literal("$");
      return typed === '$"' ? this.#openQuotes(typed) : this.#dollarQuotes();
    }
    if (typed === "$(") return this.#brackets();
    if (typed.startsWith("${")) return this.#openReference(typed);
    if (/^\$[A-Za-z_]/.test(typed)) {
      this.#parts.push(typed);
      return typed;
    }
    return typed === "$" || !this.#dialect.expand
      ? this.#literal(typed)
      : this.#specialParameter(typed);
  }

  #dollarQuotes(): string {
    const typed = this.#match(DOLLAR_QUOTES);
    this.#literal(decodeDollarQuotes(typed.slice(2, -1)));
    return typed;
  }

  /** Reads a special parameter, such as `$1` or `$$`, and notes that it needs a running shell. */
  #specialParameter(typed: string): string {
    this.#doubt ??= DOUBTS.needsShell;
    // A file is sourced with no arguments, so these are empty.
    const isArgument = /[1-9@*]/.test(typed);
    return isArgument ? typed : this.#literal(typed);
  }

  #openReference(typed: string): string {
    this.#open.push({ typed, firstPart: this.#parts.length });
    this.#parts.push(typed);
    // A name cannot be quoted, so keep what makes it malformed.
    const hasOperator = !/[\w{]$/.test(typed);
    if (!hasOperator) {
      this.#literal(matchAt(QUOTING, this.#text, this.#at + typed.length));
    }
    return typed;
  }

  #closeReference(): string {
    this.#parts.push("}");
    const { typed, firstPart } = this.#open.pop()!;
    if (
      ASSIGNS.test(typed) && !this.#isInAnyReference() && this.#dialect.expand
    ) {
      const raw = this.#parts.slice(firstPart).join("");
      this.#alsoSets.push({ key: typed.replace(/\W/g, ""), raw });
    }
    return "}";
  }

  #backticks(): string {
    const typed = this.#match(BACKTICKS);
    return this.#command(
      typed,
      typed.slice(1, -1).replace(/\\([`$\\])/g, "$1"),
    );
  }

  /** Reads a `$(command)`, or the arithmetic of `$((1 + 1))`. */
  #brackets(): string {
    const close = commandEnd(this.#text, "", this.#at);
    if (close < 0) return "";
    const typed = this.#text.slice(this.#at, close + 1);
    if (!typed.startsWith("$((")) {
      return this.#command(typed, typed.slice(2, -1));
    }
    this.#doubt ??= DOUBTS.needsShell;
    return this.#literal(typed);
  }

  #command(typed: string, command: string): string {
    if (!this.#dialect.commands) {
      this.#doubt ??= DOUBTS.commandNotRun;
      return this.#literal(typed);
    }
    this.#parts.push(`$(${command.replace(/[\\"]/g, "\\$&")})`);
    return typed;
  }

  /**
   * Whether the `~` at the cursor is a home folder. It can be one first in the
   * word, after a `:`, or first in a reference's word.
   */
  #startsHomePath(): boolean {
    if (this.#quotes > 0 || !this.#dialect.expand) return false;
    const opener = this.#innermost();
    const startsPath = this.#at === this.#from ||
      this.#text[this.#at - 1] === ":" ||
      (opener !== undefined && this.#text.endsWith(opener, this.#at));
    return startsPath && this.#match(TILDE) !== "";
  }

  #tilde(): string {
    const typed = this.#match(TILDE);
    if (typed !== "~") {
      this.#doubt ??= DOUBTS.needsShell;
      return this.#literal(typed);
    }
    this.#parts.push("${HOME}");
    return typed;
  }

  /** Adds text that means only itself, and returns it. */
  #literal(text: string): string {
    if (text === "") return text;
    const parts = this.#parts;
    // "$A"b is ${A}b, and not $Ab.
    if (/^\w/.test(text) && /^\$\w+$/.test(parts.at(-1) ?? "")) {
      parts.push(`\${${parts.pop()!.slice(1)}}`);
    }
    const part = escaped(text);
    parts.push(this.#isInAnyReference() ? part.replaceAll("}", "\\}") : part);
    return text;
  }

  #match(sticky: RegExp): string {
    return matchAt(sticky, this.#text, this.#at);
  }

  #innermost(): string | undefined {
    return this.#open.at(-1)?.typed;
  }

  /** Whether the cursor is directly inside `${`, with no quote opened since. */
  #isInReference(): boolean {
    return this.#innermost()?.startsWith("${") ?? false;
  }

  #isInAnyReference(): boolean {
    return this.#open.length > this.#quotes;
  }
}

const NAMED_ESCAPES: Record<string, string> = {
  a: "\x07",
  b: "\b",
  e: "\x1b",
  E: "\x1b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "\\": "\\",
  "'": "'",
  '"': '"',
  "?": "?",
};

/**
 * Matches an escape in `$'...'`. That is a run of bytes such as `\xc3\251`, which
 * if it is long is cut between two characters; or else `\u00e9`, `\U0001f600`,
 * `\cA` or `\n`.
 */
const ESCAPE =
  /((?:\\x[\da-fA-F]{1,2}|\\[0-7]{1,3}){1,9999}(?:\\x[89abAB][\da-fA-F]|\\[26][0-7]{2}){0,3})|\\(?:u[\da-fA-F]{1,4}|U[\da-fA-F]{1,8}|c.|.)/gs;

/** Returns the text of `$'...'`. A NUL ends it. */
function decodeDollarQuotes(typed: string): string {
  const text = typed.replace(ESCAPE, (escape, bytes?: string) => {
    if (bytes) return decodeBytes(bytes);
    if (escape.length === 2) return NAMED_ESCAPES[escape[1]!] ?? escape;
    if (escape[1] === "c") {
      return String.fromCharCode(escape.charCodeAt(2) & 0x1f);
    }
    return String.fromCodePoint(
      Math.min(parseInt(escape.slice(2), 16), 0x10ffff),
    );
  });
  return text.split("\0", 1)[0]!;
}

/** Decodes a run of hex or octal escapes as the bytes of UTF-8 text. */
function decodeBytes(escapes: string): string {
  const codes = escapes.split("\\").slice(1).map((each) =>
    each[0] === "x" ? parseInt(each.slice(1), 16) : parseInt(each, 8)
  );
  return new TextDecoder("utf-8", { ignoreBOM: true }).decode(
    Uint8Array.from(codes),
  );
}

/** Returns the offset of the `)` that closes the `$(` at `dollar`, or -1. */
export function commandEnd(raw: string, quote: Quote, dollar: number): number {
  // In a double-quoted value, the shell's " and \ are written \" and \\.
  const isDoubled = (at: number) =>
    quote === '"' && /^\\["\\]/.test(raw.slice(at, at + 2));
  let depth = 0;
  /** The shell's quote that the cursor is in, where brackets are text. */
  let inside = "";
  for (let at = dollar + 1; at < raw.length; at++) {
    if (isDoubled(at)) at++;
    const character = raw[at];
    if (character === "\\" && inside !== "'") at += isDoubled(at + 1) ? 2 : 1;
    else if (inside) inside = character === inside ? "" : inside;
    else if (character === "'" || character === '"') inside = character;
    else if (character === "(") depth++;
    else if (character === ")" && --depth === 0) return at;
  }
  return -1;
}
