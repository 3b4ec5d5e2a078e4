// One assignment, written for the default dialect.

import { findQuote } from "../../syntax/closing.ts";
import { SourceText } from "../../syntax/diagnostics.ts";
import {
  allowsReferences,
  type Dialect,
  dialectOf,
  ENCRYPTED,
} from "../../syntax/dialect.ts";
import { quote } from "../../syntax/quote.ts";
import { assignmentsOf, type Line } from "../../syntax/scanner.ts";
import { disagreements } from "../check/other_loaders.ts";
import { type Lookup, readingOf } from "../check/readings.ts";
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

/**
 * An assignment in the default dialect. One that reads the same already is
 * changed only to end a warning or to have fewer loaders `disagreeing`, and not
 * at all if it is `doubtful`.
 */
export function statementOf(
  line: Line,
  { doubtful, disagreeing }: { doubtful: boolean; disagreeing: number },
  job: Job,
  eol: string,
): string {
  const { source: { text }, dialect, names } = job;
  const typed = text.slice(line.start, line.end);
  const spelled = line.raw.includes("$")
    ? job.spelledOut.get(line.key)
    : undefined;
  const { body, literal } = translate(line, dialect, names);
  const [asOwn, ...more] = assignmentsOf(new SourceText(typed), OWN);
  const encrypted = line.raw.startsWith(ENCRYPTED);
  const same = asOwn?.key === line.key && more.length === 0 &&
    spelled === undefined &&
    !line.alsoSets?.length && !(dialect.words && line.stray) &&
    (dialect === OWN || !asOwn.stray) &&
    translate(asOwn, OWN, names).body === body &&
    (!encrypted ||
      allowsReferences(line.quote, dialect) ===
        allowsReferences(asOwn.quote, OWN));
  // With "commands", that would be a command, and no longer once it is quoted.
  const mayRun = allowsReferences(line.quote, dialect) &&
    line.raw.includes("$(");
  const warns = () =>
    readingOf(typed, OWN, (name) => names.mayBeSet(name) ? "" : undefined)
      .warnings.length > 0;
  const must = !same || (!doubtful && !encrypted && warns());
  if (!must && (doubtful || encrypted || mayRun || disagreeing === 0)) {
    return typed;
  }

  const value = spelled ?? literal;
  const form = value === undefined
    ? templateForm(body, text[line.valueStart] !== '"')
    : quote(line.key, value, OWN).replaceAll("\n", eol);
  const head = /^(?:export|declare|typeset)\s+[^\s=:]/.test(typed)
    ? "export "
    : "";
  const assigned = (line.alsoSets ?? []).map(({ key, raw }) =>
    `${key}=${
      templateForm(
        translate({ ...line, raw, quote: '"' }, dialect, names).body,
        true,
      )
    }`
  );
  const old = text.slice(line.start, line.valueStart);
  const usual = !dialect.words && /^(?:export\s+)?[\w.-]+\s*=\s*$/.test(old);
  const own = (usual ? old : `${head}${line.key}=`) + form +
    commentOf(line, job);
  // Nothing may come between a key and the decorators above it.
  const statement =
    (job.decorated.has(line.start) ? [own, ...assigned] : [...assigned, own])
      .join(eol);
  if (must) return statement;
  const [[, others] = [line, []]] = disagreements(
    new SourceText(statement),
    OWN,
    job.lookup,
  );
  const mended = value === undefined
    ? !usual || line.raw.includes("#")
    : others.length < disagreeing;
  return mended ? statement : typed;
}

function templateForm(body: string, bare: boolean): string {
  return bare && /^[\w${}:/.@,=+?%-]+$/.test(body) ? body : `"${body}"`;
}

/** What follows the value, with any text that its dialect passed over. */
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
