// Lines that can be read in two ways, or not at all: how to tell, and what to say.

import { matchAt } from "./characters.ts";
import type { WarningCode } from "./codes.ts";
import {
  type Dialect,
  isKey,
  keyRule,
  type Quote,
  unescape,
} from "./dialect.ts";

/** A warning about a value. */
export interface Doubt {
  code: WarningCode;
  /** The message, which goes on from the key's name. */
  what: string;
}

const AS_SHELL = 'read the file with dialect: "shell"';

function hashReadAs(reading: string): Doubt {
  return {
    code: "ambiguous-hash",
    what:
      `has a "#" right after the "=", which was read as ${reading}; put a value in quotes, or a space before a comment`,
  };
}

export const DOUBTS = {
  hashAsValue: hashReadAs("the value"),
  hashAsComment: hashReadAs("a comment"),
  hashTouches: {
    code: "ambiguous-hash",
    what:
      'has a "#" that touches the value, and so was kept in it; put a space before a comment, or the value in single quotes',
  },
  hashInString: {
    code: "ambiguous-hash",
    what:
      'has a "#" between double quotes, which was kept although other loaders end the value there; put the value in single quotes',
  },
  smartQuote: {
    code: "smart-quote",
    what:
      "starts with a typographic quote, which was kept as part of the value; use straight quotes",
  },
  strayQuote: {
    code: "stray-quote",
    what:
      "has a quote that is not closed where the value ends, so its line was read alone; close it, or use another kind of quote around it",
  },
  separator: {
    code: "stray-quote",
    what:
      'has a ";" or "," after a closing quote, so the quote did not end the value; remove that character',
  },
  afterQuote: {
    code: "stray-quote",
    what:
      "has text after its closing quote, which this dialect drops; move the quote, or use another kind around it",
  },
  path: {
    code: "windows-path",
    what:
      "looks like a Windows path or account, but a backslash in it was read as an escape; put the value in single quotes, or if it has references, in double quotes with each backslash doubled",
  },
  continuation: {
    code: "continuation",
    what:
      `ends in a backslash, which was kept and does not continue the line; write it on one line, or ${AS_SHELL}`,
  },
  shellQuoting: {
    code: "shell-syntax",
    what:
      `has a shell's quoting, which was kept as typed; put the value in plain quotes, or ${AS_SHELL}`,
  },
  sharesLine: {
    code: "shell-syntax",
    what:
      "shares its line with something else, and no command on it was run; give each assignment a line of its own",
  },
  commandNotRun: {
    code: "shell-syntax",
    what:
      'has a command, which was kept as typed; turn on "commands", or put the value in single quotes',
  },
  needsShell: {
    code: "shell-syntax",
    what:
      'has a "$" or "~" that only a running shell can fill in; write out the value, in single quotes',
  },
} satisfies Record<string, Doubt>;

/**
 * Matches a `;` or `,` after a closing quote, with at most a comment after it.
 * Writing `"abc";` or `"abc",` is a habit from code.
 */
