// Which lines other loaders read differently. Each is modelled by what it would
// make of one assignment; tools/ holds the models to the real ones.

import { directiveOf } from "../../loader/layers.ts";
import type { Configuration } from "../../loader/pipeline.ts";
import { valueOf } from "../../loader/values.ts";
import { DotenvError, SourceText } from "../../syntax/diagnostics.ts";
import {
  allowsReferences,
  type Dialect,
  dialectOf,
  ENCRYPTED,
  unescape,
} from "../../syntax/dialect.ts";
import { expandWith, type Template } from "../../syntax/references.ts";
import { type Line, linesOf } from "../../syntax/scanner.ts";
import type { Finding } from "./finding.ts";

const EVERYONE = "@std/dotenv, dotenv for Node and --env-file";

type Lookup = (name: string) => string | undefined;

/** One assignment, as the models see it. */
interface Typed {
  line: Line;
  /** From the value's start to the end of its last line. */
  rest: string;
  /** It is `KEY: value`. */
  colon: boolean;
  lookup: Lookup;
}

/** Each gives the value, or nothing for a line that it skips. */
const MODELS: Record<string, (typed: Typed) => string | undefined> = {
  "dotenv for Node": ({ line, rest }) => {
    const text = inQuotes(rest, line.stray ? -1 : ourClose(line)) ??
      beforeHash(rest).trim().replace(/^(['"`])(.*)\1$/s, "$2");
    return rest.startsWith('"')
      ? text.replaceAll("\\n", "\n").replaceAll("\\r", "\r")
      : text;
  },
  "node --env-file": ({ rest, colon }) =>
    colon ? undefined : envFileValue(rest, nextQuote(rest)),
  "deno --env-file": ({ line, rest, colon, lookup }) => {
    if (colon) return;
    const close = line.quote ? ourClose(line) : nextQuote(rest);
    const text = envFileValue(rest, close);
    if (/^['`]/.test(rest) && close > 0) return text;
    return text.replace(
      /\\\$|\$\{([^}]*)\}?|\$(\w*)/g,
      (all, braced, bare) => all === "\\$" ? "$" : lookup(braced ?? bare) ?? "",
    );
  },
};

function beforeHash(text: string): string {
  return text.split("#", 1)[0]!;
}

function inQuotes(rest: string, close: number): string | undefined {
  return close > 0 ? rest.slice(1, close) : undefined;
}

/** Where in `rest` we close the value, or -1 if we read it as unquoted. */
function ourClose({ quote, raw }: Line): number {
  return quote ? raw.length + 1 : -1;
}

/** Where the quote that opens `rest` next comes, escaped or not, or -1. */
function nextQuote(rest: string): number {
  return /^['"`]/.test(rest) ? rest.indexOf(rest[0]!, 1) : -1;
}

function envFileValue(rest: string, close: number): string {
  const text = inQuotes(rest, close);
  if (text !== undefined) {
    return rest[0] === '"' ? text.replaceAll("\\n", "\n") : text;
  }
  const cut = beforeHash(rest);
  // Unlike us, they keep a no-break space.
  return /[\xa0\ufeff]/.test(cut.slice(cut.trimEnd().length))
    ? cut
    : cut.trimEnd();
}

/** A marker stands for each value, which may be large, and is never shown. */
export function lookupIn(config: Configuration): Lookup {
  return (name) =>
    /^[\w.]+$/.test(name)
      ? valueOf(config.values, name) && `\0${name}\0`
      : undefined;
}

/** A value with markers for its references; nothing if it is an error. */
export function sketch(
  template: Template,
  dialect: Dialect,
  lookup: Lookup,
): string | undefined {
  const { raw, quote } = template;
  if (!allowsReferences(quote, dialect)) return unescape(raw, quote, dialect);
  try {
    return expandWith(template, dialect, lookup);
  } catch (error) {
    if (!(error instanceof DotenvError)) throw error;
  }
}

/** The `std` dialect, less the things that it adds to the real one. */
function stdValue(
  typed: Typed,
  line: Line | undefined,
  source: SourceText,
): string | undefined {
  if (line?.kind !== "assignment" || typed.colon || line.quote === "`") return;
  if (line.quote === "" && /\$\{[\w.]+(?::?[+?]|[-|])/.test(line.raw)) return;
  let unset = false;
  const value = sketch(
    { ...line, source, offset: 0 },
    dialectOf({ dialect: "std" }),
    (name) => {
      const found = typed.lookup(name);
      unset ||= found === undefined;
      return found;
    },
  );
  // It writes "undefined" for a name that is not set and has no default.
  return unset && !line.raw.includes(":-") ? undefined : value;
}

export function* differences(
  loud: SourceText,
  config: Configuration,
): Generator<Finding> {
  const { text, path } = loud;
  const source = new SourceText(text, path);
  const note = ({ start }: Line, message: string, key?: string): Finding => (
    { code: "reads-differently", message, ...source.placeAt(start, key) }
  );
  const asStd = new Map<number, Line>();
  for (const line of linesOf(source, dialectOf({ dialect: "std" }))) {
    asStd.set(line.start, line);
  }

  const lookup = lookupIn(config);
  let encrypted = false;
  for (const line of linesOf(source, config.dialect)) {
    if (line.kind !== "assignment") {
      if (directiveOf(source, line)) {
        yield note(
          line,
          `${EVERYONE} do not load the files on this line`,
        );
      }
      continue;
    }
    if (line.raw.startsWith(ENCRYPTED)) {
      // Once is enough for a file that is all encrypted.
      if (!encrypted) {
        yield note(line, `${EVERYONE} do not decrypt this file's values`);
      }
      encrypted = true;
      continue;
    }
    const head = text.slice(line.start, line.valueStart);
    const rest = text.slice(line.valueStart, line.end).replace(/\r\n?/g, "\n");
    const typed = {
      line,
      rest,
      colon: !head.includes("="),
      lookup,
    };
    const ours = sketch(
      { ...line, source, offset: line.start },
      config.dialect,
      lookup,
    );
    const others = Object.keys(MODELS).filter((name) => {
      const marked = text[line.start - 1] === "\ufeff" &&
        name.endsWith("--env-file");
      return marked || MODELS[name]!(typed) !== ours;
    });
    if (stdValue(typed, asStd.get(line.start), source) !== ours) {
      others.unshift("@std/dotenv");
    }
    if (others.length === 0) continue;
    yield note(
      line,
      `${line.key} is read differently by ${others.join(", ")} (${
        cause(typed)
      })`,
      line.key,
    );
  }
}

/** The likeliest reason, in words that repeat nothing of the value. */
function cause({ line: { raw, quote, stray }, colon }: Typed): string {
  if (colon) return 'it has ":" for "="';
  if (stray) return "it has a stray quote";
  if (quote === "" && raw.includes("#")) return 'they end a value at any "#"';
  if (quote === "`") return "it is in backticks";
  if (quote !== "'" && raw.includes("$")) {
    return 'they have other rules for "$"';
  }
  if (quote === '"' && raw.includes("\\")) return "they have other escapes";
  return "they have other rules for keys, blanks or marks";
}
