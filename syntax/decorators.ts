// The decorators in one comment, as typed.

import { editDistance } from "./options.ts";

export const FOR_KEY = ["required", "optional", "sensitive", "public", "type"];
export const FOR_HEADER = ["defaultRequired", "defaultSensitive"];
const MARKS = [...FOR_KEY, ...FOR_HEADER];

/** They cannot affect a value or a verdict, and so are passed over. */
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

export const KNOWN = [...MARKS, ...HARMLESS, ...UNSUPPORTED];

export interface Decorator {
  name: string;
  /** What follows the name, from its `=` or `(`. Unset if the rest cannot be read. */
  value: string | undefined;
  start: number;
  end: number;
}

/** `comment` starts with its `#`, at `offset`. There are none in prose. */
export function decoratorsIn(comment: string, offset: number): Decorator[] {
  const decorators: Decorator[] = [];
  let at = /^#\s*(?:optional\b[\s,:;]*)?/i.exec(comment)?.[0].length ?? 0;
  // Punctuation may stand between two, or after the last.
  const head = /@([A-Za-z]\w*)([,;.]\s*(?=@|$))?/y;
  while (at < comment.length && comment[at] !== "#") {
    head.lastIndex = at;
    const [, name, gap] = head.exec(comment) ?? [];
    const from = at + 1 + (name?.length ?? 0);
    const isWhole = /[=(\s]|^$/.test(comment.charAt(from));
    if (!name || !(isWhole || MARKS.includes(name))) break;
    const end = gap ? from : isWhole ? valueEnd(comment, from) : -1;
    const value = end < 0 ? undefined : comment.slice(from, end);
    const start = offset + at;
    at = end < 0 ? from : end;
    const spills = end < 0 && isWhole;
    decorators.push({
      name,
      value,
      start,
      end: offset + (spills ? comment.length : at),
    });
    if (end < 0) break;
    for (at += gap?.length ?? 0; /\s/.test(comment.charAt(at));) at++;
  }
  const isRead = at === comment.length || comment[at] === "#";
  if (isRead && decorators.length > 0) return decorators;
  // Wherever the reading stopped, a "@sensitive" after that is not lost.
  const lost = /^#+\s*@/.test(comment) ? comment.indexOf("@sensitive", at) : -1;
  const start = offset + lost;
  const last = { name: "sensitive", value: undefined, start, end: start + 10 };
  return withProse(decorators).concat(lost < 0 ? [] : last);
}

/** "@alice knows why" is prose, but "@required in production" must not pass for it. */
function withProse(decorators: Decorator[]): Decorator[] {
  const [first] = decorators;
  if (
    !first ||
    (decorators.length === 1 && first.value === "" &&
      !KNOWN.some((name) => isNear(first.name, name)))
  ) return [];
  decorators.at(-1)!.value = undefined;
  return decorators;
}

/** Whether it is that name, or a slip for it. */
export function isNear(typed: string, name: string): boolean {
  return Math.abs(name.length - typed.length) < 3 &&
    !/^(?:in|un|no)/i.test(typed) &&
    editDistance(typed.toLowerCase(), name.toLowerCase()) <= name.length / 4;
}

/** The first blank outside quotes and brackets, or -1 if one is left open. */
function valueEnd(comment: string, at: number): number {
  const token =
    /(?<=[=(,[\s])(?:"(?:[^"\\]|\\.)*"|'[^']*'|`[^`]*`)|[^\s()"'`\\]+|\\?./sy;
  let depth = 0;
  for (token.lastIndex = at; at < comment.length; at = token.lastIndex) {
    const text = token.exec(comment)![0];
    if (depth === 0 && text.trim() === "") break;
    if (text === "(") depth++;
    else if (text === ")") depth--;
    else if (depth === 0 && comment[at - 1] === "=" && /^["'`]$/.test(text)) {
      return -1;
    }
  }
  return depth === 0 ? at : -1;
}