const SEPARATOR = /[ \t]*[;,][ \t]*(?:[#\r\n]|$)/y;

/** Returns what to say of a stray quote, whose next of a kind is at `close`. */
export function strayDoubt(text: string, close: number): Doubt {
  return matchAt(SEPARATOR, text, close + 1)
    ? DOUBTS.separator
    : DOUBTS.strayQuote;
}

/** An escape, a quote that is no inch mark as in `27"`, or a `#` after a blank. */
const STRING_OR_COMMENT = /\\.|(?<!\d)"|(?<=[ \t\xa0\ufeff])#/g;

/**
 * Finds the first `#` that follows a blank outside a string, or else the line's
 * length. It is for an unquoted value such as `{"room":"desk #4"}`.
 */
export function commentAfterStrings(line: string): number {
  const search = STRING_OR_COMMENT;
  search.lastIndex = 0;
  for (let found; (found = search.exec(line));) {
    if (found[0] === "#") return found.index;
    if (found[0] !== '"') continue;
    search.lastIndex = stringEnd(line, search.lastIndex) ?? search.lastIndex;
  }
  return line.length;
}

/** Returns the offset after a string's closing quote, unless a word goes on there. */
function stringEnd(line: string, from: number): number | undefined {
  const search = /\\.|"/g;
  search.lastIndex = from;
  for (let found; (found = search.exec(line));) {
    if (found[0] !== '"') continue;
    return /\w/.test(line.charAt(search.lastIndex))
      ? undefined
      : search.lastIndex;
  }
}

/** Matches the marks of a merge conflict: `<<<<<<< ours`, `=======` and the like. */
const CONFLICT = /^([<=>|])\1{6}(?: |$)/;

/** Whatever stands before the first `=`, less any `export`. */
const WOULD_BE_KEY = /^(?:export\s+)?([^=#]*[^=#\s])\s*=/;

/** Returns what to say of a line that git has left in a file. */
export function conflictIn(line: string): string | undefined {
  if (!CONFLICT.test(line)) return;
  return "this line marks a merge conflict; keep one side, and remove the marks";
}

/** Returns why a line was skipped. It names a rule, and nothing of the line. */
export function whySkipped(line: string, dialect: Dialect): string {
  const key = WOULD_BE_KEY.exec(line.slice(0, 200))?.[1];
  let why = "is not KEY=value, so it was skipped; correct it";
  if (key && !isKey(key, dialect)) {
    why = `was skipped, since ${keyRule(dialect)}; rename the key`;
  } else if (dialect.words) {
    why =
      "is more than an assignment, or has an open quote, so it was skipped; quote the value";
  }
  return conflictIn(line) ?? `this line ${why}, or start it with "#"`;
}

// Backslashes. A false alarm is a fault too, so each test asks for more than one sign.

/** Returns what is doubtful about a value that has a backslash. */
export function backslashDoubt(
  raw: string,
  quote: Quote,
  dialect: Dialect,
): Doubt | undefined {
  if (quote === '"') {
    return isPathWithEscape(raw, dialect) ? DOUBTS.path : undefined;
  }
  if (quote !== "") return;
  if (ENDS_AS_CONTINUED.test(raw)) return DOUBTS.continuation;
  if (raw.includes("\\ ") && !LIKE_A_PATTERN.test(raw)) {
    return DOUBTS.shellQuoting;
  }
  if (unescape(raw, quote, dialect) !== raw && isUnquotedPath(raw)) {
    return DOUBTS.path;
  }
}

/** Matches a value that ends as a shell's continued line does, such as `one \`. */
const ENDS_AS_CONTINUED = /[ \t]\\$/;
/**
 * Matches a sign of a regular expression: an operator, as in `^a\ b+`, or an
 * escape that no shell user would type, as in `\d\ x`.
 */
const LIKE_A_PATTERN = /[\^*+[]|\\[^ ()&']/;

/** Whether a text holds only what paths are made of, which rules out most patterns and prose. */
function hasPathCharacters(raw: string): boolean {
  return raw.length <= 1024 && !/[^\p{L}\p{N}\\/ _.:%$~{}()@&-]/u.test(raw);
}

// In the text that these patterns meet, a NUL stands for each doubled backslash.

/** Matches a path that starts with a drive, such as `C:\new`. */
const DRIVE = /^[A-Za-z]:\\[^\\]/;
/** Matches a path on a network share, such as `\\server\share`. */
const SHARE = /^\0(?:[\w.-]{2,}|[.?])\\(?:[^nr$]|[nr]\w\w|\$\{\w\w)/;
/** Matches a share whose server is a reference, such as `\\${HOST}\share`. */
const SHARE_BY_REFERENCE = /^\0\$\{\w+\}\\/;
/** Matches a backslash that is no escape in any language, such as the `\ap` of `logs\today\app`. */
const KEPT_BACKSLASH = /\\(?![nrt$]|u[\da-f]{4}|x[\da-f]{2})[\w.]{2}/i;
/** Matches an escape at the start of a name, such as the `\to` of `logs\today\app`. */
const ESCAPE_IN_NAME = /\\(?:[nrt][\w.]|\$[{\w])/;
/** Matches a relative path that goes on with an escape: `.\tmp`, `~\notes`, `%APPDATA%\npm`. */
const RELATIVE = /^(?:\.\.?|~|%[\w()]+%)\\(?:t|[nr]\w\w|\$\{\w\w)/;
/** Matches a Windows account whose backslash reads as an escape, such as `CORP\tom`. */
const ACCOUNT = /^[A-Z][A-Z\d-]+\\(?:t[a-z]|r[a-z]{2})[\w.-]*$/;
/** Matches a folder and a file with a `\t` between them, such as `logs\today.txt`. */
const FILE_IN_FOLDER = /^[\w.-]+\\t[\w-]*\.[a-z]{2,4}$/;

/**
 * Whether double-quoted text is a path with an escape in it. `stringify` has
 * written `\n`, `\r`, `\$` and `\\` for any text, so those alone need a start
 * that only a path has.
 */
function isPathWithEscape(raw: string, { escapes }: Dialect): boolean {
  const text = raw.replaceAll("\\\\", "\0");
  const escaped = Array.from(text.matchAll(/\\(.?)/gs), (match) => match[1]!)
    .filter((each) => "nrt$".includes(each) && each in escapes);
  if (DRIVE.test(raw) && escaped.some((each) => each !== "$")) return true;
  // A long path may start with `\\?`.
  if (!hasPathCharacters(raw.replace(/^\\\\\?/, ""))) return false;
  if (SHARE.test(text) || SHARE_BY_REFERENCE.test(text)) {
    return "\\" in escapes || escaped.length > 0;
  }
  if (escaped.length === 0) return false;
  // The pattern ignores case for hex digits, but `\N` is no escape.
  if (KEPT_BACKSLASH.test(text.replace(/\\[NRT]/g, "\\_"))) {
    return ESCAPE_IN_NAME.test(text);
  }
  return [RELATIVE, ACCOUNT, FILE_IN_FOLDER].some((form) => form.test(text)) ||
    isPathBelowReference(text);
}

/** Matches a reference, a backslash and the rest, as in `${HOME}\rest`. */
const REFERENCE_FIRST = /^\$\{?(\w+)(?::?-[^}]*)?\}?\\([^ ]*)$/;
/** Matches the start of a likely folder's name: `temp`, `node`, `npm`, `nginx`, `${DIR}`. */
const LIKELY_FOLDER = /^(?:[rt]\w|n(?:[aeiou]|[pv]m|ginx)|\$\{)/;
const NAMES_A_FOLDER = /HOME|DIR|PATH|ROOT|APPDATA|PROFILE|TE?MP|FOLDER/i;

/**
 * Whether a text is a path that starts with a reference. After `${NAME}`, a line
 * break is often meant, unless it makes a folder's name.
 */
function isPathBelowReference(text: string): boolean {
  const [, name, rest] = REFERENCE_FIRST.exec(text) ?? [];
  if (!name || !rest) return false;
  return LIKELY_FOLDER.test(rest) ||
    (/^n\w/.test(rest) && NAMES_A_FOLDER.test(name));
}

/** Matches a backslash before a reference, as in `\${USER}`, which reads as an escaped `$`. */
const BEFORE_REFERENCE = /\\\$[{A-Za-z_]/;
const SIGNS_OF_A_PATH = [
  // another folder: `data\in\${DAY}`
  /\\[\w.]{2}/,
  // a root: `C:\`, `.\`, `~\`, `%TEMP%\`, `${HOME}\`
  /^(?:[A-Za-z]:|\.\.?|~|%[\w()]+%|\$\{\w+\})\\/,
  // an account or a share: `CORP\${USER}`, `\\${HOST}`
  /^(?:[A-Z][A-Z\d-]+|\$\w+|\\)\\\$\{/,
];

/** Whether unquoted text is a path with a reference for one of its parts. */
function isUnquotedPath(raw: string): boolean {
  return BEFORE_REFERENCE.test(raw) && hasPathCharacters(raw) &&
    SIGNS_OF_A_PATH.some((sign) => sign.test(raw));
}
