// When a backslash in a value is worth a warning. A false alarm is a fault too,
// so each test asks for more than one sign.

import { type Dialect, type Quote, unescape } from "./dialect.ts";
import { type Doubt, DOUBTS } from "./doubts.ts";

/** What is doubtful about a value that has a backslash. */
export function backslashDoubt(
  raw: string,
  quote: Quote,
  dialect: Dialect,
): Doubt | undefined {
  if (quote === '"') {
    return mayBePath(raw) && isPathWithEscape(raw, dialect)
      ? DOUBTS.path
      : undefined;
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

/** `one \` */
const ENDS_AS_CONTINUED = /[ \t]\\$/;
/** `^a\ b+`, or an escape that no shell user would type, as in `\d\ x` */
const LIKE_A_PATTERN = /[\^*+[]|\\[^ ()&']/;

/** A quick test, so that lines of text with only `\n` in them meet no pattern. */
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

// In the text that these patterns meet, a NUL stands for each doubled backslash.

/** `C:\new` */
const DRIVE = /^[A-Za-z]:\\[^\\]/;
/** `\\server\share` */
const SHARE = /^\0(?:[\w.-]{2,}|[.?])\\(?:[^nr$]|[nr]\w\w|\$\{\w\w)/;
/** `\\${HOST}\share` */
const SHARE_BY_REFERENCE = /^\0\$\{\w+\}\\/;
/** The `\ap` of `logs\today\app`, which is no escape in any language. */
const KEPT_BACKSLASH = /\\(?![nrt$]|u[\da-f]{4}|x[\da-f]{2})[\w.]{2}/i;
/** The `\to` of the same. */
const ESCAPE_IN_NAME = /\\(?:[nrt][\w.]|\$[{\w])/;
/** `.\tmp`, `~\notes`, `%APPDATA%\npm` */
const RELATIVE = /^(?:\.\.?|~|%[\w()]+%)\\(?:t|[nr]\w\w|\$\{\w\w)/;
/** `CORP\tom` */
const ACCOUNT = /^[A-Z][A-Z\d-]+\\(?:t[a-z]|r[a-z]{2})[\w.-]*$/;
/** `logs\today.txt` */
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

/** `${HOME}\rest` */
const REFERENCE_FIRST = /^\$\{?(\w+)(?::?-[^}]*)?\}?\\([^ ]*)$/;
/** `temp`, `node`, `npm`, `nginx`, `${DIR}` */
const LIKELY_FOLDER = /^(?:[rt]\w|n(?:[aeiou]|[pv]m|ginx)|\$\{)/;
const NAMES_A_FOLDER = /HOME|DIR|PATH|ROOT|APPDATA|PROFILE|TE?MP|FOLDER/i;

/** After `${NAME}`, a line break is often meant, unless it makes a folder's name. */
function isPathBelowReference(text: string): boolean {
  const [, name, rest] = REFERENCE_FIRST.exec(text) ?? [];
  if (!name || !rest) return false;
  return LIKELY_FOLDER.test(rest) ||
    (/^n\w/.test(rest) && NAMES_A_FOLDER.test(name));
}

/** `\${USER}`, which reads as an escaped `$` */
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
