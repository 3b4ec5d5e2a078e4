// Which quote closes a value. Each search gives the text's length for "none".

import {
  codeAt,
  find,
  HASH,
  isBlank,
  isLineEnd,
  skipBlanks,
} from "./characters.ts";
import { type Dialect, ENCRYPTED, isEscaped, type Quote } from "./dialect.ts";

/** Returns the next quote of a kind. Only a double quote can be escaped. */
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
  return isLineEnd(code) || code === HASH;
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

/** Matches a line that is only the start of an assignment, such as `COLOR=` or `export COLOR: `. */
const STARTS_ASSIGNMENT = /^\s*(?:export\s+)?[\w.-]+(?:\s*=|:\s)\s*$/;

/**
 * Whether a line is the end of base64 text, such as `Y2Q=` or `REVGRw=`, whose
 * padding only looks like an assignment.
 */
function isEndOfBase64(line: string): boolean {
  const [, word = ""] = /^\s*([a-z\d]+)=$/i.exec(line) ?? [];
  return word.length % 4 >= 2;
}

/**
 * Whether a `#` that touches the quote at `close` may belong to a value, and
 * start no comment: as in `P="Xk2"#9fLq"`, or in `COLOR="#fff` below a quote
 * that was left open.
 */
export function mayBeInsideValue(
  text: string,
  open: number,
  close: number,
): boolean {
  if (codeAt(text, close + 1) !== HASH) return false;
  if (isLineEnd(codeAt(text, close + 2))) return false;
  const quote = text[close];
  // If the value has one line, that starts with the opening quote.
  const lastLine = text.slice(open, close).split(/[\r\n]/).at(-1)!;
  if (lastLine.startsWith(quote + ENCRYPTED)) return false;

  const later: number[] = [];
  for (let at = close + 1; !isLineEnd(codeAt(text, at)); at++) {
    if (text[at] === quote) later.push(at);
  }
  const pairUp = later.length % 2 === 0;
  // Quotes around words, as in `#or "slow"`, are those of a comment.
  const areAroundWords = pairUp && isBlank(codeAt(text, later[0]! - 1));
  if (!areAroundWords && later.some((at) => canClose(text, at))) return true;

  // In double quotes, a program writes a line break as `\n`. So if such a value
  // spans lines, its quote was more likely left open, and a last line such as
  // `J=["#fff"]` or `URL="#top` is an assignment of its own.
  const mayRunOn = quote === '"' && lastLine[0] !== quote;
  if (mayRunOn && !pairUp) return true;
  const endsBase64 = isEndOfBase64(lastLine) &&
    (!mayRunOn || /[a-z]/.test(lastLine));
  return STARTS_ASSIGNMENT.test(lastLine) && !endsBase64;
}

/**
 * Finds the closing quote by dotenv's rule: of the quotes up to the first with no
 * backslash, the last that can close.
 */
export function lastClose(text: string, quote: Quote, from: number): number {
  let close = text.length;
  for (let at = find(text, quote, from); at < text.length;) {
    if (canClose(text, at)) close = at;
    if (text[at - 1] !== "\\") break;
    at = find(text, quote, at + 1);
  }
  return close;
}

/**
 * Finds the quote that closes a stray one: the first on its line that has only
 * blanks, or ` #`, after it.
 */
export function strayClose(
  text: string,
  quote: Quote,
  from: number,
  lineEnd: number,
): number | undefined {
  for (let at = find(text, quote, from); at < lineEnd;) {
    if (codeAt(text, at + 1) !== HASH && canClose(text, at)) return at;
    at = find(text, quote, at + 1);
  }
}

/** Matches the two ways in which a shell writes an apostrophe after a closing single quote. */
const APOSTROPHE = /^(?:\\'|"'")/;

/**
 * Joins single-quoted pieces, as in `'it'\''s'`. The first is from `open` to
 * `close`, and none starts at `limit` or later. Gives the last character of them
 * all as `close`; or nothing, if they end in an apostrophe below the first line.
 */
export function joinPieces(
  text: string,
  open: number,
  close: number,
  { lineEnd, limit }: { lineEnd: number; limit: number },
): { raw: string; close: number } | undefined {
  let raw = text.slice(open + 1, close);
  while (close < limit) {
    const apostrophe = APOSTROPHE.exec(text.slice(close + 1, close + 4))?.[0];
    if (!apostrophe) break;
    raw += "'";
    close += apostrophe.length;
    if (text[close + 1] === "'") {
      const from = close + 2;
      close = find(text, "'", from);
      raw += text.slice(from, close);
    } else if (close > lineEnd) return;
  }
  return { raw, close };
}
