// Values to text that the scanner reads back unchanged.

import { SourceText } from "./diagnostics.ts";
import {
  type Dialect,
  dialectOf,
  isKey,
  keyRule,
  type Quote,
} from "./dialect.ts";
import { isInert, misleadsCompose, readByNode } from "./others.ts";
import { expansion } from "./references.ts";
import { assignmentsOf, Scanner } from "./scanner.ts";

/**
 * A value that can be written. `null` and `undefined` are written as empty.
 *
 * @example
 * ```ts
 * import { stringify, type Value } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const port: Value = 80;
 * assert.equal(stringify({ PORT: port }), "PORT=80");
 * ```
 */
export type Value = string | number | bigint | boolean | null | undefined;

/** Returns the entries of a plain object; a `Map` would look empty, so it is refused. */
export function entriesOf(values: unknown): [string, unknown][] {
  if (typeof values !== "object" || !values || Symbol.iterator in values) {
    throw new TypeError("Cannot write values: pass them as a plain object");
  }
  return Object.entries(values);
}

/** Returns the text of a value, once it and its key are known to be writable. */
export function writableText(
  key: string,
  value: unknown,
  dialect: Dialect,
): string {
  if (!isKey(key, dialect)) throw unwritable(key, keyRule(dialect));
  if (value === null || value === undefined) return "";
  if (!["string", "number", "bigint", "boolean"].includes(typeof value)) {
    throw unwritable(
      key,
      `its value is of type ${typeof value}; pass a string`,
    );
  }
  const text = String(value);
  if (text.includes("\0")) {
    throw unwritable(key, "its value holds a NUL; encode it, as base64 say");
  }
  return text;
}

export function unwritable(key: string, why: string): TypeError {
  // A "key" that holds "=" is likely a whole assignment, secret and all.
  const name = JSON.stringify(key.replace(/=.+/s, "=..."));
  return new TypeError(`Cannot write ${name}: ${why}`);
}

/** Ways to write one value, quotes included, the best first. */
export type Forms = [string, ...string[]];

