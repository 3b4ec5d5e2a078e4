// A text with its quoting mended, whose values in the default dialect are those
// that it had in its own.

import { lineEndOf } from "../../edit/draft.ts";
import { Marks } from "../leaks/marks.ts";
import { isSkipped } from "../secrets/files.ts";
import {
  type Diagnostic,
  DotenvError,
  SourceText,
} from "../../syntax/diagnostics.ts";
import { type Dialect, isEncrypted } from "../../syntax/dialect.ts";
import { whySkipped } from "../../syntax/doubts.ts";
import { blockAboveDivider, outlineOf } from "../../syntax/outline.ts";
import { assignmentsOf, type Line } from "../../syntax/scanner.ts";
import type { Finding } from "../check/finding.ts";
import { disagreements } from "../check/other_loaders.ts";
import {
  type Lookup,
  readingOf,
  standIn,
  valuesOf,
  type ValueTable,
} from "../dialects/readings.ts";
import { questionOf } from "./questions.ts";
import { type Job, OWN, statementOf } from "./statement.ts";
import type { Names } from "./template.ts";

/** What lies outside the file. */
export interface Outside {
  /** Gives a stand-in for each name that is set here. */
  lookup: Lookup;
  /** Whether another file beside it sets the name. */
  isElsewhere(name: string): boolean;
  /** The text of an encrypted value, if its key is at hand. */
  decrypt?(ciphertext: string): string | undefined;
}

