// The one scanner: text to lines. It is linear because every search either
// moves the cursor or has its answer kept until the cursor gets there.

import type { SourceText } from "./diagnostics.ts";
import {
  allowsReferences,
  type Dialect,
  isEscaped,
  type Quote,
  unescape,
} from "./dialect.ts";

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const DOUBLE_QUOTE = 0x22;
const HASH = 0x23;
const SINGLE_QUOTE = 0x27;
const COLON = 0x3a;
const EQUALS = 0x3d;
const BACKTICK = 0x60;
const NO_BREAK_SPACE = 0xa0;
const LEFT_SINGLE_QUOTE = 0x2018;
const LEFT_DOUBLE_QUOTE = 0x201c;
const BYTE_ORDER_MARK = 0xfeff;

const KEY_CHARACTERS = /[\w.-]*/y;

export const KEY = /^[\w.-]+$/;

/** A name that a reference or a shell can use. */
export const NAME = /^[A-Za-z_]\w*$/;

/** `name` is a key alone; `export` is `export KEY` alone. */
export type LineKind = "assignment" | "comment" | "name" | "export" | "invalid";

/** A cursor: each `next()` moves it to the next line that is not blank. */
export class Scanner {
  kind: LineKind = "comment";
  /** The offset of the line's first character that is not a blank. */
  start = 0;
  /** The offset of the line end; of the last one, if a value spans lines. */
  end = 0;
  /** Where the value starts, its quote included. */
  valueStart = 0;
  /** From here to `end` there are only blanks and a comment, on any line. */
  valueEnd = 0;
  key = "";
  quote: Quote = "";
  /** The value without its quotes; escapes and references are as typed. */
  raw = "";
  /** The value opens with a quote that is not closed as it should be. */
  stray = false;

  readonly source: SourceText;
  readonly #text: string;
  readonly #dialect: Dialect;
  readonly #warnsOfValues: boolean;
  #nextCr = -1;
  #nextLf = -1;
  #nextHash = -1;
  #nextBackslash = -1;
  #nextDollar = -1;

  constructor(source: SourceText, dialect: Dialect, warnsOfValues = true) {
    this.source = source;
    this.#warnsOfValues = warnsOfValues;
    this.#text = source.text;
    this.#dialect = dialect;
  }

