// Lines that read as keys or comments, but may be the rest of the value above.

import type { SourceText } from "../../syntax/diagnostics.ts";
import type { Line } from "../../syntax/scanner.ts";

/** What follows the first `=` of base64's padding, on a line that reads as `KEY=`. */
const AFTER_PADDING = /^(?:$|=|\\|-----END)/;
/** Matches a quote that follows base64's padding, and was meant to close the value. */
const CLOSING_QUOTE = /^["'`](?![\w-])/;
/** Matches a name such as `DB_URL`, which base64 is very unlikely to spell. */
const PLAINLY_A_KEY = /^[A-Z][A-Z\d]*(?:_[A-Z\d]+){1,99}$/;
/**
 * Matches a name that ends in a character that base64 may have before one "=".
 * But a word such as `PROFILE` is a key, and does not match.
 */
const ENDS_AS_BASE64 = /^(?![A-Z]{7,99}$).*[AEIMQUYcgkosw048]$/;
/** A full line of base64, as PEM and MIME wrap it. A token in hex is none. */
const WRAPPED_BASE64 =
  /^(?![\da-fA-F]*$)(?:[A-Za-z\d+/]{64}|[A-Za-z\d+/]{76})$/;

/**
 * Finds the lines that may be the rest of the value above. A quote that is not
 * closed, or a PEM block, leaves a value open. It stays open until the block's
 * end, or until a line that is plainly an assignment.
 */
export function restsOfValues(lines: Line[], source: SourceText): Set<Line> {
  const rests = new Set<Line>();
  let isOpen = false;
  let previous: Line | undefined;
  for (const line of lines) {
    const typed = source.text.slice(line.start, line.end);
    const isRest: boolean = line.kind === "assignment"
      ? isOpen && isHeader(line, typed) ||
        isPadded(line) && (isOpen || continues(previous, line, source))
      : isOpen;
    if (isRest) rests.add(line);
    if (line.kind !== "comment") {
      const staysOpen: boolean = isRest && isOpen;
      isOpen = !typed.includes("-----END") &&
        (staysOpen || leavesValueOpen(line, typed));
    }
    previous = line;
  }
  return rests;
}

function leavesValueOpen(line: Line, typed: string): boolean {
  if (line.kind !== "assignment") return typed.includes("-----BEGIN");
  return line.quote === "" &&
    (line.raw.includes("-----BEGIN") || line.stray && hasOpenQuote(line.raw));
}

/** Tells whether a text starts with a quote that is left open. That of `"x";` is not. */
function hasOpenQuote(raw: string): boolean {
  if (!/^["'`]/.test(raw)) return false;
  const withoutEscapes = raw.replace(/\\./g, "");
  const quotes = withoutEscapes.split(raw[0]!).length - 1;
  return quotes !== 2;
}

/**
 * Whether a line looks like a header at the top of a PEM block, such as
 * `Proc-Type: 4,ENCRYPTED` or `Version: 2`.
 */
function isHeader({ key }: Line, typed: string): boolean {
  return typed.startsWith(`${key}:`) && /^[A-Z].*[a-z]/.test(key);
}

function isPadded({ key, raw, quote, stray }: Line): boolean {
  return quote === "" && !PLAINLY_A_KEY.test(key) &&
    (AFTER_PADDING.test(raw) || stray && CLOSING_QUOTE.test(raw));
}

/** Tells whether a text has a long run of base64 near its end. Hex and a row of dashes have no capital. */
function hasLongRun(text: string): boolean {
  const runs = text.trimEnd().slice(-100).match(/[\w+/-]{20,100}/g) ?? [];
  return runs.some((run) => /[A-Z]/.test(run));
}

/** Whether a padded line may end base64 that starts above it, where no value is open. */
function continues(
  previous: Line | undefined,
  { key, raw, start }: Line,
  source: SourceText,
): boolean {
  if (!previous || previous.kind === "comment") return false;
  const isAssignment = previous.kind === "assignment";
  const above = isAssignment
    ? previous.raw
    : source.text.slice(previous.start, previous.end);
  if (!hasLongRun(above)) return false;
  if ((!isAssignment || previous.stray) && /[a-z]/.test(key)) return true;
  if (source.lineAt(start) > source.lineAt(previous.end) + 1) return false;
  if (raw === "=") return true;
  // An empty key in capitals is common, so it must have base64's length too.
  if (key.length % 4 !== 3) return false;
  if (!isAssignment) return WRAPPED_BASE64.test(above);
  if (previous.stray) return true;
  // Many a whole secret is one line of 64 characters.
  return WRAPPED_BASE64.test(above) && ENDS_AS_BASE64.test(key);
}
