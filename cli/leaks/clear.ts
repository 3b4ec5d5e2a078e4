// What a file shows in the clear.

import { Environment } from "../../host/environment.ts";
import { encodingOf } from "../../syntax/decode.ts";
import { SourceText } from "../../syntax/diagnostics.ts";
import {
  allowsReferences,
  type Dialect,
  dialectOf,
  ENCRYPTED,
  unescape,
} from "../../syntax/dialect.ts";
import { PUBLIC_KEY } from "../../syntax/names.ts";
import { type Reference, tryExpand } from "../../syntax/references.ts";
import { assignmentsOf, type Line, linesOf } from "../../syntax/scanner.ts";
import { membersOf } from "./rule.ts";

export const PLAIN_VALUE =
  'is in the clear among encrypted values; run "dotenv encrypt", or mark it "# @public"';

const UTF8 = new TextDecoder();

/** Decodes a file's bytes and replaces the bad ones, which must not hide the rest. */
export function decodeLoosely(bytes: Uint8Array = new Uint8Array()): string {
  const encoding = encodingOf(bytes);
  return (encoding === "utf-8" ? UTF8 : new TextDecoder(encoding)).decode(
    bytes,
  );
}

/**
 * Returns what a line gives away of its value. A reference, a command or a
 * ciphertext gives nothing. `known` has the keys of its file, each with the text to
 * use.
 */
export function clearTextOf(
  { key, raw, quote }: Line,
  dialect: Dialect,
  known: Map<string, string> = new Map(),
): string {
  if (raw.startsWith(ENCRYPTED) || key.startsWith(PUBLIC_KEY)) return "";
  if (!allowsReferences(quote, dialect)) return unescape(raw, quote, dialect);
  if (/^\$\(.*\)$/s.test(raw)) return "";
  const template = { key, raw, quote, source: new SourceText(""), offset: 0 };
  const lookup = (name: string, { braced }: Reference): string | undefined => {
    if (known.get(name)) return known.get(name);
    // Unset, so that the word of `${NAME-word}` shows.
    if (braced) return;
    return known.has(name) || isVariable(name) ? "" : `$${name}`;
  };
  // A `${NAME:?}` must not hide the text around it.
  const withoutDemands = raw.replace(/(\$\{[\w.]+:?)\?/g, "$1+");
  return tryExpand({ ...template, raw: withoutDemands }, dialect, lookup) ?? "";
}

/** Maps each key of a file to "", so that in `clearTextOf` a reference to it gives nothing away. */
export function knownKeys(assignments: Line[]): Map<string, string> {
  return new Map(assignments.map(({ key }) => [key, ""]));
}

/** One word of a variable's name: AWS, S3, K8S or 2. */
const WORD = String.raw`(?:[A-Z]+(?:\d[A-Z]|\d*)|\d+)`;

/** Matches a variable's name: several words, or one that names a secret, as PGPASSWORD does. */
const VARIABLE_NAME = new RegExp(
  `^(?:${WORD}(?:_+${WORD}){1,99}|[A-Z]*(?:SECRET|TOKEN|PASSWORD|KEY))$`,
);

/**
 * Whether `$NAME` passes for a reference, as it does if it is plainly a name, or is
 * in capitals and set here. An unset `$NAME` loads as typed, so it may be a
 * password, as `$K9XQ2MZ7PLW4` is.
 */
export function isVariable(name: string): boolean {
  return VARIABLE_NAME.test(name) ||
    (name === name.toUpperCase() && new Environment().get(name) !== undefined);
}

/** Returns the assignments in comments. Each starts and ends where its comment does. */
export function commentedOut(source: SourceText, dialect: Dialect): Line[] {
  return [...linesOf(source, dialect)].flatMap(({ valueEnd, end }) => {
    const text = source.text.slice(valueEnd, end).replace(/^[\s#]+/, "");
    return plainAssignmentsIn(text, dialect)
      .map((line) => ({ ...line, start: valueEnd, end }));
  });
}

function plainAssignmentsIn(text: string, dialect: Dialect): Line[] {
  // With a colon, it is prose.
  if (!/^(?:export +)?[\w.-]+ *=/.test(text)) return [];
  return assignmentsOf(new SourceText(text), dialect);
}

/** Lists the assignments and the members of JSON on lines that are skipped. Each starts and ends where its line does. */
export function skippedPairs(source: SourceText, dialect: Dialect): Line[] {
  const skipped = [...linesOf(source, dialect)]
    .filter(({ kind }) => kind === "invalid");
  return skipped.flatMap((line) => {
    const { start, end } = line;
    const text = source.text.slice(start, end);
    // Our own dialect takes the most keys.
    const assignments = plainAssignmentsIn(text, dialectOf({}))
      .map((pair) => ({ ...pair, start, end }));
    const members = membersOf(text)
      .map(([key, raw]): Line => ({ ...line, key, raw, quote: "'" }));
    return [...assignments, ...members];
  });
}