  next(): boolean {
    const text = this.#text;
    for (let at = this.end; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === LF || code === CR || isBlank(code)) continue;
      this.start = at;
      if (code === HASH) {
        this.kind = "comment";
        this.valueEnd = at;
        this.end = this.#lineEnd(at);
        return true;
      }
      const keyEnd = skipKey(text, at);
      // Nearly every line is a plain KEY=, so that is tried first.
      if (
        codeAt(text, keyEnd) === EQUALS && keyEnd > at &&
        !this.#dialect.keysAreNames
      ) {
        this.kind = "assignment";
        this.key = text.slice(at, keyEnd);
        this.#value(keyEnd + 1);
      } else this.kind = this.#statement(at, keyEnd);
      return true;
    }
    return false;
  }

  /** Whether the value holds a `$` that may start a reference. */
  mayRefer(): boolean {
    if (this.#nextDollar < this.valueStart) {
      this.#nextDollar = find(this.#text, "$", this.valueStart);
    }
    return this.#nextDollar < this.valueEnd &&
      allowsReferences(this.quote, this.#dialect);
  }

  /** The value, if it holds no reference. */
  literal(): string {
    if (this.#nextBackslash < this.valueStart) {
      this.#nextBackslash = find(this.#text, "\\", this.valueStart);
    }
    return this.#nextBackslash < this.valueEnd
      ? unescape(this.raw, this.quote, this.#dialect)
      : this.raw;
  }

  /** The comment on this line, from its `#`; empty if there is none. */
  comment(): string {
    return this.#text.slice(skipBlanks(this.#text, this.valueEnd), this.end);
  }

  /** Warns about this line if it is neither understood nor harmless. */
  warnIfInvalid(): void {
    if (this.kind !== "invalid" && this.kind !== "name") return;
    const what = "this line is not KEY=value, so it was skipped; " +
      'correct it, or start it with "#"';
    this.source.warn("invalid-line", what, this.start);
  }

  #lineEnd(from: number): number {
    if (this.#nextLf < from) this.#nextLf = find(this.#text, "\n", from);
    return Math.min(this.#nextLf, this.#carriageReturn(from));
  }

  #carriageReturn(from: number): number {
    if (this.#nextCr < from) this.#nextCr = find(this.#text, "\r", from);
    return this.#nextCr;
  }

  #statement(start: number, keyEnd: number): LineKind {
    const text = this.#text;
    let keyStart = start;
    let at = skipBlanks(text, keyEnd);
    if (keyEnd - start === 6 && text.startsWith("export", start)) {
      const wordEnd = skipKey(text, at);
      if (wordEnd > at) {
        keyStart = at;
        keyEnd = wordEnd;
        at = skipBlanks(text, keyEnd);
      }
    }
    this.key = text.slice(keyStart, keyEnd);
    this.valueEnd = this.end = this.#lineEnd(start);
    if (keyEnd === keyStart) return "invalid";
    if (this.#dialect.keysAreNames && !NAME.test(this.key)) return "invalid";

    const code = codeAt(text, at);
    const colon = code === COLON && at === keyEnd;
    if (code === EQUALS) this.#value(at + 1);
    else if (colon && isBlank(codeAt(text, at + 1))) this.#value(at + 2);
    else if (at === this.end || (code === HASH && at > keyEnd)) {
      this.valueEnd = keyEnd;
      return keyStart === start ? "name" : "export";
    } else return "invalid";
    return "assignment";
  }

  #value(from: number): void {
    let start = from;
    let code = codeAt(this.#text, start);
    while (isBlank(code)) code = codeAt(this.#text, ++start);
    this.valueStart = start;
    this.stray = false;
    if (code === DOUBLE_QUOTE) return this.#quoted('"');
    if (code === SINGLE_QUOTE) return this.#quoted("'");
    if (code === BACKTICK) return this.#quoted("`");
    this.end = code === LF ? start : this.#lineEnd(start);
    this.#unquoted();
    if (code === HASH && this.raw.length > 0) this.#leadingHash();
    else if (code === LEFT_DOUBLE_QUOTE || code === LEFT_SINGLE_QUOTE) {
      this.#warn(
        "smart-quote",
        "starts with a typographic quote, which was kept as part of the " +
          "value; use straight quotes",
      );
    }
    if (this.raw.length === 0) this.valueStart = this.valueEnd = from;
  }

  #unquoted(): void {
    const text = this.#text;
    const start = this.valueStart;
    let end = this.#commentStart(start);
    while (end > start && isBlank(text.charCodeAt(end - 1))) end--;
    this.quote = "";
    this.valueEnd = end;
    this.raw = text.slice(start, end);
  }

  #commentStart(from: number): number {
    const text = this.#text;
    let hash = this.#nextHash < from ? find(text, "#", from) : this.#nextHash;
    if (!this.#dialect.anyHashIsComment) {
      while (hash < this.end && !isBlank(text.charCodeAt(hash - 1))) {
        hash = find(text, "#", hash + 1);
      }
    }
    this.#nextHash = hash;
    return Math.min(hash, this.end);
  }

  /** `KEY=#fff` is a value, but `KEY=#your key here` is a comment. */
  #leadingHash(): void {
    if (/[ \t\xa0\ufeff]/.test(this.raw)) this.raw = "";
    this.#warn(
      "ambiguous-hash",
      `has a "#" right after the "=", which was read as ` +
        `${this.raw ? "the value" : "a comment"}; put a value in quotes, ` +
        "or a space before a comment",
    );
  }

  #quoted(quote: Quote): void {
    const text = this.#text;
    const open = this.valueStart;
    let close = findQuote(text, quote, open + 1);
    const hasCr = this.#carriageReturn(open) < close;
    if (close < text.length && codeAt(text, close + 1) === LF) {
      this.end = close + 1;
    } else if (canClose(text, close)) this.end = this.#lineEnd(close);
    else {
      this.end = this.#lineEnd(open);
      close = this.#closeStray(quote);
      if (close === this.end) return this.#unquoted();
    }
    let raw = text.slice(open + 1, close);
    if (hasCr) raw = raw.replace(/\r\n?/g, "\n");
    if (this.#dialect.trimsQuotedBreaks) raw = raw.replace(/^\n|\n$/g, "");
    this.quote = quote;
    this.valueEnd = close + 1;
    this.raw = raw;
    if (
      quote === '"' && codeAt(text, open + 2) === COLON &&
      isMangledPath(raw)
    ) {
      this.#warn(
        "windows-path",
        "looks like a Windows path, but in double quotes a backslash before " +
          "n, r or t is an escape; put the value in single quotes",
      );
    }
  }

  /** The first quote on this line with only blanks, or ` #`, after it. */
  #closeStray(quote: Quote): number {
    this.stray = true;
    this.#warn(
      "stray-quote",
      "has a quote that is not closed where the value ends, so its line " +
        "was read alone; close it, or use another kind of quote around it",
    );
    const text = this.#text;
    let at = find(text, quote, this.valueStart + 1);
    for (; at < this.end; at = find(text, quote, at + 1)) {
      if (codeAt(text, at + 1) !== HASH && canClose(text, at)) return at;
    }
    return this.end;
  }

  #warn(code: string, what: string): void {
    if (!this.#warnsOfValues) return;
    this.source.warn(code, `${this.key} ${what}`, this.start, this.key);
  }
}

