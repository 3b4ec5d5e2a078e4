// The switches that tell the dialects apart, and what a backslash means in each.

import type { DialectName } from "./options.ts";

/** How a text is read: a dialect's switches, and the `expand` option. */
export interface Dialect {
  /** Whether values may hold references. */
  expand: boolean;
  /** Whether a line is a shell's words, which shell.ts turns into quoted values. */
  words: boolean;
  /** Whether a command in a shell's words is kept as one, and not as text. */
  commands: boolean;
  /** Whether a key must be a name: no dot, no dash, no leading digit. */
  keysAreNames: boolean;
  /** Whether `KEY: value` is an assignment. */
  colons: boolean;
  /** Whether `declare -x KEY=value` is an assignment. */
  declare: boolean;
  /** Whether backticks are quotes. */
  backticks: boolean;
  /** Whether any `#` in an unquoted value starts a comment. */
  anyHashIsComment: boolean;
  /** Which quote closes a value. The scanner has a method for each rule. */
  closing: "next" | "first" | "last";
  /** What each character means after a backslash, in double quotes. */
  escapes: Record<string, string>;
  /** Whether double quotes hold no references, until something refers to them. */
  literalDoubleQuotes: boolean;
  /** Whether `$NAME:-word` works without braces, and `:-` takes empty for set. */
  bareDefaults: boolean;
  /**
   * The assignment that a reference sees: the `final` one, unless the name is
   * assigned both above and below; the `last` in any case; or the one `above`.
   */
  sees: "final" | "last" | "above";
  /** Whether `load` returns the files' values even where the environment has one. */
  filesWin: boolean;
  /** Gives the cure for an unset name, where the usual one would not help. A load may add this. */
  cureOfUnset?: ((name: string) => string | undefined) | undefined;
}

const COMMON_ESCAPES = {
  n: "\n",
  r: "\r",
  t: "\t",
  '"': '"',
  "'": "'",
  "\\": "\\",
};

const OWN: Dialect = {
  expand: true,
  words: false,
  commands: false,
  keysAreNames: false,
  colons: true,
  declare: true,
  backticks: true,
  anyHashIsComment: false,
  closing: "next",
  escapes: { ...COMMON_ESCAPES, $: "$", "`": "`" },
  literalDoubleQuotes: false,
  bareDefaults: false,
  sees: "final",
  filesWin: false,
};

const DIFFERENCES: Record<DialectName, Partial<Dialect>> = {
  std: {
    keysAreNames: true,
    colons: false,
    declare: false,
    backticks: false,
    anyHashIsComment: true,
    closing: "first",
    escapes: COMMON_ESCAPES,
    literalDoubleQuotes: true,
    bareDefaults: true,
    sees: "last",
    filesWin: true,
  },
  dotenv: {
    expand: false,
    declare: false,
    anyHashIsComment: true,
    closing: "last",
    escapes: { n: "\n", r: "\r" },
  },
  shell: {
    words: true,
    keysAreNames: true,
    escapes: { '"': '"', "\\": "\\", $: "$", "}": "}" },
    sees: "above",
  },
};

export function dialectOf({ dialect, expand = true, commands = false }: {
  dialect?: DialectName | undefined;
  expand?: boolean | undefined;
  commands?: boolean | undefined;
}): Dialect {
  if (!dialect && expand) return OWN;
  return { ...OWN, expand, commands, ...dialect && DIFFERENCES[dialect] };
}

export const KEY = /^[\w.-]+$/;

/** A name that a reference or a shell can use. */
export const NAME = /^[A-Za-z_]\w*$/;

export function keyRule({ keysAreNames }: Dialect): string {
  return keysAreNames
    ? 'a key may hold only ASCII letters, digits and "_", and no digit first'
    : 'a key may hold only ASCII letters, digits, "_", "." and "-"';
}

export function isKey(key: string, { keysAreNames }: Dialect): boolean {
  return (keysAreNames ? NAME : KEY).test(key);
}

/** What an encrypted value starts with. */
export const ENCRYPTED = "encrypted:";

/** What a value starts with that sops has encrypted. We cannot decrypt those. */
export const SOPS = "ENC[AES256_GCM,data:";

export function isEncrypted({ raw }: { raw: string }): boolean {
  return raw.startsWith(ENCRYPTED);
}

/**
 * Returns an encrypted line, as if its text had been typed: literal in single
 * quotes, and otherwise unquoted.
 */
export function asDecrypted<T extends { quote: Quote }>(
  line: T,
  raw: string,
  { expand }: Dialect,
): T & { raw: string; concealed: true } {
  const quote = line.quote === "'" || !expand ? "'" : "";
  return { ...line, raw, quote, concealed: true };
}

/** In an example file, the comment after a key that may be left out. */
export const OPTIONAL = /^#\s*optional\b/i;

/** The quote around a value, or `""` for none. */
export type Quote = "" | '"' | "'" | "`";

export function allowsReferences(quote: Quote, dialect: Dialect): boolean {
  return dialect.expand &&
    (quote === "" || (quote === '"' && !dialect.literalDoubleQuotes));
}

/** Whether an odd number of backslashes stands before `offset`. */
export function isEscaped(text: string, offset: number): boolean {
  let start = offset;
  while (start > 0 && text.charCodeAt(start - 1) === 0x5c) start--;
  return (offset - start) % 2 === 1;
}

/** Decodes the escapes in raw text that holds no reference. */
export function unescape(raw: string, quote: Quote, dialect: Dialect): string {
  const { escapes, expand } = dialect;
  if (quote !== '"') {
    return quote === "" && expand && escapes.$
      ? raw.replaceAll("\\$", "$")
      : raw;
  }
  let text = "";
  let from = 0;
  for (let at = raw.indexOf("\\"); at >= 0; at = raw.indexOf("\\", at + 1)) {
    const meaning = escapes[raw.charAt(at + 1)];
    if (meaning === undefined) continue;
    text += raw.slice(from, at) + meaning;
    from = at + 2;
    // The character that was escaped starts no escape itself.
    at++;
  }
  return text + raw.slice(from);
}
