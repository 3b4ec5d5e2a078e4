// One assignment, written for the default dialect.

import { findQuote } from "../../syntax/closing.ts";
import { SourceText } from "../../syntax/diagnostics.ts";
import {
  allowsReferences,
  type Dialect,
  dialectOf,
  isEncrypted,
} from "../../syntax/dialect.ts";
import { quote } from "../../syntax/quote.ts";
import { assignmentsOf, type Line } from "../../syntax/scanner.ts";
import { disagreements } from "../check/other_loaders.ts";
import { type Lookup, readingOf } from "../dialects/readings.ts";
import { type Names, translate } from "./template.ts";

export const OWN = dialectOf({});

export interface Job {
  source: SourceText;
  dialect: Dialect;
  names: Names;
  lookup: Lookup;
  /** Keys whose references mean something else in the default dialect, with their values. */
  spelledOut: Map<string, string>;
  /** The starts of the lines that have decorators. */
  decorated: Set<number>;
}

/** What `check` has found out about a line. */
export interface Review {
  /** Whether the line has a warning that only its author can settle. */
  doubtful: boolean;
  /** How many other loaders read it differently. */
  disagreeing: number;
}

/**
 * Writes an assignment for the default dialect: as it was typed, unless there
 * is a reason to change it.
 */
export function statementOf(
  line: Line,
  review: Review,
  job: Job,
  eol: string,
): string {
  const typed = job.source.text.slice(line.start, line.end);
  const need = needOf(line, typed, review, job);
  if (need === "none") return typed;
  const statement = rewritten(line, job, eol);
  return need === "must" || isBetter(statement, line, review, job)
    ? statement
    : typed;
}

// Deciding

/**
 * Decides whether a line needs rewriting. It `must` be rewritten to keep its
 * value, or to end a warning. It `may` be if other loaders read it differently.
 */
function needOf(
  line: Line,
  typed: string,
  review: Review,
  job: Job,
): "must" | "may" | "none" {
  if (!readsTheSame(line, typed, job)) return "must";
  if (review.doubtful || isEncrypted(line)) return "none";
  const lookup = (name: string) => job.names.mayBeSet(name) ? "" : undefined;
  if (readingOf(typed, OWN, lookup).warnings.length > 0) return "must";
  // With "commands", that would be a command, and no longer once it is quoted.
  const mayRun = allowsReferences(line.quote, job.dialect) &&
    line.raw.includes("$(");
  return mayRun || review.disagreeing === 0 ? "none" : "may";
}

/** Whether the default dialect reads the line, as it is typed, as its own dialect does. */
function readsTheSame(line: Line, typed: string, job: Job): boolean {
  const { dialect, names } = job;
  const setsOthers = Boolean(line.alsoSets?.length) ||
    (dialect.words && line.stray);
  if (setsOthers || spelledOutValue(line, job) !== undefined) return false;
  const [asOwn, ...more] = assignmentsOf(new SourceText(typed), OWN);
  if (asOwn?.key !== line.key || more.length > 0) return false;
  if (asOwn.stray && dialect !== OWN) return false;
  // The quotes of an encrypted value say whether its text holds references.
  const refersAlike = allowsReferences(line.quote, dialect) ===
    allowsReferences(asOwn.quote, OWN);
  if (isEncrypted(line) && !refersAlike) return false;
  return translate(asOwn, OWN, names).body ===
    translate(line, dialect, names).body;
}

/** Whether a change that is not needed would help other loaders. */
function isBetter(
  statement: string,
  line: Line,
  review: Review,
  job: Job,
): boolean {
  // They have their own rules for references, so only the key or a "#" can be mended.
  if (literalOf(line, job) === undefined) {
    return !hasUsualHead(line, job) || line.raw.includes("#");
  }
  const [first] = disagreements(new SourceText(statement), OWN, job.lookup);
  return (first?.loaders.length ?? 0) < review.disagreeing;
}

// Writing

function rewritten(line: Line, job: Job, eol: string): string {
  const own = headOf(line, job) + formOf(line, job, eol) + commentOf(line, job);
  // What a shell's `${B:=x}` sets gets a line of its own.
  const others = (line.alsoSets ?? []).map(({ key, raw }) => {
    const { body } = translate(
      { ...line, raw, quote: '"' },
      job.dialect,
      job.names,
    );
    return `${key}=${bareIfPlain(body)}`;
  });
  // Nothing may come between a key and the decorators above it.
  const lines = job.decorated.has(line.start)
    ? [own, ...others]
    : [...others, own];
  return lines.join(eol);
}

/** Whether what stands before the value is `KEY=` or `export KEY=`, with any blanks. */
function hasUsualHead(line: Line, { source, dialect }: Job): boolean {
  const head = source.text.slice(line.start, line.valueStart);
  return !dialect.words && /^(?:export\s+)?[\w.-]+\s*=\s*$/.test(head);
}

function headOf(line: Line, job: Job): string {
  const { text } = job.source;
  if (hasUsualHead(line, job)) return text.slice(line.start, line.valueStart);
  const isExported = /^(?:export|declare|typeset)\s+[^\s=:]/.test(
    text.slice(line.start, line.end),
  );
  return `${isExported ? "export " : ""}${line.key}=`;
}

function formOf(line: Line, job: Job, eol: string): string {
  const literal = literalOf(line, job);
  if (literal !== undefined) {
    return quote(line.key, literal, OWN).replaceAll("\n", eol);
  }
  const { body } = translate(line, job.dialect, job.names);
  const wasQuoted = job.source.text[line.valueStart] === '"';
  return wasQuoted ? `"${body}"` : bareIfPlain(body);
}

/** Returns the value, if it is to be written with no reference. */
function literalOf(line: Line, job: Job): string | undefined {
  return spelledOutValue(line, job) ??
    translate(line, job.dialect, job.names).literal;
}

function spelledOutValue(
  { key, raw }: Line,
  { spelledOut }: Job,
): string | undefined {
  return raw.includes("$") ? spelledOut.get(key) : undefined;
}

function bareIfPlain(body: string): string {
  return /^[\w${}:/.@,=+?%-]+$/.test(body) ? body : `"${body}"`;
}

/** Returns what follows the value, with any text that its dialect passed over. */
function commentOf(line: Line, { source: { text }, dialect }: Job): string {
  if (dialect.words && line.stray) return "";
  let rest = text.slice(line.valueEnd, line.end);
  if (line.stray && line.quote && dialect.closing === "first") {
    rest ||= text.slice(
      findQuote(text, line.quote, line.valueStart + 1) + 1,
      line.end,
    );
  }
  if (/^\s*(?:$|\s#)/.test(rest)) return rest;
  return rest.startsWith("#") ? ` ${rest}` : ` # ${rest.trimStart()}`;
}
