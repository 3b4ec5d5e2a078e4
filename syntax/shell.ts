// A line as bash reads it. Each value comes out as double-quoted text would be
// typed, so that references, order and limits need no second implementation.

import { type Dialect, NAME, type Quote } from "./dialect.ts";
import { type Doubt, DOUBTS } from "./doubts.ts";

export interface Word {
  key: string;
  valueStart: number;
  valueEnd: number;
  quote: Quote;
  raw: string;
  doubt: Doubt | undefined;
  /** The keys that `${NAME:=word}` sets on the way, with their text. */
  alsoSets: [key: string, raw: string][];
}

export interface ShellLine {
  end: number;
  assignments: Word[];
  /** A key that stands alone, perhaps after `export`. */
  name: Word | undefined;
  /** It holds one assignment or one name, and no more. */
  simple: boolean;
}

export const MORE_THAN_ONE: Doubt = [
  "shell-syntax",
  "shares its line with something else, and no command on it was run; give each assignment a line of its own",
];
const NOT_RUN: Doubt = [
  "shell-syntax",
  'has a command, which was kept as typed; turn on "commands", or put the value in single quotes',
];
const NO_SHELL: Doubt = [
  "shell-syntax",
  'has a "$" or "~" that only a running shell can fill in; write out the value, in single quotes',
];

const GAP = /[ \t]*(?:\\\r?\n[ \t]*)*/y;
const OPERATOR = /&&|\|\||[;&|()]|[<>]+&?/y;
const DECLARATION =
  /(?:export|(?:declare|typeset)(?:[ \t]+-[gxr]+)+|readonly)[ \t]+/y;
const HEAD = /[A-Za-z_]\w*\+?=/y;

function match(sticky: RegExp, text: string, at: number): string {
  sticky.lastIndex = at;
  return sticky.exec(text)?.[0] ?? "";
}

/** A quote that is never closed takes the rest of the text, as in bash. */
export function readShellLine(
  text: string,
  at: number,
  dialect: Dialect,
): ShellLine {
  const line: ShellLine = {
    end: at,
    assignments: [],
    name: undefined,
    simple: true,
  };
  /** The assignments of this command, which count if it has no other word. */
  let pending: Word[] = [];
  let declared = false;
  let counts = true;
  for (let words = 0, first = true;;) {
    at += match(GAP, text, at).length;
    if (text[at] === "#") at += match(/[^\r\n]*/y, text, at).length;
    const operator = match(OPERATOR, text, at);
    const ended = at === text.length || "\r\n".includes(text[at]!);
    if (ended || operator) {
      if (counts && /^(?:|;|&&|\|\||[<>].*)$/.test(operator)) {
        line.assignments.push(...pending);
      }
      if (ended) {
        return { ...line, end: at, simple: line.simple && words === 1 };
      }
      counts = operator === ";" || (counts && operator === "&&");
      [pending, declared, first, line.simple] = [[], false, true, false];
      at += operator.length;
      continue;
    }
    const declaration = first ? match(DECLARATION, text, at) : "";
    declared ||= declaration !== "";
    first = false;
    const head = match(HEAD, text, at += declaration.length);
    const word = readWord(text, at + head.length, dialect);
    if (!word) {
      return { ...line, end: text.length, assignments: [], simple: false };
    }
    at = word.valueEnd;
    words++;
    if (head) pending.push(named(word, head, dialect));
    else {
      line.name = NAME.test(text.slice(word.valueStart, at)) ? word : undefined;
      counts &&= declared;
    }
  }
}

function named(word: Word, head: string, { expand }: Dialect): Word {
  const key = head.replace(/\+?=/, "");
  const alsoSets = word.alsoSets.filter(([name]) => name !== key);
  if (!head.endsWith("+=")) return { ...word, key, alsoSets };
  if (!expand) return { ...word, key, alsoSets, doubt: DOUBTS.shellQuoting };
  const raw = word.quote === "'" ? escaped(word.raw) : word.raw;
  return { ...word, key, alsoSets, quote: '"', raw: `\${${key}-}${raw}` };
}