/** A line that outlasts the cursor's next move. */
export type Line = Pick<
  Scanner,
  | "kind"
  | "start"
  | "end"
  | "valueStart"
  | "valueEnd"
  | "key"
  | "quote"
  | "raw"
  | "stray"
>;

/** The lines of a text, with no warnings. */
export function* linesOf(
  source: SourceText,
  dialect: Dialect,
): Generator<Line> {
  const line = new Scanner(source, dialect, false);
  while (line.next()) {
    const { kind, start, end, valueStart, valueEnd, key, quote, raw, stray } =
      line;
    yield { kind, start, end, valueStart, valueEnd, key, quote, raw, stray };
  }
}

/** The assignments of a text, with no warnings. */
export function assignmentsOf(source: SourceText, dialect: Dialect): Line[] {
  const assignments: Line[] = [];
  for (const line of linesOf(source, dialect)) {
    if (line.kind === "assignment") assignments.push(line);
  }
  return assignments;
}

/** The next quote that could close a value, or the text's length. */
export function findQuote(text: string, quote: Quote, from: number): number {
  let at = find(text, quote, from);
  while (quote === '"' && at < text.length && isEscaped(text, at)) {
    at = find(text, quote, at + 1);
  }
  return at;
}

/** Whether there is a quote at `offset` with at most a comment after it. */
export function canClose(text: string, offset: number): boolean {
  if (offset >= text.length) return false;
  const code = codeAt(text, skipBlanks(text, offset + 1));
  return code === LF || code === CR || code === HASH;
}

function isMangledPath(raw: string): boolean {
  return /^[A-Za-z]:\\[^\\]/.test(raw) &&
    /\\[nrt]/.test(raw.replaceAll("\\\\", ""));
}

function find(text: string, character: string, from: number): number {
  const at = text.indexOf(character, from);
  return at < 0 ? text.length : at;
}

/** The end of the text reads as a line end. */
function codeAt(text: string, offset: number): number {
  return offset < text.length ? text.charCodeAt(offset) : LF;
}

export function isBlank(code: number): boolean {
  return code <= SPACE
    ? code === SPACE || code === TAB
    : code >= NO_BREAK_SPACE &&
      (code === NO_BREAK_SPACE || code === BYTE_ORDER_MARK);
}

function skipBlanks(text: string, at: number): number {
  while (at < text.length && isBlank(text.charCodeAt(at))) at++;
  return at;
}

/** Not a loop, which a short file makes hot enough to start V8's optimiser. */
function skipKey(text: string, at: number): number {
  KEY_CHARACTERS.lastIndex = at;
  KEY_CHARACTERS.test(text);
  return KEY_CHARACTERS.lastIndex;
}
