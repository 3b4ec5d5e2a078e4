// The one scanner: text to lines. It is linear because every search either
// moves the cursor or has its answer kept until the cursor gets there.

import type { SourceText } from "./diagnostics.ts";
import {
  allowsReferences,
  type Dialect,
  isEscaped,
  isKey,
  type Quote,
  unescape,
} from "./dialect.ts";
import {
  backslashDoubt,
  commentAfterStrings,
  type Doubt,
  DOUBTS,
  whySkipped,
} from "./doubts.ts";
import { MORE_THAN_ONE, readShellLine, type Word } from "./shell.ts";

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const DOUBLE_QUOTE = 0x22;
const HASH = 0x23;
const DOLLAR = 0x24;
const SINGLE_QUOTE = 0x27;
const COLON = 0x3a;
const EQUALS = 0x3d;
const BACKTICK = 0x60;
const NO_BREAK_SPACE = 0xa0;
const LEFT_SINGLE_QUOTE = 0x2018;
const LEFT_DOUBLE_QUOTE = 0x201c;
const BYTE_ORDER_MARK = 0xfeff;

const KEY_CHARACTERS = /[\w.-]*/y;

/** The same, by their codes. */
const IN_KEY = new Uint8Array(128).fill(1, 0x2d, 0x2f).fill(1, 0x30, 0x3a)
  .fill(1, 0x41, 0x5b).fill(1, 0x5f, 0x60).fill(1, 0x61, 0x7b);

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
  /** Its quote is not closed as it should be, or in a shell, it shares its line. */
  stray = false;
  /** In a shell, the keys that its references set. */
  alsoSets: Word["alsoSets"] | undefined;

  readonly source: SourceText;
  readonly #text: string;
  readonly #dialect: Dialect;
  readonly #warnsOfValues: boolean;
  #nextCr = -1;
  #nextLf = -1;
  #nextHash = -1;
  #nextBackslash = -1;
  #nextDollar = -1;
  /** Up to here, pieces in single quotes are known to join to no value. */
  #unjoined = -1;
  /** The assignments of a shell's line that are still to come, last first. */
  #words: Word[] | undefined;

  constructor(source: SourceText, dialect: Dialect, warnsOfValues = true) {
    this.source = source;
    this.#warnsOfValues = warnsOfValues && source.isHeard();
    this.#text = source.text;
    this.#dialect = dialect;
  }

  next(): boolean {
    if (this.#words?.length) return this.#takeWord();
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
      // Faster than skipKey. As a function of its own, this loop would start
      // V8's optimiser on a short file, which only delays the program.
      let keyEnd = at;
      for (; keyEnd < text.length; keyEnd++) {
        const next = text.charCodeAt(keyEnd);
        if (next >= 128 || IN_KEY[next] === 0) break;
      }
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
    if (this.#words) {
      return allowsReferences(this.quote, this.#dialect) &&
        this.raw.includes("$");
    }
    if (this.#nextDollar < this.valueStart) {
      this.#nextDollar = find(this.#text, "$", this.valueStart);
    }
    return this.#nextDollar < this.valueEnd &&
      allowsReferences(this.quote, this.#dialect);
  }

  /** The value, if it holds no reference. */
  literal(): string {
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
    const what = whySkipped(
      this.#text.slice(this.start, this.end),
      this.#dialect,
    );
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
    const dialect = this.#dialect;
    if (dialect.words) return this.#shellLine(start);
    let keyStart = start;
    let at = skipBlanks(text, keyEnd);
    const first = text.slice(start, keyEnd);
    const declares = first === "declare" && dialect.shellHabits &&
      /^-[gr]*x[gr]*[ \t]/.test(text.slice(at, at + 5));
    if (declares) at = skipBlanks(text, skipKey(text, at));
    if ((declares || first === "export") && skipKey(text, at) > at) {
      keyStart = at;
      keyEnd = skipKey(text, at);
      at = skipBlanks(text, keyEnd);
    }
    this.key = text.slice(keyStart, keyEnd);
    this.valueEnd = this.end = this.#lineEnd(start);
    if (!isKey(this.key, dialect)) return "invalid";

    const code = codeAt(text, at);
    const colon = code === COLON && at === keyEnd && dialect.colons;
    if (code === EQUALS) this.#value(at + 1);
    else if (colon && isBlank(codeAt(text, at + 1))) this.#value(at + 2);
    else if (at === this.end || (code === HASH && at > keyEnd)) {
      this.valueEnd = keyEnd;
      return keyStart === start ? "name" : "export";
    } else return "invalid";
    return "assignment";
  }

  #shellLine(start: number): LineKind {
    const dialect = this.source.fetched
      ? { ...this.#dialect, commands: false }
      : this.#dialect;
    const { end, assignments, name, simple } = readShellLine(
      this.#text,
      start,
      dialect,
    );
    this.valueEnd = this.end = end;
    this.stray = !simple;
    this.#words = assignments.reverse();
    if (assignments.length > 0) return this.#takeWord() && "assignment";
    this.key = simple && name ? name.raw : "";
    if (!simple || !name) return "invalid";
    this.valueEnd = name.valueEnd;
    return name.valueStart === start ? "name" : "export";
  }

  #takeWord(): true {
    const { doubt, ...word } = this.#words!.pop()!;
    Object.assign(this, word);
    // Its raw text is not as typed, so a search of the text would mislead.
    this.#nextBackslash = word.raw.includes("\\") ? 0 : Infinity;
    if (this.stray) this.#warn(MORE_THAN_ONE);
    this.#warn(doubt);
    return true;
  }

  #value(from: number): void {
    const text = this.#text;
    let start = from;
    let code = codeAt(text, start);
    while (isBlank(code)) code = codeAt(text, ++start);
    this.valueStart = start;
    this.stray = false;
    if (code === DOUBLE_QUOTE) this.#quoted('"');
    else if (code === SINGLE_QUOTE) this.#quoted("'");
    else if (code === BACKTICK && this.#dialect.backticks) this.#quoted("`");
    else {
      this.end = code === LF ? start : this.#lineEnd(start);
      this.#unquoted();
      if (code === HASH || code === DOLLAR || code >= LEFT_SINGLE_QUOTE) {
        this.#oddStart(code);
      }
      if (this.raw.length === 0) this.valueStart = this.valueEnd = from;
    }
    if (this.#nextBackslash < start) {
      this.#nextBackslash = find(text, "\\", start);
    }
    if (this.#nextBackslash < this.valueEnd && this.#warnsOfValues) {
      this.#warn(backslashDoubt(this.raw, this.quote, this.#dialect));
    }
  }

  #unquoted(): void {
    const text = this.#text;
    const start = this.valueStart;
    if (this.#nextHash < start) this.#nextHash = find(text, "#", start);
    let end = this.#nextHash < this.end ? this.#commentStart() : this.end;
    while (end > start && isBlank(text.charCodeAt(end - 1))) end--;
    this.quote = "";
    this.valueEnd = end;
    this.raw = text.slice(start, end);
  }

  #commentStart(): number {
    const hash = this.#nextHash;
    if (this.#dialect.anyHashIsComment) return hash;
    const text = this.#text;
    let at = this.valueStart;
    while (at < hash && text.charCodeAt(at) !== DOUBLE_QUOTE) at++;
    return at === hash && isBlank(text.charCodeAt(hash - 1))
      ? hash
      : this.#doubtfulComment();
  }

  /** There is a `#` that touches a word, or that may be in a string. */
  #doubtfulComment(): number {
    const rest = this.#text.slice(this.valueStart, this.end);
    const length = commentAfterStrings(rest);
    const value = rest.slice(0, length);
    if (/[ \t\xa0\ufeff]#/.test(value)) this.#warn(DOUBTS.hashInString);
    else if (/^[^#].*?#[ \t]+\S/.test(value) && !value.includes('"')) {
      this.#warn(DOUBTS.hashTouches);
    }
    return this.valueStart + length;
  }

  #oddStart(code: number): void {
    if (code === LEFT_DOUBLE_QUOTE || code === LEFT_SINGLE_QUOTE) {
      this.#warn(DOUBTS.smartQuote);
    } else if (code === DOLLAR) {
      if (this.raw[1] === "'" && this.raw.includes("'", 2)) {
        this.#warn(DOUBTS.shellQuoting);
      }
    } else if (code === HASH && this.raw.length > 0) {
      // `KEY=#fff` is a value, but `KEY=#your key here` is a comment.
      if (/[ \t\xa0\ufeff]/.test(this.raw)) this.raw = "";
      this.#warn(this.raw ? DOUBTS.hashAsValue : DOUBTS.hashAsComment);
    }
  }

  #quoted(quote: Quote): void {
    const text = this.#text;
    const open = this.valueStart;
    const close = this.#dialect.closing === "last"
      ? lastClose(text, quote, open + 1)
      : findQuote(text, quote, open + 1);
    const hasCr = this.#carriageReturn(open) < close;
    if (close < text.length && codeAt(text, close + 1) === LF) {
      this.end = close + 1;
    } else if (closesValue(text, open, close, this.#dialect)) {
      this.end = this.#lineEnd(close);
    } else return this.#unclosed(quote, close);
    this.quote = quote;
    this.valueEnd = close + 1;
    this.raw = text.slice(open + 1, close);
    if (hasCr || this.#dialect.trimsQuotedBreaks) this.#tidyBreaks();
  }

  #tidyBreaks(): void {
    this.raw = this.raw.replace(/\r\n?/g, "\n");
    if (this.#dialect.trimsQuotedBreaks) {
      this.raw = this.raw.replace(/^\n|\n$/g, "");
    }
  }

  /** The `next` like quote does not end its line, or there is none. */
  #unclosed(quote: Quote, next: number): void {
    const text = this.#text;
    const open = this.valueStart;
    const { closing, shellHabits } = this.#dialect;
    this.end = this.#lineEnd(open);
    if (quote === "'" && shellHabits && this.#joined(next)) return;
    this.stray = true;
    const cuts = closing === "first" && next < this.end;
    this.#warn(cuts ? DOUBTS.afterQuote : DOUBTS.strayQuote);
    let close = cuts ? next : this.end;
    if (closing === "last") {
      this.#unquoted();
      if (this.raw.length > 1 && this.raw.endsWith(quote)) {
        close = this.valueEnd - 1;
      } else this.raw = unescape(this.raw, quote, this.#dialect);
    } else if (!cuts) close = strayClose(text, quote, open + 1, this.end);
    if (close < this.end) {
      this.quote = quote;
      this.valueEnd = cuts ? this.end : close + 1;
      this.raw = text.slice(open + 1, close);
    } else if (closing !== "last") this.#unquoted();
  }

  /** A shell writes an apostrophe between two pieces, as `\'` or `"'"`. */
  #joined(close: number): boolean {
    const text = this.#text;
    const open = this.valueStart;
    const limit = open < this.#unjoined ? this.end : text.length;
    let raw = text.slice(open + 1, close);
    while (close < limit) {
      const apostrophe = /^(?:\\'|"'")/.exec(text.slice(close + 1, close + 4))
        ?.[0];
      if (!apostrophe) break;
      raw += "'";
      close += apostrophe.length;
      if (text[close + 1] === "'") {
        const from = close + 2;
        raw += text.slice(from, close = find(text, "'", from));
      } else if (close > this.end) return false;
    }
    if (close >= limit || !closesValue(text, open, close, this.#dialect)) {
      this.#unjoined = Math.max(this.#unjoined, close);
      return false;
    }
    this.quote = "'";
    this.valueEnd = close + 1;
    this.end = this.#lineEnd(close);
    this.raw = raw;
    this.#tidyBreaks();
    return true;
  }

  #warn(doubt: Doubt | undefined): void {
    if (!doubt || !this.#warnsOfValues) return;
    this.source.warn(doubt[0], `${this.key} ${doubt[1]}`, this.start, this.key);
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
  | "alsoSets"
>;

/** The lines of a text, with no warnings. */
export function* linesOf(
  source: SourceText,
  dialect: Dialect,
): Generator<Line> {
  const line = new Scanner(source, dialect, false);
  while (line.next()) {
    const { kind, start, end, valueStart, valueEnd } = line;
    const { key, quote, raw, stray, alsoSets } = line;
    yield {
      kind,
      start,
      end,
      valueStart,
      valueEnd,
      key,
      quote,
      raw,
      stray,
      alsoSets,
    };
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

/** Whether the quote at `close` ends the value that the quote at `open` starts. */
export function closesValue(
  text: string,
  open: number,
  close: number,
  dialect: Dialect,
): boolean {
  if (!canClose(text, close)) return false;
  return dialect.closing !== "next" || !mayBeInsideValue(text, open, close);
}

/**
 * Whether a `#` that touches the quote at `close` may belong to a value, and
 * start no comment: as in `P="Xk2"#9fLq"`, or in `COLOR="#fff"` below a quote
 * that was left open.
 */
export function mayBeInsideValue(
  text: string,
  open: number,
  close: number,
): boolean {
  if (codeAt(text, close + 1) !== HASH) return false;
  const quote = text[close]!;
  let at = close + 2;
  for (; !isLineEnd(codeAt(text, at)); at++) {
    if (text[at] === quote && canClose(text, at)) return true;
  }
  if (at === close + 2) return false;
  const lines = text.slice(open, close).split(/[\r\n]/);
  if (lines.length === 1) return false;
  // `update` has written values of several lines in single quotes, before a
  // comment that touched the old value. Those files must still open.
  return quote !== "'" || STARTS_ASSIGNMENT.test(lines.at(-1)!);
}

const STARTS_ASSIGNMENT = /^\s*(?:export\s+)?[\w.-]+(?:\s*=|:\s)\s*$/;

function isLineEnd(code: number): boolean {
  return code === LF || code === CR;
}

/** Of the quotes up to the first with no backslash, the last that can close. */
export function lastClose(text: string, quote: Quote, from: number): number {
  let close = text.length;
  for (let at = from - 1; at < from || text[at - 1] === "\\";) {
    if ((at = find(text, quote, at + 1)) === text.length) break;
    if (canClose(text, at)) close = at;
  }
  return close;
}

/** The first quote before `end` with only blanks, or ` #`, after it. */
function strayClose(
  text: string,
  quote: Quote,
  from: number,
  end: number,
): number {
  for (
    let at = find(text, quote, from);
    at < end;
    at = find(text, quote, at + 1)
  ) {
    if (codeAt(text, at + 1) !== HASH && canClose(text, at)) return at;
  }
  return end;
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

function skipKey(text: string, at: number): number {
  KEY_CHARACTERS.lastIndex = at;
  KEY_CHARACTERS.test(text);
  return KEY_CHARACTERS.lastIndex;
}
