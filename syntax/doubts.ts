// Values that can be read in two ways: how to tell, and what to say. A false
// alarm is a fault too, so each test asks for more than one sign.

import {
  type Dialect,
  isKey,
  keyRule,
  type Quote,
  unescape,
} from "./dialect.ts";

/** A warning's code, and its text after the key. */
export type Doubt = readonly [code: string, what: string];

const AS_SHELL = 'read the file with dialect: "shell"';

function hashReadAs(reading: string): Doubt {
  return [
    "ambiguous-hash",
    `has a "#" right after the "=", which was read as ${reading}; put a value in quotes, or a space before a comment`,
  ];
}

export const DOUBTS = {
  hashAsValue: hashReadAs("the value"),
  hashAsComment: hashReadAs("a comment"),
  hashTouches: [
    "ambiguous-hash",
    'has a "#" that touches the value, and so was kept in it; put a space before a comment, or the value in single quotes',
  ],
  hashInString: [
    "ambiguous-hash",
    'has a "#" between double quotes, which was kept although other loaders end the value there; put the value in single quotes',
  ],
  smartQuote: [
    "smart-quote",
    "starts with a typographic quote, which was kept as part of the value; use straight quotes",
  ],
  strayQuote: [
    "stray-quote",
    "has a quote that is not closed where the value ends, so its line was read alone; close it, or use another kind of quote around it",
  ],
  afterQuote: [
    "stray-quote",
    "has text after its closing quote, which this dialect drops; move the quote, or use another kind around it",
  ],
  path: [
    "windows-path",
    "looks like a Windows path or account, but a backslash in it was read as an escape; put the value in single quotes, or if it has references, in double quotes with each backslash doubled",
  ],
  continuation: [
    "continuation",
    `ends in a backslash, which was kept and does not continue the line; write it on one line, or ${AS_SHELL}`,
  ],
  shellQuoting: [
    "shell-syntax",
    `has a shell's quoting, which was kept as typed; put the value in plain quotes, or ${AS_SHELL}`,
  ],
} satisfies Record<string, Doubt>;

