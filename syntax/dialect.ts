// The switches that tell the dialects apart, and what a backslash means in each.

/** How a text is read: a dialect's switches, and the `expand` option. */
export interface Dialect {
  /** Values may hold references. */
  expand: boolean;
  /** Any `#` in an unquoted value starts a comment. */
  anyHashIsComment: boolean;
  /** Double-quoted values have no references. */
  literalDoubleQuotes: boolean;
  /** `\$` keeps its backslash. */
  keepsDollarEscape: boolean;
  /** A line break just inside either quote is dropped. */
  trimsQuotedBreaks: boolean;
  /** `$NAME:-word` works without braces. */
  bareDefaults: boolean;
  /** A key must be a name: no dot, no dash, no leading digit. */
  keysAreNames: boolean;
  /** `load` returns the files' values even where the environment has one. */
  filesWin: boolean;
}

export function dialectOf(
  options: { dialect?: "std" | undefined; expand?: boolean | undefined },
): Dialect {
  const std = options.dialect === "std";
  return {
    expand: options.expand !== false,
    anyHashIsComment: std,
    literalDoubleQuotes: std,
    keepsDollarEscape: std,
    trimsQuotedBreaks: std,
    bareDefaults: std,
    keysAreNames: std,
    filesWin: std,
  };
}

/** What an encrypted value starts with. */
export const ENCRYPTED = "encrypted:";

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
  if (quote === '"') return unescapeDouble(raw, dialect);
  if (quote !== "" || !dialect.expand || dialect.keepsDollarEscape) return raw;
  return raw.includes("\\$") ? raw.replaceAll("\\$", "$") : raw;
}

function unescapeDouble(raw: string, dialect: Dialect): string {
  let text = "";
  let from = 0;
  for (let at = raw.indexOf("\\"); at >= 0; at = raw.indexOf("\\", at + 2)) {
    const meaning = meaningOf(raw[at + 1], dialect);
    if (meaning === undefined) continue;
    text += raw.slice(from, at) + meaning;
    from = at + 2;
  }
  return text + raw.slice(from);
}

function meaningOf(
  escaped: string | undefined,
  dialect: Dialect,
): string | undefined {
  switch (escaped) {
    case "n":
      return "\n";
    case "r":
      return "\r";
    case "t":
      return "\t";
    case '"':
    case "'":
    case "\\":
      return escaped;
    case "$":
      return dialect.keepsDollarEscape ? undefined : escaped;
  }
}
