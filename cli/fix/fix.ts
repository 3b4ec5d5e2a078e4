// A text with its quoting mended, whose values in the default dialect are those
// that it had in its own.

import { lineEndOf } from "../../edit/draft.ts";
import { directiveOf } from "../../loader/layers.ts";
import {
  type Diagnostic,
  DotenvError,
  SourceText,
} from "../../syntax/diagnostics.ts";
import type { Dialect } from "../../syntax/dialect.ts";
import { whySkipped } from "../../syntax/doubts.ts";
import { assignmentsOf } from "../../syntax/scanner.ts";
import type { Finding } from "../check/finding.ts";
import { disagreements } from "../check/other_loaders.ts";
import { type Lookup, marker, readingOf } from "../check/readings.ts";
import { questionOf } from "./questions.ts";
import { type Job, OWN, statementOf } from "./statement.ts";
import type { Names } from "./template.ts";

/** What lies outside the file. */
export interface Outside {
  /** Gives a marker for each name that is set here. */
  lookup: Lookup;
  /** Whether another file beside it sets the name. */
  isElsewhere(name: string): boolean;
}

export interface Fixed {
  text: string;
  /** With the code `fixed`, or else that of a warning that is left to the author. */
  findings: Finding[];
}

export function fix(
  source: SourceText,
  dialect: Dialect,
  outside: Outside,
): Fixed {
  const keys = new Map(
    assignmentsOf(source, dialect).reverse().map((
      { key, start },
    ) => [key, start]),
  );
  const names: Names = {
    isAssigned: (name, above) => (keys.get(name) ?? above) < above,
    mayBeSet: (name) =>
      keys.has(name) || name === name.toUpperCase() ||
      outside.isElsewhere(name) ||
      outside.lookup(name) !== undefined,
  };
  // The values must be the same here, and with everything set, empty or unset.
  const isOutside = (name: string) => !keys.has(name) && names.mayBeSet(name);
  const worlds: Lookup[] = [
    (name) => keys.has(name) ? undefined : outside.lookup(name),
    (name) => isOutside(name) ? marker(name) : undefined,
    (name) => isOutside(name) ? "" : undefined,
    () => undefined,
  ];
  const before = worlds.map((world) => valuesOf(source.text, dialect, world));
  const job = {
    source,
    dialect,
    names,
    lookup: outside.lookup,
    spelledOut: new Map(),
  };
  for (;;) {
    const fixed = rewritten(job);
    const differing = worlds.flatMap((world, i) => {
      const [old, now] = [before[i]!, valuesOf(fixed.text, OWN, world)];
      return [...old.keys(), ...now.keys()].filter((key) =>
        old.get(key) !== now.get(key) || old.has(key) !== now.has(key)
      );
    });
    if (differing.length === 0) return fixed;
    const constant = differing.filter((key) =>
      !job.spelledOut.has(key) &&
      before.every((values) =>
        values.get(key) !== undefined && values.get(key) === before[0]!.get(key)
      )
    );
    if (constant.length === 0 || dialect === OWN) {
      throw wouldChange(source, dialect, differing[0]!);
    }
    for (const key of constant) job.spelledOut.set(key, before[0]!.get(key)!);
  }
}

function valuesOf(
  text: string,
  dialect: Dialect,
  lookup: Lookup,
): Map<string, string | undefined> {
  const { assignments } = readingOf(text, dialect, lookup);
  return new Map(assignments.map(({ key, value }) => [key, value]));
}

function wouldChange(
  source: SourceText,
  dialect: Dialect,
  key: string,
): DotenvError {
  const line = assignmentsOf(source, dialect).findLast((each) =>
    each.key === key
  );
  const what =
    `${key} would get another value, so the file was left as it is; ` +
    "close any open quote, or write this value without references, and try again";
  return new DotenvError(
    "unwritable",
    what,
    line ? source.placeAt(line.start, key) : source,
  );
}

function rewritten(job: Job): Fixed {
  const { source, dialect, lookup } = job;
  const { text } = source;
  const eol = lineEndOf(text);
  // Node 20 has no Map.groupBy.
  const warnings = new Map<number, Diagnostic[]>();
  for (const warning of readingOf(text, dialect, lookup).warnings) {
    if (!warnings.has(warning.line)) warnings.set(warning.line, []);
    warnings.get(warning.line)!.push(warning);
  }
  const findings: Finding[] = [];
  let result = "";
  let done = 0;
  for (const [line, others] of disagreements(source, dialect, lookup)) {
    const place = source.placeAt(
      line.start,
      line.kind === "assignment" ? line.key : undefined,
    );
    const typed = text.slice(line.start, line.end);
    const commented = typed.replace(/^|\r\n?|\n/g, "$&# ");
    let next = typed;
    if (line.kind === "assignment") {
      const own = warnings.get(place.line) ?? [];
      const mayRefer = [...line.raw.matchAll(/\$(\w+)/g)].some(([, name]) =>
        name === line.key ||
        (job.names.mayBeSet(name!) &&
          !job.names.isAssigned(name!, text.length) &&
          lookup(name!) === undefined)
      );
      const questions = own.flatMap((warning) => {
        const question = questionOf(warning, line, mayRefer);
        return question
          ? { ...place, code: warning.code, message: `${line.key} ${question}` }
          : [];
      });
      findings.push(...questions);
      next = statementOf(
        line,
        { doubtful: questions.length > 0, disagreeing: others.length },
        job,
        eol,
      );
      // What else was on a shell's line is kept, as a comment.
      if (dialect.words && line.stray) {
        next = (done > line.start ? "" : commented) + eol + next;
      }
    } else if (
      (line.kind === "invalid" || line.kind === "name") &&
      !directiveOf(source, line)
    ) {
      findings.push({
        ...place,
        code: "invalid-line",
        message: whySkipped(typed, dialect),
      });
      if (assignmentsOf(new SourceText(typed), OWN).length > 0) {
        next = commented;
      }
    }
    if (next === typed) continue;
    const message = place.key
      ? `${place.key} is written anew, with the same value`
      : "this line becomes a comment";
    findings.push({ ...place, code: "fixed", message });
    result += text.slice(done, Math.max(done, line.start)) + next;
    done = line.end;
  }
  return { text: result + text.slice(done), findings };
}
