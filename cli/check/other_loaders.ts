// Which lines other loaders read differently: by their dialect where they have
// one, and else by a model. tools/ holds both to the real loaders.

import { directiveOf } from "../../loader/layers.ts";
import type { SourceText } from "../../syntax/diagnostics.ts";
import { type Dialect, dialectOf, ENCRYPTED } from "../../syntax/dialect.ts";
import { envFileValue, nextQuote, readByNode } from "../../syntax/others.ts";
import { MAX_EXPANDED } from "../../syntax/references.ts";
import { type Line, linesOf } from "../../syntax/scanner.ts";
import type { Finding } from "./finding.ts";
import { type Lookup, type Reading, readingOf } from "../dialects/readings.ts";

const EVERYONE = "@std/dotenv, dotenv for Node and --env-file";

/** References that our `std` dialect can read, and the real one makes "undefined". */
const BEYOND_STD = /\$\{[\w.]+(?::?[+?=]|[-|])|(?<!\\)\$(?:\d|\$\w)/;

/** Yields each line, with the loaders that would give its key another value. */
export function* disagreements(
  source: SourceText,
  dialect: Dialect,
  lookup: Lookup,
): Generator<{ line: Line; loaders: string[] }> {
  const { text } = source;
  const byOffset = ({ assignments }: Reading) =>
    new Map(assignments.map(({ offset, value }) => [offset, value]));
  const stdReading = readingOf(text, dialectOf({ dialect: "std" }), lookup);
  const undefinedInStd = new Set(
    stdReading.warnings.filter(({ code }) => /dollar|reference/.test(code)).map(
      ({ line }) => line,
    ),
  );
  const std = byOffset(stdReading);
  const dotenv = byOffset(
    readingOf(text, dialectOf({ dialect: "dotenv" }), lookup),
  );
  const ours = byOffset(readingOf(text, dialect, lookup));
  const above = new Map<string, string | undefined>();

  for (const line of linesOf(source, dialect)) {
    if (line.kind !== "assignment") {
      yield { line, loaders: [] };
      continue;
    }
    const { start, key } = line;
    const head = text.slice(start, line.valueStart);
    const rest = text.slice(line.valueStart, line.end).replace(/\r\n?/g, "\n");
    const isSeenByEnvFile = /^(?:export\s+)?\S+\s*=/.test(head) &&
      text[start - 1] !== "\ufeff";
    const beyondStd = undefinedInStd.has(source.lineAt(start)) ||
      (!/^['"]/.test(rest) && BEYOND_STD.test(line.raw));
    const values = {
      "@std/dotenv": beyondStd ? null : std.get(start),
      "dotenv for Node": dotenv.get(start),
      "node --env-file": isSeenByEnvFile ? readByNode(rest) : null,
      "deno --env-file": isSeenByEnvFile
        ? readByDeno(line, rest, (name) => above.get(name) ?? lookup(name))
        : null,
    };
    const value = ours.get(start);
    above.set(key, value);
    const loaders = Object.entries(values)
      .filter(([, theirs]) => theirs !== value).map(([name]) => name);
    yield { line, loaders };
  }
}

function readByDeno(
  { quote, raw }: Line,
  rest: string,
  lookup: Lookup,
): string {
  const close = quote ? raw.length + 1 : nextQuote(rest);
  const text = envFileValue(rest, close);
  if (/^['`]/.test(rest) && close > 0) return text;
  let size = 0;
  return text.replace(/\\\$|\$\{([^}]*)\}?|\$(\w*)/g, (all, braced, bare) => {
    const value = all === "\\$" ? "$" : lookup(braced ?? bare) ?? "";
    return (size += value.length) > MAX_EXPANDED ? "" : value;
  });
}

export function* differences(
  source: SourceText,
  dialect: Dialect,
  lookup: Lookup,
): Generator<Finding> {
  const note = ({ start }: Line, message: string, key?: string): Finding => (
    { code: "reads-differently", message, ...source.placeAt(start, key) }
  );
  let encrypted = false;
  for (const { line, loaders } of disagreements(source, dialect, lookup)) {
    if (line.kind !== "assignment") {
      if (!directiveOf(source, line)) continue;
      yield note(line, `${EVERYONE} do not load the files on this line`);
    } else if (line.raw.startsWith(ENCRYPTED)) {
      // Once is enough for a file that is all encrypted.
      if (!encrypted) {
        yield note(line, `${EVERYONE} do not decrypt this file's values`);
      }
      encrypted = true;
    } else if (loaders.length > 0) {
      const colon = !source.text.slice(line.start, line.valueStart).includes(
        "=",
      );
      const what = `${line.key} is read differently by ${loaders.join(", ")} (${
        cause(line, colon)
      })`;
      yield note(line, what, line.key);
    }
  }
}

/**
 * Gives the likeliest reason why other loaders read a line differently, in
 * words that repeat nothing of the value.
 */
function cause({ raw, quote, stray }: Line, colon: boolean): string {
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
