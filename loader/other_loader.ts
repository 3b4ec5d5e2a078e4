// Variables that another loader has set from a file, and that now win over ours.

import { isReal } from "../host/environment.ts";
import { paths } from "../host/paths.ts";
import { onBun } from "../host/runtime.ts";
import {
  type Assignment,
  type Assignments,
  historyOf,
} from "../syntax/assignments.ts";
import { SourceText } from "../syntax/diagnostics.ts";
import { dialectOf, isEncrypted } from "../syntax/dialect.ts";
import { tryExpand } from "../syntax/references.ts";
import { environmentOf } from "./pipeline.ts";
import { choosesFiles } from "./plan.ts";
import type { Survey } from "./stages.ts";
import { assignmentsOfUnread } from "./unread.ts";
import { loadedValue, type Values } from "./values.ts";

/** The most keys that a notice names. */
const FEW = 3;

/**
 * The advice to turn the other loader off. Starting through us is no cure on Bun, which
 * would still fill the missing keys from `.env`.
 */
export const TURN_IT_OFF = onBun
  ? 'turn the other loader off; for Bun, put "env = false" in bunfig.toml'
  : "turn the other loader off";

/**
 * Says which keys another loader seems to have set, and leaves the cure to the
 * caller. `pinned` are the user's own.
 */
export function otherLoader(
  survey: Survey,
  values: Values,
  pinned: string[] = [],
): string | undefined {
  const { override, dialect, export: exports } = survey.options;
  // In the std dialect the files win in the result, but not in an export.
  const mayLose = values.overruled.size > 0 || (dialect === "std" && exports);
  if (override || !mayLose || !isReal(values.environment.env)) return;
  const lines = lostToOtherLoader(survey, values).filter(({ key }) =>
    !pinned.includes(key)
  );
  if (lines.length === 0) return;
  const keys = lines.slice(0, FEW).map(({ key }) => key).join(", ");
  const more = lines.length > FEW ? ` and ${lines.length - FEW} more` : "";
  const files = [...new Set(lines.map(({ source }) => source.path))].join(", ");
  return `another loader, or an earlier load, seems to have set ${keys}${more} first, so its reading wins over ${files}`;
}

/**
 * Lists the lines that lose to another loader. A loader exports a whole file, and
 * a person sets a key or two. So a variable is a loader's if it holds some
 * reading of a file's line, and most of that file's keys are set.
 */
function lostToOtherLoader(survey: Survey, values: Values): Assignment[] {
  const { options, assignments, keyring, origin } = survey;
  // Not the load's own, which would count what we look at as needed.
  const environment = environmentOf(options, origin);
  const finalValue = (name: string) =>
    assignments.find(name) ? loadedValue(values, name) : environment.get(name);
  const valueOf = (line: Assignment, lookup = finalValue) =>
    line.value ??
      tryExpand(
        { ...line, source: new SourceText("") },
        dialectOf(options),
        lookup,
      );

  /** Tells whether a text may be our own value. Nothing is decrypted or run to find out. */
  const mayBeOurs = (text: string, last: Assignment): boolean => {
    if (isEncrypted(last) && last.value === undefined) {
      // A parent that loaded this file has exported its public key.
      const name = keyring.namesOf(last.source).publicKey?.key;
      return !!name && (!!environment.get(name) || environment.isHidden(name));
    }
    if (options.commands && last.raw.includes("$(")) return !isCut(text, last);
    // Such a parent has applied a line that adds to its own variable.
    const withoutOwn = (name: string) =>
      name === last.key
        ? last.previous && valueOf(last.previous)
        : finalValue(name);
    return text === valueOf(last) || text === valueOf(last, withoutOwn);
  };

  /** Tells whether a text is a line as typed, as we read it, cut, or as Bun and Deno expand it. */
  const isReadingOf = (text: string, line: Assignment): boolean =>
    text === line.raw || text === valueOf(line) || isCut(text, line) ||
    text === valueOf(
        { ...line, quote: "", value: undefined },
        (name) => environment.get(name) ?? "",
      );

  /** Tells whether most of the keys are set, of those that we may read. */
  const isMostlySet = (lines: Assignment[]): boolean => {
    const keys = [...new Set(lines.map(({ key }) => key))]
      .filter((key) => environment.isListed(key) && !environment.isHidden(key));
    const set = keys.filter((key) => environment.get(key) !== undefined);
    return set.length > keys.length / 2;
  };

  /** For each winning line that a variable overrides with a value other than ours, that value. */
  const beaten = new Map<Assignment | undefined, string>();
  for (const last of assignments.winners()) {
    const text = values.environment.get(last.key);
    if (text === undefined || values.isRawCopy(last.key, text)) continue;
    if (!mayBeOurs(text, last)) beaten.set(last, text);
  }
  if (beaten.size === 0) return [];

  const lost = new Set<Assignment | undefined>();
  for (const lines of linesByFile(survey)) {
    const copied = lines.filter((line) => {
      const text = beaten.get(assignments.find(line.key));
      return text !== undefined && isReadingOf(text, line);
    });
    if (copied.length === 0 || !isMostlySet(lines)) continue;
    for (const { key } of copied) lost.add(assignments.find(key));
  }
  return assignments.winners().filter((last) => lost.has(last));
}

/** Whether a variable holds a line's text as far as a `#` or a `$`. */
function isCut(text: string, { raw }: Assignment): boolean {
  return text !== "" && raw.startsWith(text) &&
    /^ *[#$]/.test(raw.slice(text.length));
}

/** Gives the lines of each of the load's files, and if it chose any, of those that other loaders read. */
function linesByFile(survey: Survey): Assignment[][] {
  const linesOf = (table: Assignments) => table.winners().flatMap(historyOf);
  const own = linesOf(survey.assignments);
  const others = choosesFiles(survey.options) ? filesOfOthers(survey) : [];
  return [
    ...survey.layers.map(({ source }) =>
      own.filter((line) => line.source === source)
    ),
    ...others.map((path) => linesOf(assignmentsOfUnread(path, survey))),
  ];
}

/** Lists the files that another loader may have read. Which mode Bun had can no longer be told. */
function filesOfOthers({ plan }: Survey): string[] {
  const ofBun = ["", ".development", ".production", ".test"]
    .flatMap((mode) => [`.env${mode}`, `.env${mode}.local`]);
  const own = plan.folders.map((folder) => paths.join(folder, ".env"));
  return [...new Set([".env", ...own, ...onBun ? ofBun : []])];
}