export interface Fixed {
  text: string;
  /**
   * What there is to say of the lines. Each finding has the code `fixed`, or
   * else that of a warning that is left to the author.
   */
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
  const environments: Lookup[] = [
    (name) => keys.has(name) ? undefined : outside.lookup(name),
    (name) => isOutside(name) ? standIn(name) : undefined,
    (name) => isOutside(name) ? "" : undefined,
    () => undefined,
  ];
  const before = environments.map((environment) =>
    valuesOf(source.text, dialect, environment)
  );
  const job = {
    source,
    dialect,
    names,
    lookup: outside.lookup,
    spelledOut: new Map(),
    decorated: decoratedLines(source, dialect),
  };
  for (;;) {
    const fixed = rewritten(job);
    const differing = environments.flatMap((environment, i) =>
      differingKeys(before[i]!, valuesOf(fixed.text, OWN, environment))
    );
    if (differing.length === 0) {
      checkMarks(source, dialect, fixed.text);
      if (dialect !== OWN) {
        checkEncrypted(source, dialect, fixed.text, environments, outside);
      }
      return fixed;
    }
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

/** Returns the starts of the lines that have decorators. */
function decoratedLines(source: SourceText, dialect: Dialect): Set<number> {
  const blocks = outlineOf(source, dialect);
  return new Set(blocks.flatMap(({ line, decorators }, index) => {
    const has = decorators.length > 0 || blockAboveDivider(blocks, index);
    return line && has ? [line.start] : [];
  }));
}

/** Throws if a key would gain or lose a `@public` or a `@sensitive` in the fixed text. */
function checkMarks(source: SourceText, dialect: Dialect, fixed: string): void {
  const before = new Marks([source], dialect);
  const after = new Marks([new SourceText(fixed)], OWN);
  for (const { key, start } of assignmentsOf(source, dialect)) {
    if (before.own.get(key) === after.own.get(key)) continue;
    const what =
      `${key} would gain or lose a decorator, so the file was left as it is; ` +
      "give the key a line of its own, directly below its decorators";
    throw source.error("unwritable", what, start, key);
  }
}

/**
 * Throws if the references in an encrypted value would change their meaning, or
 * cannot be seen for want of a key. They cannot be rewritten, so they must mean
 * the same as they are.
 */
function checkEncrypted(
  source: SourceText,
  dialect: Dialect,
  fixed: string,
  environments: Lookup[],
  outside: Outside,
): void {
  const lines = assignmentsOf(source, dialect).filter(isEncrypted);
  if (lines.length === 0) return;
  for (const { key, raw, quote, start } of lines) {
    const mayRefer = dialect.expand && quote !== "'";
    if (!mayRefer || outside.decrypt?.(raw) !== undefined) continue;
    const what =
      `${key} may hold references that only its private key can show, so the file was left as it is; ` +
      "run this where the key is at hand";
    throw source.error("unwritable", what, start, key);
  }
  const decrypt = (raw: string) => outside.decrypt?.(raw) ?? raw;
  for (const environment of environments) {
    const [key] = differingKeys(
      valuesOf(source.text, dialect, environment, decrypt),
      valuesOf(fixed, OWN, environment, decrypt),
    );
    if (key !== undefined) throw wouldChange(source, dialect, key);
  }
}

function differingKeys(a: ValueTable, b: ValueTable): string[] {
  return [...a.keys(), ...b.keys()].filter((key) =>
    a.get(key) !== b.get(key) || a.has(key) !== b.has(key)
  );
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

/** Returns the text with each line mended, and what there is to say of each. */
function rewritten(job: Job): Fixed {
  const { source, dialect, lookup } = job;
  const { text } = source;
  const eol = lineEndOf(text);
  const warnings = warningsByLine(job);
  const findings: Finding[] = [];
  let result = "";
  let done = 0;
  for (const { line, loaders } of disagreements(source, dialect, lookup)) {
    const key = line.kind === "assignment" ? line.key : undefined;
    const place = source.placeAt(line.start, key);
    const typed = text.slice(line.start, line.end);
    let mended = typed;
    if (line.kind === "assignment") {
      const questions = questionsOf(line, warnings.get(place.line) ?? [], job);
      for (const question of questions) {
        findings.push({ ...place, ...question });
      }
      const review = {
        doubtful: questions.length > 0,
        disagreeing: loaders.length,
      };
      mended = statementOf(line, review, job, eol);
      // What else was on a shell's line is kept, once, as a comment.
      if (dialect.words && line.stray) {
        mended = (done > line.start ? "" : asComment(typed)) + eol + mended;
      }
    } else if (isSkipped(line, source)) {
      const message = whySkipped(typed, dialect);
      findings.push({ ...place, code: "invalid-line", message });
      // It must not become an assignment in the default dialect.
      if (assignmentsOf(new SourceText(typed), OWN).length > 0) {
        // The empty line keeps its decorators from the key below.
        mended = asComment(typed) + (job.decorated.has(line.start) ? eol : "");
      }
    }
    if (mended === typed) continue;
    const message = key
      ? `${key} is written anew, with the same value`
      : "this line becomes a comment";
    findings.push({ ...place, code: "fixed", message });
    result += text.slice(done, Math.max(done, line.start)) + mended;
    done = line.end;
  }
  return { text: result + text.slice(done), findings };
}

function warningsByLine(
  { source, dialect, lookup }: Job,
): Map<number, Diagnostic[]> {
  // Node 20 has no Map.groupBy.
  const byLine = new Map<number, Diagnostic[]>();
  for (const warning of readingOf(source.text, dialect, lookup).warnings) {
    if (!byLine.has(warning.line)) byLine.set(warning.line, []);
    byLine.get(warning.line)!.push(warning);
  }
  return byLine;
}

/** Returns the warnings of a line that only its author can settle. */
function questionsOf(
  line: Line,
  warnings: Diagnostic[],
  { source, dialect, names, lookup }: Job,
): Finding[] {
  const isSetElsewhere = (name: string) =>
    names.mayBeSet(name) && !names.isAssigned(name, source.text.length) &&
    lookup(name) === undefined;
  const mayRefer = (line.raw.match(/(?<=\$)\w+/g) ?? [])
    .some((name) => name === line.key || isSetElsewhere(name));
  return warnings.flatMap((warning) => {
    const question = questionOf(warning, line, dialect, mayRefer);
    return question
      ? { code: warning.code, message: `${line.key} ${question}` }
      : [];
  });
}

function asComment(lines: string): string {
  return lines.replace(/^|\r\n?|\n/g, "$&# ");
}
