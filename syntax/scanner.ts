// The one scanner: text to lines. It is linear because every search either
// moves the cursor or has its answer kept until the cursor gets there.

import { codeAt, isBlank, matchAt, skipBlanks } from "./characters.ts";
import {
  canClose,
  closesValue,
  findQuote,
  joinPieces,
  lastClose,
  strayClose,
} from "./closing.ts";
import type { SourceText } from "./diagnostics.ts";
import {
  allowsReferences,
  type Dialect,
  isKey,
  type Quote,
  unescape,
} from "./dialect.ts";
import {
  backslashDoubt,
  commentAfterStrings,
  type Doubt,
  DOUBTS,
  strayDoubt,
  whySkipped,
} from "./doubts.ts";
import { readShellLine, type ShellAssignment } from "./shell.ts";

// These and Lookahead stand here, and not in characters.ts, because V8 does not
// fold what is imported: that made `parse` about 3% slower.
const LF = 0x0a;
const CR = 0x0d;
const DOUBLE_QUOTE = 0x22;
const HASH = 0x23;
const DOLLAR = 0x24;
const SINGLE_QUOTE = 0x27;
const COLON = 0x3a;
const EQUALS = 0x3d;
const BACKTICK = 0x60;
const LEFT_SINGLE_QUOTE = 0x2018;
const LEFT_DOUBLE_QUOTE = 0x201c;

const KEY_CHARACTERS = /[\w.-]*/y;

/** Holds 1 at the code of each character that `KEY_CHARACTERS` matches. */
const IN_KEY = new Uint8Array(128)
  .fill(1, 0x2d, 0x2f) // - and .
  .fill(1, 0x30, 0x3a) // 0 to 9
  .fill(1, 0x41, 0x5b) // A to Z
  .fill(1, 0x5f, 0x60) // _
  .fill(1, 0x61, 0x7b); // a to z