/** What is doubtful about a value that has a backslash. */
export function backslashDoubt(
  raw: string,
  quote: Quote,
  dialect: Dialect,
): Doubt | undefined {
  if (quote === '"') {
    return mayBePath(raw) && losesBackslash(raw, dialect)
      ? DOUBTS.path
      : undefined;
  }
  if (quote !== "") return;
  if (/[ \t]\\$/.test(raw)) return DOUBTS.continuation;
  if (raw.includes("\\ ") && !/[\^*+[]|\\[^ ()&']/.test(raw)) {
    return DOUBTS.shellQuoting;
  }
  if (unescape(raw, quote, dialect) !== raw && isBarePath(raw)) {
    return DOUBTS.path;
  }
}

/** Spares ordinary lines of text, with only `\n` in them, the patterns below. */
function mayBePath(raw: string): boolean {
  if (raw[1] === ":" || ".%$~".includes(raw[0]!)) return true;
  let at = raw.indexOf("\\");
  while (at >= 0 && raw[at + 1] === "n") at = raw.indexOf("\\", at + 2);
  return at >= 0;
}

/** Only what paths are made of, which rules out most patterns and prose. */
function hasPathCharacters(raw: string): boolean {
  return raw.length <= 1024 && !/[^\p{L}\p{N}\\/ _.:%$~{}()@&-]/u.test(raw);
}

/**
 * Whether double-quoted text is a path with an escape in it. `stringify` has
 * written `\n`, `\r`, `\$` and `\\` for any text, so those alone need a start
 * that only a path has.
 */
function losesBackslash(raw: string, { escapes }: Dialect): boolean {
  const lone = raw.replaceAll("\\\\", "\0");
  const after = Array.from(lone.matchAll(/\\(.?)/gs), (match) => match[1]!);
  const eaten = after.filter((each) =>
    "nrt$".includes(each) && each in escapes
  );
  if (/^[A-Za-z]:\\[^\\]/.test(raw) && eaten.some((each) => each !== "$")) {
    return true;
  }
  if (!hasPathCharacters(raw.replace(/^\\\\\?/, ""))) return false;
  const isShare =
    /^\0(?:[\w.-]{2,}|[.?])\\(?:[^nr$]|[nr]\w\w|\$\{\w\w)/.test(lone) ||
    /^\0\$\{\w+\}\\/.test(lone);
  if (isShare) return "\\" in escapes || eaten.length > 0;
  if (eaten.length === 0) return false;
  // Some backslashes stay and some go: logs\today\app.
  if (
    /\\(?![nrt$]|u[\da-f]{4}|x[\da-f]{2})[\w.]{2}/i.test(
      lone.replace(/\\[NRT]/g, "\\_"),
    )
  ) {
    return /\\(?:[nrt][\w.]|\$[{\w])/.test(lone);
  }
  return /^(?:\.\.?|~|%[\w()]+%)\\(?:t|[nr]\w\w|\$\{\w\w)/.test(lone) ||
    /^[A-Z][A-Z\d-]+\\(?:t[a-z]|r[a-z]{2})[\w.-]*$/.test(lone) ||
    /^[\w.-]+\\t[\w-]*\.[a-z]{2,4}$/.test(lone) ||
    followsReference(lone);
}

/** After `${NAME}`, a line break is often meant, unless it makes a folder's name. */
function followsReference(raw: string): boolean {
  const [, name, rest] = /^\$\{?(\w+)(?::?-[^}]*)?\}?\\([^ ]*)$/.exec(raw) ??
    [];
  if (!name || !rest) return false;
  return /^(?:[rt]\w|n(?:[aeiou]|[pv]m|ginx)|\$\{)/.test(rest) ||
    (/^n\w/.test(rest) &&
      /HOME|DIR|PATH|ROOT|APPDATA|PROFILE|TE?MP|FOLDER/i.test(name));
}

/** Whether unquoted text is a path with a reference for one of its parts. */
function isBarePath(raw: string): boolean {
  if (!/\\\$[{A-Za-z_]/.test(raw) || !hasPathCharacters(raw)) return false;
  return /\\[\w.]{2}/.test(raw) ||
    /^(?:[A-Za-z]:|\.\.?|~|%[\w()]+%|\$\{\w+\})\\/.test(raw) ||
    /^(?:[A-Z][A-Z\d-]+|\$\w+|\\)\\\$\{/.test(raw);
}

/**
 * Where the comment starts in an unquoted value with double quotes in it: at
 * the first ` #` outside a string. A quote after a digit is an inch mark.
 */
export function commentAfterStrings(line: string): number {
  const marks = /\\.|(?<!\d)"|(?<=[ \t\xa0\ufeff])#/g;
  for (let mark; (mark = marks.exec(line));) {
    if (mark[0] === "#") return mark.index;
    if (mark[0] !== '"') continue;
    const rest = /\\.|"/g;
    rest.lastIndex = marks.lastIndex;
    let close;
    do close = rest.exec(line); while (close && close[0] !== '"');
    if (close && !/\w/.test(line.charAt(rest.lastIndex))) {
      marks.lastIndex = rest.lastIndex;
    }
  }
  return line.length;
}

/** What to say of a line that git has left in a file. */
export function conflictIn(line: string): string | undefined {
  if (!/^([<=>|])\1{6}(?: |$)/.test(line)) return;
  return "this line marks a merge conflict; keep one side, and remove the marks";
}

/** Why a line was skipped. It names a rule, and nothing of the line. */
export function whySkipped(line: string, dialect: Dialect): string {
  const key = /^(?:export\s+)?([^=#]*[^=#\s])\s*=/.exec(line.slice(0, 200))
    ?.[1];
  const why = key && !isKey(key, dialect)
    ? `was skipped, since ${keyRule(dialect)}; rename the key`
    : dialect.words
    ? "is more than an assignment, or has an open quote, so it was skipped; quote the value"
    : "is not KEY=value, so it was skipped; correct it";
  return conflictIn(line) ?? `this line ${why}, or start it with "#"`;
}
