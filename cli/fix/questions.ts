// What only a line's author can decide, with both ways to read it.

import type { Diagnostic } from "../../syntax/diagnostics.ts";
import { type Dialect, unescape } from "../../syntax/dialect.ts";
import { DOUBTS } from "../../syntax/doubts.ts";
import type { Line } from "../../syntax/scanner.ts";

const QUESTIONS: Record<string, string> = {
  "windows-path":
    "reads a backslash as an escape, but may mean a Windows path. For the path, use single quotes, or double each backslash in double quotes; for the escape, type the character itself in single quotes",
  "continuation":
    "ends in a backslash, but may mean to go on in the next line. To go on, join the lines; to keep the backslash, use single quotes",
  "shell-syntax":
    "may be meant as typed, or as a shell would read it. For the first, put it in single quotes; for the second, write out the result, or use --dialect shell",
  "smart-quote":
    "keeps its typographic quotes, but they may be meant as quoting. If so, make them straight; if not, put single quotes around them",
  "literal-dollar":
    'keeps a "$" and a name as text, since the name is not set here, but where it is set that is a reference. For text, use single quotes; for a reference, use braces and a default',
  "unset-reference":
    "refers to a name that is not set here, which is empty, but may be meant as text. For a reference, set it or give it a default; for text, use single quotes",
  "stray-quote":
    "has a quote that may be part of the value, or may be misplaced. If it is part, put another kind of quote around the value; if not, close it at the end",
};

const TOUCHING_HASH =
  'keeps a "#" and the words after it, but they may be a comment. For a comment, put a space before it; for a value, use single quotes';

const SEPARATOR =
  'has a ";" or "," after its closing quote, which may be a slip, or part of the value along with the quotes. For a slip, remove it; for a value, put another kind of quote around it all';

const STRAY_WITH_ESCAPE =
  "has quotes inside its quotes, and a backslash that is read as an escape but may be meant as typed, as in JSON. To keep the backslash, make the outer quotes single; for the escape, put a backslash before each inner quote";

/**
 * Gives the question that a warning puts to the line's author, or `undefined`
 * if quoting the value as it reads now settles the warning.
 */
export function questionOf(
  { code, message }: Diagnostic,
  line: Line,
  dialect: Dialect,
  mayRefer: boolean,
): string | undefined {
  if (message.endsWith(DOUBTS.hashTouches.what)) return TOUCHING_HASH;
  if (message.endsWith(DOUBTS.separator.what)) return SEPARATOR;
  if (code === "literal-dollar" && !mayRefer) return;
  const closed = line.quote !== "" && !message.endsWith(DOUBTS.afterQuote.what);
  if (code === "stray-quote" && closed) {
    const hasEscape = unescape(line.raw, line.quote, dialect) !== line.raw;
    return hasEscape ? STRAY_WITH_ESCAPE : undefined;
  }
  return QUESTIONS[code];
}