/** Matches the flags after `declare` that export, such as `-x` and `-gx`. */
const EXPORTING_FLAGS = /^-[gr]*x[gr]*[ \t]/;
const BLANK = /[ \t\xa0\ufeff]/;
const BLANK_AND_HASH = /[ \t\xa0\ufeff]#/;
/** Matches a value with what looks like a comment touching it, such as `3000# http`. */
const TOUCHING_COMMENT = /^[^#].*?#[ \t]+\S/;

/**
 * Finds one character for a cursor that only moves forward. It keeps its answer
 * until the cursor passes it, so no part of the text is searched twice.
 */
class Lookahead {
  readonly #text: string;
  readonly #character: string;
  #found = -1;

  constructor(text: string, character: string) {
    this.#text = text;
    this.#character = character;
  }

  /** Returns where the character next comes, or else the text's length. */
  from(offset: number): number {
    if (this.#found < offset) {
      const at = this.#text.indexOf(this.#character, offset);
      this.#found = at < 0 ? this.#text.length : at;
    }
    return this.#found;
  }
}

/** What a line holds. `name` is a key alone, and `export` is `export KEY` alone. */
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
  /**
   * Where the value ends. On any kind of line, only blanks and a comment lie from
   * here to `end`.
   */
  valueEnd = 0;
  key = "";
  quote: Quote = "";
  /** The value without its quotes; escapes and references are as typed. */
  raw = "";
  /** Whether the value's quote is not closed as it should be, or in a shell, it shares its line. */
  stray = false;
  /** In a shell, the keys that its references set. */
  alsoSets: ShellAssignment["alsoSets"] | undefined;

  readonly source: SourceText;
  readonly #text: string;
  readonly #dialect: Dialect;
  readonly #warnsOfValues: boolean;
  readonly #lineFeeds: Lookahead;
  readonly #carriageReturns: Lookahead;
  readonly #hashes: Lookahead;
  readonly #backslashes: Lookahead;
  readonly #dollars: Lookahead;
  #hasBackslash = false;
  /** The offset up to which pieces in single quotes are known to join to no value. */
  #unjoinedUntil = -1;
  /** The assignments of a shell's line that are still to come, last first. */
  #shellAssignments: ShellAssignment[] = [];

  /**
   * Makes a cursor that stands before the first line. With
   * `warnsOfValues: false`, only a line that is skipped gets a warning.
   */
  constructor(
    source: SourceText,
    dialect: Dialect,
    { warnsOfValues = true } = {},
  ) {
    const { text } = source;
    this.source = source;
    this.#text = text;
    this.#dialect = dialect;
    this.#warnsOfValues = warnsOfValues && source.isHeard();
    this.#lineFeeds = new Lookahead(text, "\n");
    this.#carriageReturns = new Lookahead(text, "\r");
    this.#hashes = new Lookahead(text, "#");
    this.#backslashes = new Lookahead(text, "\\");
    this.#dollars = new Lookahead(text, "$");
  }

  next(): boolean {
    if (this.#shellAssignments.length > 0) {
      this.#takeShellAssignment();
      return true;
    }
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
    // A shell's value is not as it was typed, so a search of the text would mislead.
    const hasDollar = this.#dialect.words
      ? this.raw.includes("$")
      : this.#dollars.from(this.valueStart) < this.valueEnd;
    return hasDollar && allowsReferences(this.quote, this.#dialect);
  }

  /** Returns the value, if it holds no reference. */
  literal(): string {
    return this.#hasBackslash
      ? unescape(this.raw, this.quote, this.#dialect)
      : this.raw;
  }

  /** Returns the comment on this line, from its `#`; empty if there is none. */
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
    return Math.min(
      this.#lineFeeds.from(from),
      this.#carriageReturns.from(from),
    );
  }

  #warn(doubt: Doubt | undefined): void {
    if (!doubt || !this.#warnsOfValues) return;
    this.source.warn(
      doubt.code,
      `${this.key} ${doubt.what}`,
      this.start,
      this.key,
    );
  }

  // Lines that are not a plain KEY=

  #statement(start: number, firstWordEnd: number): LineKind {
    const text = this.#text;
    const dialect = this.#dialect;
    if (dialect.words) return this.#shellLine(start);
    const { keyStart, keyEnd, next: at } = this.#findKey(start, firstWordEnd);
    this.key = text.slice(keyStart, keyEnd);
    this.end = this.#lineEnd(start);
    this.valueEnd = this.end;
    if (!isKey(this.key, dialect)) return "invalid";

    const code = codeAt(text, at);
    const isColonForm = code === COLON && at === keyEnd && dialect.colons &&
      isBlank(codeAt(text, at + 1));
    if (code === EQUALS || isColonForm) {
      this.#value(isColonForm ? at + 2 : at + 1);
      return "assignment";
    }
    const standsAlone = at === this.end || (code === HASH && at > keyEnd);
    if (!standsAlone) return "invalid";
    this.valueEnd = keyEnd;
    return keyStart === start ? "name" : "export";
  }

  /**
   * Finds a line's key, and the first character after it that is not a blank. The
   * key comes after any `export` or `declare -x`, unless that word is the key
   * itself.
   */
  #findKey(
    start: number,
    firstWordEnd: number,
  ): Record<"keyStart" | "keyEnd" | "next", number> {
    const text = this.#text;
    const firstWord = text.slice(start, firstWordEnd);
    let at = skipBlanks(text, firstWordEnd);
    const declares = firstWord === "declare" && this.#dialect.declare &&
      EXPORTING_FLAGS.test(text.slice(at, at + 5));
    if (declares) at = skipBlanks(text, skipKey(text, at));
    const keyEnd = skipKey(text, at);
    return (declares || firstWord === "export") && keyEnd > at
      ? { keyStart: at, keyEnd, next: skipBlanks(text, keyEnd) }
      : { keyStart: start, keyEnd: firstWordEnd, next: at };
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
    this.end = end;
    this.valueEnd = end;
    this.stray = !simple;
    if (assignments.length > 0) {
      this.#shellAssignments = assignments.reverse();
      this.#takeShellAssignment();
      return "assignment";
    }
    this.key = simple && name ? name.raw : "";
    if (!simple || !name) return "invalid";
    this.valueEnd = name.valueEnd;
    return name.valueStart === start ? "name" : "export";
  }

  #takeShellAssignment(): void {
    const { doubt, ...assignment } = this.#shellAssignments.pop()!;
    Object.assign(this, assignment);
    this.#hasBackslash = assignment.raw.includes("\\");
    if (this.stray) this.#warn(DOUBTS.sharesLine);
    this.#warn(doubt);
  }

  // Values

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
      this.end = this.#lineEnd(start);
      this.#unquoted();
      if (code === HASH || code === DOLLAR || code >= LEFT_SINGLE_QUOTE) {
        this.#doubtfulStart(code);
      }
      if (this.raw.length === 0) {
        this.valueStart = from;
        this.valueEnd = from;
      }
    }
    this.#hasBackslash = this.#backslashes.from(start) < this.valueEnd;
    if (this.#hasBackslash && this.#warnsOfValues && !this.#isLinesOfText()) {
      this.#warn(backslashDoubt(this.raw, this.quote, this.#dialect));
    }
  }

  /** Whether the value is in double quotes, has no escape but `\n`, and does not start as a path does. */
  #isLinesOfText(): boolean {
    const { quote, raw } = this;
    if (quote !== '"' || raw[1] === ":" || ".%$~".includes(raw[0]!)) {
      return false;
    }
    let at = raw.indexOf("\\");
    while (at >= 0 && raw[at + 1] === "n") at = raw.indexOf("\\", at + 2);
    return at < 0;
  }

  /** Takes the rest of the line, up to any comment. */
  #unquoted(): void {
    const text = this.#text;
    const start = this.valueStart;
    const hash = this.#hashes.from(start);
    let end = hash < this.end ? this.#commentStart(hash) : this.end;
    while (end > start && isBlank(text.charCodeAt(end - 1))) end--;
    this.quote = "";
    this.valueEnd = end;
    this.raw = text.slice(start, end);
  }

  /**
   * Finds where an unquoted value's comment starts, or else the line's end.
   * `hash` is the first `#` of the value's line.
   */
  #commentStart(hash: number): number {
    if (this.#dialect.anyHashIsComment) return hash;
    const text = this.#text;
    let at = this.valueStart;
    while (at < hash && text.charCodeAt(at) !== DOUBLE_QUOTE) at++;
    const isPlainComment = at === hash && isBlank(text.charCodeAt(hash - 1));
    return isPlainComment ? hash : this.#doubtfulComment();
  }

  /**
   * Finds where the comment starts, or else the line's end, when a `#` touches a
   * word or may be in a string. It warns if a `#` that stays in the value may
   * have been meant as a comment.
   */
  #doubtfulComment(): number {
    const rest = this.#text.slice(this.valueStart, this.end);
    const value = rest.slice(0, commentAfterStrings(rest));
    if (BLANK_AND_HASH.test(value)) this.#warn(DOUBTS.hashInString);
    else if (TOUCHING_COMMENT.test(value) && !value.includes('"')) {
      this.#warn(DOUBTS.hashTouches);
    }
    return this.valueStart + value.length;
  }

  #doubtfulStart(code: number): void {
    if (code === LEFT_DOUBLE_QUOTE || code === LEFT_SINGLE_QUOTE) {
      this.#warn(DOUBTS.smartQuote);
    } else if (code === DOLLAR) {
      if (this.raw[1] === "'" && this.raw.includes("'", 2)) {
        this.#warn(DOUBTS.shellQuoting);
      }
    } else if (code === HASH && this.raw.length > 0) {
      // `KEY=#fff` is a value, but `KEY=#your key here` is a comment.
      if (BLANK.test(this.raw)) this.raw = "";
      this.#warn(this.raw ? DOUBTS.hashAsValue : DOUBTS.hashAsComment);
    }
  }

  // Quoted values: one method for each rule of closing

  #quoted(quote: Quote): void {
    const { closing } = this.#dialect;
    if (closing === "next") this.#closeAtNext(quote);
    else if (closing === "first") this.#closeAtFirst(quote);
    else this.#closeAtLast(quote);
  }

  /** Closes a value by our own rule: at the next such quote, if only a comment follows it. */
  #closeAtNext(quote: Quote): void {
    const open = this.valueStart;
    const close = findQuote(this.#text, quote, open + 1);
    // Nearly every quoted value ends its line, so that is tried first.
    if (
      this.#text.charCodeAt(close + 1) === LF ||
      closesValue(this.#text, open, close, this.#dialect)
    ) {
      return this.#takeClosed(quote, close);
    }
    this.end = this.#lineEnd(open);
    if (quote === "'" && this.#takeJoined(close)) return;
    this.#takeStray(quote);
  }

  /**
   * Closes a value by the rule of @std/dotenv: at the first such quote on the
   * line, whatever follows it.
   */
  #closeAtFirst(quote: Quote): void {
    const open = this.valueStart;
    const close = findQuote(this.#text, quote, open + 1);
    if (canClose(this.#text, close)) {
      this.#takeClosed(quote, close);
      // It drops a line break just inside either quote.
      this.raw = this.raw.replace(/^\n|\n$/g, "");
      return;
    }
    this.end = this.#lineEnd(open);
    if (close >= this.end) return this.#takeStray(quote);
    this.stray = true;
    this.#warn(DOUBTS.afterQuote);
    this.#takeQuoted(quote, close);
    // What follows the quote is dropped, but it is no comment.
    this.valueEnd = this.end;
  }

  /**
   * Closes a value by the rule of dotenv: at the last such quote that can close,
   * going past any after a backslash.
   */
  #closeAtLast(quote: Quote): void {
    const open = this.valueStart;
    const close = lastClose(this.#text, quote, open + 1);
    if (canClose(this.#text, close)) return this.#takeClosed(quote, close);
    this.end = this.#lineEnd(open);
    this.#markStray(quote);
    // It reads the line as unquoted, and then takes off a pair of quotes.
    this.#unquoted();
    if (this.raw.length > 1 && this.raw.endsWith(quote)) {
      this.#takeQuoted(quote, this.valueEnd - 1);
    } else this.raw = unescape(this.raw, quote, this.#dialect);
  }

  #takeQuoted(quote: Quote, close: number): void {
    this.quote = quote;
    this.valueEnd = close + 1;
    this.raw = this.#text.slice(this.valueStart + 1, close);
  }

  /** Takes a value that is closed as it should be, and so may span lines. */
  #takeClosed(quote: Quote, close: number): void {
    this.#takeQuoted(quote, close);
    if (this.#carriageReturns.from(this.valueStart) < close) {
      this.raw = withLineFeeds(this.raw);
    }
    const endsLine = codeAt(this.#text, close + 1) === LF;
    this.end = endsLine ? close + 1 : this.#lineEnd(close);
  }

  #markStray(quote: Quote): void {
    this.stray = true;
    const next = findQuote(this.#text, quote, this.valueStart + 1);
    this.#warn(
      next < this.end ? strayDoubt(this.#text, next) : DOUBTS.strayQuote,
    );
  }

  /** Takes a value whose quote does not close as it should, and warns. Its line is read alone. */
  #takeStray(quote: Quote): void {
    this.#markStray(quote);
    const close = strayClose(this.#text, quote, this.valueStart + 1, this.end);
    if (close === undefined) this.#unquoted();
    else this.#takeQuoted(quote, close);
  }

  /** Takes a value such as `'it'\''s'`, if this is one. */
  #takeJoined(firstClose: number): boolean {
    const text = this.#text;
    const open = this.valueStart;
    // Following the same pieces again from each line would take quadratic time.
    const limit = open < this.#unjoinedUntil ? this.end : text.length;
    const joined = joinPieces(text, open, firstClose, {
      lineEnd: this.end,
      limit,
    });
    if (!joined) return false;
    const { raw, close } = joined;
    if (close >= limit || !closesValue(text, open, close, this.#dialect)) {
      this.#unjoinedUntil = Math.max(this.#unjoinedUntil, close);
      return false;
    }
    this.quote = "'";
    this.valueEnd = close + 1;
    this.end = this.#lineEnd(close);
    this.raw = withLineFeeds(raw);
    return true;
  }
}

function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

function skipKey(text: string, at: number): number {
  return at + matchAt(KEY_CHARACTERS, text, at).length;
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

/** Returns the lines of a text, with no warnings. */
export function* linesOf(
  source: SourceText,
  dialect: Dialect,
): Generator<Line> {
  const line = new Scanner(source, dialect, { warnsOfValues: false });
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

/** Returns the assignments of a text, with no warnings. */
export function assignmentsOf(source: SourceText, dialect: Dialect): Line[] {
  const assignments: Line[] = [];
  for (const line of linesOf(source, dialect)) {
    if (line.kind === "assignment") assignments.push(line);
  }
  return assignments;
}
