// The decorators in one comment, such as `# @type=port @optional`, as typed.

import { matchAt } from "./characters.ts";
import { editDistance } from "./spelling.ts";

export const FOR_KEY = ["required", "optional", "sensitive", "public", "type"];
export const FOR_HEADER = ["defaultRequired", "defaultSensitive"];
const MEANINGFUL = [...FOR_KEY, ...FOR_HEADER];

/** The decorators that cannot affect a value or a verdict, and so are passed over. */
export const HARMLESS = [
  ...["docs", "docsUrl", "example", "icon", "tag", "deprecated"],
  ...["dynamic", "static", "defaultDynamic", "redactLogs", "preventLeaks"],
  ...["auditIgnore", "auditIgnorePaths", "auditExtraPatterns", "generateTypes"],
  "generateTsTypes",
  ...["Csharp", "Go", "Java", "Php", "Python", "Rust"].map((language) =>
    `generate${language}Env`
  ),
];

export const UNSUPPORTED = [
  "import",
  "plugin",
  "currentEnv",
  "envFlag",
  "disable",
];

export const KNOWN = [...MEANINGFUL, ...HARMLESS, ...UNSUPPORTED];

export interface Decorator {
  name: string;
  /** What follows the name, from its `=` or `(`. Unset if the rest cannot be read. */
  value: string | undefined;
  start: number;
  end: number;
}

/** One piece of a comment. A comment is a run of decorators, and then an `end` or `prose`. */
type Token =
  | { kind: "decorator"; decorator: Decorator }
  /** The end of the comment, or a second `#`, after which anything may stand. */
  | { kind: "end" }
  /** Text that is no decorator, from this offset in the comment. */
  | { kind: "prose"; start: number };

/** The `#`, and our own `optional`, which may come before the decorators. */
const OPENING = /#\s*(?:optional\b[\s,:;]*)?/iy;
const NAME = /@[A-Za-z]\w*/y;
/** Matches the punctuation that may stand between two decorators, or after the last. */
const PUNCTUATION = /[,;.]\s*(?=@|$)/y;
const BLANKS = /\s*/y;

const SENSITIVE = "@sensitive";

/** Lists the decorators in a comment, which starts with its `#`, at `offset`. Prose has none. */
export function decoratorsIn(comment: string, offset: number): Decorator[] {
  let decorators: Decorator[] = [];
  for (const token of tokensOf(comment)) {
    if (token.kind === "decorator") decorators.push(token.decorator);
    else if (token.kind === "prose") {
      decorators = [
        ...beforeProse(decorators),
        ...sensitiveInProse(comment, token.start),
      ];
    }
  }
  return decorators.map((each) => (
    { ...each, start: offset + each.start, end: offset + each.end }
  ));
}

function* tokensOf(comment: string): Generator<Token> {
  const first = matchAt(OPENING, comment, 0).length;
  let at = first;
  while (at < comment.length && comment[at] !== "#") {
    const decorator = decoratorAt(comment, at);
    if (!decorator) break;
    yield { kind: "decorator", decorator };
    if (decorator.value === undefined) {
      at += `@${decorator.name}`.length;
      break;
    }
    at = decorator.end;
    if (decorator.value === "") at += matchAt(PUNCTUATION, comment, at).length;
    at += matchAt(BLANKS, comment, at).length;
  }
  const isOver = at > first && (at === comment.length || comment[at] === "#");
  yield isOver ? { kind: "end" } : { kind: "prose", start: at };
}

function decoratorAt(comment: string, start: number): Decorator | undefined {
  const typed = matchAt(NAME, comment, start);
  if (typed === "") return;
  const name = typed.slice(1);
  const nameEnd = start + typed.length;
  const mayHaveValue = /^[=(\s]?$/.test(comment.charAt(nameEnd));
  if (mayHaveValue) {
    const end = valueEnd(comment, nameEnd);
    // A quote or a bracket that is left open takes the rest of the comment.
    return end === undefined
      ? { name, value: undefined, start, end: comment.length }
      : { name, value: comment.slice(nameEnd, end), start, end };
  }
  // "@example.com" is prose. But what touches "@sensitive" must not hide it.
  if (!MEANINGFUL.includes(name)) return;
  const isPunctuated = matchAt(PUNCTUATION, comment, nameEnd) !== "";
  return { name, value: isPunctuated ? "" : undefined, start, end: nameEnd };
}

/**
 * Returns the decorators that count when prose follows them, with the last marked
 * as unreadable. A lone mention such as "@alice knows why" is prose, but
 * "@required in production" must not pass for it.
 */
function beforeProse(decorators: Decorator[]): Decorator[] {
  const last = decorators.at(-1);
  if (!last) return [];
  const isMention = decorators.length === 1 && last.value === "" &&
    !KNOWN.some((name) => isNear(last.name, name));
  return isMention
    ? []
    : [...decorators.slice(0, -1), { ...last, value: undefined }];
}

/**
 * Finds a "@sensitive" in the prose of a comment that starts with `@`. There it
 * counts even after text that cannot be read.
 */
function sensitiveInProse(comment: string, from: number): Decorator[] {
  const start = comment.indexOf(SENSITIVE, from);
  if (start < 0 || !/^#+\s*@/.test(comment)) return [];
  return [{
    name: "sensitive",
    value: undefined,
    start,
    end: start + SENSITIVE.length,
  }];
}

/** Whether it is that name, or a slip for it. "@insensitive" is no slip. */
export function isNear(typed: string, name: string): boolean {
  return Math.abs(name.length - typed.length) < 3 &&
    !/^(?:in|un|no)/i.test(typed) &&
    editDistance(typed.toLowerCase(), name.toLowerCase()) <= name.length / 4;
}

/** A string where one may start, a run of ordinary characters, or one character and its backslash. */
const PIECE =
  /(?<=[=(,[\s])(?:".*?(?<!\\)(?:\\\\)*"|'[^']*'|`[^`]*`)|[^\s()"'`\\]+|\\?./sy;

/** Returns the first blank outside quotes and brackets, or nothing if one is left open. */
function valueEnd(comment: string, at: number): number | undefined {
  let depth = 0;
  while (at < comment.length) {
    const piece = matchAt(PIECE, comment, at);
    if (depth === 0 && piece.trim() === "") break;
    const isOpenQuote = depth === 0 && comment[at - 1] === "=" &&
      /^["'`]$/.test(piece);
    if (isOpenQuote) return;
    if (piece === "(") depth++;
    else if (piece === ")") depth--;
    at += piece.length;
  }
  return depth === 0 ? at : undefined;
}
