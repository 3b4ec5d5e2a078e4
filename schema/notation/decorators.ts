// The decorators in one comment, as typed.

import { editDistance } from "../../syntax/options.ts";

export const FOR_KEY = ["required", "optional", "sensitive", "public", "type"];
export const FOR_HEADER = ["defaultRequired", "defaultSensitive"];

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

export const KNOWN = [...FOR_KEY, ...FOR_HEADER, ...HARMLESS, ...UNSUPPORTED];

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
  const head = /@([A-Za-z]\w*)(?=[=(\s]|$)/y;
  while (at < comment.length && comment[at] !== "#") {
    head.lastIndex = at;
    const name = head.exec(comment)?.[1];
    if (!name) return withProse(decorators);
    const end = valueEnd(comment, head.lastIndex);
    const value = end < 0 ? undefined : comment.slice(head.lastIndex, end);
    at = end < 0 ? comment.length : end;
    decorators.push({
      name,
      value,
      start: offset + head.lastIndex - name.length - 1,
      end: offset + at,
    });
    while (/\s/.test(comment.charAt(at))) at++;
  }
  return decorators;
}

/** "@alice knows why" is prose, but "@required in production" must not pass for it. */
function withProse(decorators: Decorator[]): Decorator[] {
  const [first] = decorators;
  const isNear = (name: string) =>
    Math.abs(name.length - first!.name.length) < 3 &&
    editDistance(first!.name.toLowerCase(), name.toLowerCase()) <=
      name.length / 4;
  if (
    !first ||
    (decorators.length === 1 && first.value === "" && !KNOWN.some(isNear))
  ) return [];
  decorators.at(-1)!.value = undefined;
  return decorators;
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
