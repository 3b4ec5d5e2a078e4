// What only a line's author can decide, with both ways to read it.

import type { Diagnostic } from "../../syntax/diagnostics.ts";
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

/** Nothing, if quoting the value as it reads now settles the warning. */
export function questionOf(
  { code, message }: Diagnostic,
  line: Line,
  mayRefer: boolean,
): string | undefined {
  if (message.endsWith(DOUBTS.hashTouches.what)) return TOUCHING_HASH;
  if (code === "literal-dollar" && !mayRefer) return;
  const closed = line.quote !== "" && !message.endsWith(DOUBTS.afterQuote.what);
  if (code === "stray-quote" && closed) return;
  return QUESTIONS[code];
}