/** Returns the best form that holds a text. */
export function quote(key: string, text: string, dialect: Dialect): string {
  if (!/\W/.test(text)) return text;
  return /['\n\r]/.test(text) ? formsOf(key, text, dialect)[0] : `'${text}'`;
}

/** What is special to us, to another loader, or to a shell that sources the file. */
const NEEDS_QUOTES = /[\s\p{Cc}'"`“‘$#\\;&|<>()~]/u;

/** How good a form is, the best first. */
const RANKS = [
  // 'a$b': a shell runs nothing, and dotenv, Node and Docker Compose read it as we do.
  "portable",
  // 'C:\dir\': Compose takes the last quote for escaped.
  "misleads Compose",
  // "it's \$5": dotenv and Node keep the backslash.
  "ours alone",
  // "C:\new", with a line break: we read it back, but warn that it looks like a path.
  "warns",
  // "it's $(id)", in the std dialect, which has no escape for "$" or "`".
  "unsafe to source",
] as const;

type Rank = typeof RANKS[number];

/** Returns every form that holds a text, by rank. Within a rank, the given `style` comes first. */
export function formsOf(
  key: string,
  text: string,
  dialect: Dialect,
  style?: Quote,
  eol = "\n",
): Forms {
  const ranked = [...candidatesFor(text, dialect, style, eol)]
    .map((form) => ({ form, rank: rankOf(form, text, dialect) }));
  const [best, ...others] = RANKS.flatMap((rank) =>
    ranked.filter((each) => each.rank === rank).map(({ form }) => form)
  );
  if (best !== undefined) return [best, ...others];
  throw unwritable(
    key,
    "no quotes that are safe in a shell hold its value in this dialect; use the default dialect, or encode it",
  );
}

/** Returns the forms that are worth trying, in order of preference. Backticks never are. */
function candidatesFor(
  text: string,
  dialect: Dialect,
  style: Quote | undefined,
  eol: string,
): Set<string> {
  const onLines = text.replaceAll("\n", eol);
  const fullyEscaped = doubleQuote(text, dialect);
  const onlyBreaksEscaped = `"${text.replace(/[\n\r]/g, escape)}"`;
  const forms = new Set<string>();
  if (style === '"') forms.add(fullyEscaped).add(onlyBreaksEscaped);
  else if (style !== "'") {
    const isPlain = style === "" ? !NEEDS_QUOTES.test(text) : !/\W/.test(text);
    if (isPlain) forms.add(text);
    if (/[\n\r]/.test(text)) forms.add(fullyEscaped);
  }
  forms.add(`'${onLines}'`).add(fullyEscaped).add(onlyBreaksEscaped).add(
    `"${onLines}"`,
  );
  if (text.includes("'")) forms.add(text);
  if (dialect.words) forms.add(shellQuote(text));
  return forms;
}

/** Ranks one way to write a text, or returns `undefined` if it must not be used. */
function rankOf(
  form: string,
  text: string,
  dialect: Dialect,
): Rank | undefined {
  const reading = read(form, dialect);
  if (reading?.value !== text) return;
  const isLastResort = () => form === doubleQuote(text, dialect);
  if (!isInert(form)) {
    return dialect.literalDoubleQuotes && isLastResort()
      ? "unsafe to source"
      : undefined;
  }
  if (reading.warns) return isLastResort() ? "warns" : undefined;
  if (!isPortable(form, text)) return "ours alone";
  return misleadsCompose(form) ? "misleads Compose" : "portable";
}

function isPortable(form: string, text: string): boolean {
  return readByNode(form) === text &&
    read(form, dialectOf({ dialect: "dotenv" }))?.value === text;
}

/** Returns the value of a form, if it is all of one line and refers to nothing. */
function read(
  form: string,
  dialect: Dialect,
): { value: string; warns: boolean } | undefined {
  let warns = false;
  const source = new SourceText(`A=${form}`, undefined, {
    onWarning: () => warns = true,
  });
  const line = new Scanner(source, dialect);
  line.next();
  const isWhole = line.kind === "assignment" && !line.stray &&
    line.valueEnd === source.text.length;
  if (!isWhole) return;
  if (line.mayRefer()) {
    const { raw, quote } = line;
    const steps = expansion(
      { key: "A", raw, quote, source, offset: 0 },
      dialect,
    );
    if (!steps.next().done) return;
  }
  return { value: line.literal(), warns };
}

/** Puts a text in double quotes, with every escape that the dialect has. */
function doubleQuote(text: string, { escapes, words }: Dialect): string {
  const canEscape = (character: string) =>
    words ? !"\n\r".includes(character) : escape(character)[1]! in escapes;
  const body = text.replace(
    /[\\"\n\r$`]/g,
    (each) => canEscape(each) ? escape(each) : each,
  );
  return `"${body}"`;
}

/** A start, an end or a character that an unquoted value would not keep. */
const NOT_AS_BARE = /^[\s'"`“‘]|\s$|[#\n\r]/;

/**
 * Returns a form that keeps the references in an unquoted text, bare if `bare` asks
 * for that and it can be. There is none if quotes would turn them off.
 */
export function quoteTemplate(
  key: string,
  text: string,
  dialect: Dialect,
  { bare }: { bare: boolean },
): string | undefined {
  if (!dialect.expand || !text.includes("$")) return quote(key, text, dialect);
  const canBeBare = !NOT_AS_BARE.test(text);
  if (dialect.literalDoubleQuotes) {
    const [line] = assignmentsOf(new SourceText(`A=${text}`), dialect);
    return line?.raw === text ? text : undefined;
  }
  if (bare && canBeBare && !dialect.words) return text;
  // In a shell, `${A:=x}` would also assign, which it did not as a template.
  if (dialect.words) text = text.replace(/(?<!\\)(\$\{\w+:?)=/g, "$1-");
  const special = dialect.words ? /\\(?!\$)|["`]/g : /\\(?!\$)|["`\n\r]/g;
  return `"${text.replace(special, escape)}"`;
}

/** Quotes a text as one word, in which nothing is special to a shell. */
export function shellQuote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

export function escape(character: string): string {
  if (character === "\n") return "\\n";
  return character === "\r" ? "\\r" : `\\${character}`;
}

/** Returns a word of a command line, in quotes only if it needs them. */
export function shellWord(text: string): string {
  return /^[\w/.:=@-]+$/.test(text) ? text : shellQuote(text);
}
