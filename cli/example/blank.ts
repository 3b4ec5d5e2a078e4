// A .env text without its values. The result is meant for git, so whatever
// may be a value goes, even in a comment.

import { SourceText } from "../../syntax/diagnostics.ts";
import type { Dialect } from "../../syntax/dialect.ts";
import { PUBLIC_KEY } from "../../syntax/names.ts";
import { type Line, linesOf } from "../../syntax/scanner.ts";
import { decoratorsByLine } from "./decorators.ts";
import { isProse } from "./prose.ts";
import { restsOfValues } from "./rests.ts";

interface Comment {
  typed: string;
  cleaned: string;
}

/**
 * Returns a file's text without its values. `dropped` holds the numbers of the
 * lines that could not be understood, or may be part of a value.
 */
export function blank(
  source: SourceText,
  dialect: Dialect,
): { text: string; dropped: number[] } {
  const { text } = source;
  const lines = [...linesOf(source, dialect)];
  const keys = new Set(
    lines.filter(({ kind }) => kind === "assignment").map(({ key }) => key),
  );
  const rests = restsOfValues(lines, source);
  const dropped: number[] = [];
  const output: string[] = [];
  const decorators = decoratorsByLine(source, dialect);
  /** A comment that ends at `end`, with no value in it but those of decorators. */
  const cleaned = (comment: string, end: number): string => {
    const found = decorators.get(source.lineAt(end));
    if (!found || comment === "") return cutAtValue(comment);
    const rest = cutAtValue(text.slice(found.end, end));
    return (comment.slice(0, comment.indexOf("@")) + found.texts.join(" ") +
      rest).trimEnd();
  };
  let comments: Comment[] = [];
  const flush = () => {
    for (const comment of blankComments(comments, keys, dialect)) {
      output.push(comment);
    }
    comments = [];
  };

  let previous: Line | undefined;
  for (const line of lines) {
    const gap = previous &&
      source.lineAt(line.start) > source.lineAt(previous.end) + 1;
    if (gap || line.kind !== "comment") flush();
    if (gap) output.push("");
    if (rests.has(line)) dropped.push(source.lineAt(line.start));
    else if (line.kind === "comment") {
      const typed = text.slice(line.start, line.end);
      comments.push({ typed, cleaned: cleaned(typed, line.end) });
    } else if (line.kind === "assignment" && line.key.startsWith(PUBLIC_KEY)) {
      // It belongs to this one file, and safe mode should not demand it.
    } else if (line.kind === "assignment") {
      const sharesLine = dialect.words && line.stray;
      const head = sharesLine
        ? `${line.key}=`
        : text.slice(line.start, line.valueStart);
      output.push(head + cleaned(commentAfter(line, text), line.end));
    } else if (line.kind === "export") output.push(`export ${line.key}`);
    else dropped.push(source.lineAt(line.start));
    previous = line;
  }
  flush();
  // Bytes that were not UTF-8 cannot be printed.
  return {
    text: output.map((line) => `${line}\n`).join("").toWellFormed(),
    dropped,
  };
}

/**
 * Gives the comment after a value, or `""`. One that touches the value, or
 * follows a stray quote, is left out, since it may be meant as part of the
 * value.
 */
function commentAfter({ stray, valueEnd, end }: Line, text: string): string {
  return stray ? "" : /^\s+#.*/s.exec(text.slice(valueEnd, end))?.[0] ?? "";
}

/**
 * Takes the values out of a run of comments. The run is scanned as text of its
 * own, since a value may span it.
 */
function blankComments(
  comments: Comment[],
  keys: Set<string>,
  dialect: Dialect,
): string[] {
  const hashes = comments.map(({ typed }) => /^[#\s]+/.exec(typed)![0]);
  const texts = comments.map(({ typed }, i) => typed.slice(hashes[i]!.length));
  const text = texts.join("\n");
  const inner = new SourceText(texts.map(withPlainKey).join("\n"));
  const result: (string | undefined)[] = comments.map(({ cleaned }) => cleaned);
  for (const line of linesOf(inner, dialect)) {
    const first = inner.lineAt(line.start) - 1;
    const head = text.slice(line.start, line.valueStart);
    if (line.kind !== "assignment") continue;
    const typed = inner.text.slice(line.valueStart, line.end).trim();
    const prose = !head.includes("=") && !keys.has(line.key) &&
      isProse(line, typed);
    // A "# uses:" line holds a decryption key.
    if (prose && line.key !== "uses") continue;
    result[first] = (hashes[first] + head).trimEnd();
    result.fill(undefined, first + 1, inner.lineAt(line.end));
  }
  return result.filter((each) => each !== undefined);
}

/** Puts an ASCII key of the same length for one in any script, so that the scanner reads its value. */
function withPlainKey(text: string): string {
  return text.replace(
    /^(?:export +)?[\p{L}\p{M}\p{N}_.-]{1,99} *=/u,
    (head) => head.replace(/[^ -~]/g, "x"),
  );
}

/** Ends a comment at its first `KEY=`, in any script. */
function cutAtValue(comment: string): string {
  const match = /[\p{L}\p{M}\p{N}_] ?=(?!=)/u.exec(comment);
  return match ? comment.slice(0, match.index + match[0].length) : comment;
}
