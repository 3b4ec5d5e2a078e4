// What to say of a line that can be read in two ways, or not at all.

import type { WarningCode } from "./codes.ts";
import { type Dialect, isKey, keyRule } from "./dialect.ts";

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

/** An escape, a quote that is no inch mark as in `27"`, or a `#` after a blank. */
const STRING_OR_COMMENT = /\\.|(?<!\d)"|(?<=[ \t\xa0\ufeff])#/g;

/** In an unquoted value such as `{"room":"desk #4"}`: the first ` #` outside a string. */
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

/** The offset after a string's closing quote, unless a word goes on there. */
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

/** `<<<<<<< ours`, `=======` and the like. */
const CONFLICT = /^([<=>|])\1{6}(?: |$)/;

/** Whatever stands before the first `=`, less any `export`. */
const WOULD_BE_KEY = /^(?:export\s+)?([^=#]*[^=#\s])\s*=/;

/** What to say of a line that git has left in a file. */
export function conflictIn(line: string): string | undefined {
  if (!CONFLICT.test(line)) return;
  return "this line marks a merge conflict; keep one side, and remove the marks";
}

/** Why a line was skipped. It names a rule, and nothing of the line. */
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