function escaped(text: string): string {
  return text.replace(/[\\$"]/g, "\\$&");
}

const PLAIN = /[^\s;&|<>()\\"'`$~}]+|[^]/y;
const TILDE = /~[\w.-]*(?=[/:\s;]|$)/y;
const QUOTING = /\$?["']|\\(?![\r\n])/y;
const BACKTICKS = /`[^`\\]*(?:\\[^][^`\\]*)*`/y;
const DOLLAR = /\$(?:\{\w*(?::?[-+?=])?|[A-Za-z_]\w*|[\d@*#?$!('"-])?/y;

/** Nothing, if a quote or a bracket is left open. */
function readWord(
  text: string,
  from: number,
  dialect: Dialect,
): Word | undefined {
  const parts: string[] = [];
  /** Each open `"`, or `${` with its head, and the part at which it starts. */
  const open: [opener: string, part: number][] = [];
  const alsoSets: Word["alsoSets"] = [];
  let doubt: Doubt | undefined;
  let quotes = 0;
  const literal = (piece: string): void => {
    // "$A"b is not $Ab.
    if (/^\w/.test(piece) && /^\$\w+$/.test(parts.at(-1) ?? "")) {
      parts.push(`\${${parts.pop()!.slice(1)}}`);
    }
    const inBraces = open.length > quotes;
    if (piece) {
      parts.push(
        inBraces ? escaped(piece).replaceAll("}", "\\}") : escaped(piece),
      );
    }
  };
  const command = (typed: string, inner: string): void => {
    if (dialect.commands && !typed.startsWith("$((")) {
      return void parts.push(`$(${inner.replace(/[\\"]/g, "\\$&")})`);
    }
    doubt ??= typed.startsWith("$((") ? NO_SHELL : NOT_RUN;
    literal(typed);
  };

  let at = from;
  for (let piece; at < text.length; at += piece.length) {
    piece = text[at]!;
    const inside = open.at(-1)?.[0];
    if (!inside && " \t\r\n;&|<>()".includes(piece)) break;
    if (piece === "$") piece = match(DOLLAR, text, at);
    if (quotes > 0 && /^\$['"]$/.test(piece)) piece = "$";

    if (piece === "\\") {
      piece = match(/\\(?:\r?\n|[^])?/y, text, at);
      const kept = piece.length === 1 ||
        (quotes > 0 && !'$`"\\'.includes(piece[1]!) &&
          !(piece[1] === "}" && inside !== '"'));
      if (!piece.endsWith("\n")) literal(kept ? piece : piece[1]!);
    } else if (piece === '"' && inside === '"') {
      open.pop();
      quotes--;
    } else if (piece === '"' || piece === '$"') {
      open.push(['"', parts.length]);
      quotes++;
    } else if (piece === "'" && quotes === 0) {
      if (!(piece = match(/'[^']*'/y, text, at))) return;
      literal(piece.slice(1, -1));
    } else if (piece === "$'") {
      if (!(piece = match(/\$'[^'\\]*(?:\\[^][^'\\]*)*'/y, text, at))) return;
      literal(decodeDollarQuotes(piece.slice(2, -1)));
    } else if (piece === "`") {
      if (!(piece = match(BACKTICKS, text, at))) return;
      command(piece, piece.slice(1, -1).replace(/\\([`$\\])/g, "$1"));
    } else if (piece === "$(") {
      if (!(piece = text.slice(at, commandEnd(text, "", at) + 1))) return;
      command(piece, piece.slice(2, -1));
    } else if (piece.startsWith("${")) {
      open.push([piece, parts.push(piece) - 1]);
      // A name cannot be quoted, so keep what makes it malformed.
      if (/[\w{]$/.test(piece)) {
        literal(match(QUOTING, text, at + piece.length));
      }
    } else if (piece === "}" && inside && inside !== '"') {
      parts.push("}");
      const [head, start] = open.pop()!;
      if (
        /^..[A-Za-z_].*=$/.test(head) && open.length === quotes &&
        dialect.expand
      ) {
        alsoSets.push([head.replace(/\W/g, ""), parts.slice(start).join("")]);
      }
    } else if (/^\$[A-Za-z_]/.test(piece)) parts.push(piece);
    else if (piece.length === 2 && dialect.expand) {
      doubt ??= NO_SHELL;
      // A file is sourced with no arguments.
      if (!/[1-9@*]/.test(piece)) literal(piece);
    } else if (
      piece === "~" && quotes === 0 && dialect.expand &&
      match(TILDE, text, at) &&
      (at === from || text[at - 1] === ":" ||
        (inside && text.endsWith(inside, at)))
    ) {
      piece = match(TILDE, text, at);
      if (piece === "~") parts.push("${HOME}");
      else {
        doubt ??= NO_SHELL;
        literal(piece);
      }
    } else literal(piece = piece[0] === "$" ? piece : match(PLAIN, text, at));
  }
  if (open.length > 0) return;
  const typed = text.slice(from, at);
  if (/^(?:[A-Za-z]:|\.\.?|%\w+%|\\\\[\w.-]+)\\[\w$]/.test(typed)) {
    doubt ??= DOUBTS.path;
  }
  // Only single quotes keep the text of an encrypted value literal.
  const [quote, raw] = /^'[^']*'$/.test(typed)
    ? ["'", typed.slice(1, -1)] as const
    : ['"', parts.join("")] as const;
  return {
    key: "",
    valueStart: from,
    valueEnd: at,
    quote,
    raw,
    doubt,
    alsoSets,
  };
}

/** The text of `$'...'`. Bytes in a row are UTF-8, and a NUL ends it. */
function decodeDollarQuotes(typed: string): string {
  const escapes =
    /((?:\\x[\da-fA-F]{1,2}|\\[0-7]{1,3})+)|\\(?:u[\da-fA-F]{1,4}|U[\da-fA-F]{1,8}|c.|.)/gs;
  return typed.replace(escapes, (escape, bytes?: string) => {
    if (bytes) {
      const codes = bytes.split("\\").slice(1).map((each) =>
        each[0] === "x" ? parseInt(each.slice(1), 16) : parseInt(each, 8)
      );
      return new TextDecoder("utf-8", { ignoreBOM: true }).decode(
        Uint8Array.from(codes),
      );
    }
    if (escape.length === 2) {
      return "\x07\b\x1b\x1b\f\n\r\t\v\\'\"?"[
        "abeEfnrtv\\'\"?".indexOf(escape[1]!)
      ] ?? escape;
    }
    if (escape[1] === "c") {
      return String.fromCharCode(escape.charCodeAt(2) & 0x1f);
    }
    return String.fromCodePoint(
      Math.min(parseInt(escape.slice(2), 16), 0x10ffff),
    );
  }).split("\0", 1)[0]!;
}

/** The offset of the `)` that closes the `$(` at `dollar`, or -1. */
export function commandEnd(raw: string, quote: Quote, dollar: number): number {
  let depth = 0;
  /** The shell's quote that the cursor is in, where brackets are text. */
  let inside = "";
  for (let at = dollar + 1; at < raw.length; at++) {
    // In a double-quoted value, the shell's " and \ are written \" and \\.
    if (quote === '"' && /^\\["\\]/.test(raw.slice(at, at + 2))) at++;
    const character = raw[at];
    if (character === "\\" && inside !== "'") {
      at += quote === '"' && /^\\["\\]/.test(raw.slice(at + 1, at + 3)) ? 2 : 1;
    } else if (inside) inside = character === inside ? "" : inside;
    else if (character === "'" || character === '"') inside = character;
    else if (character === "(") depth++;
    else if (character === ")" && --depth === 0) return at;
  }
  return -1;
}
