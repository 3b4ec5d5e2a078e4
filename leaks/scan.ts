// Every leak among some files of the index.

import { fits } from "../loader/choose.ts";
import { examplePathsOf } from "../loader/example_names.ts";
import { prefix, SourceText } from "../syntax/diagnostics.ts";
import { type Dialect, ENCRYPTED } from "../syntax/dialect.ts";
import { textOf } from "./clear.ts";
import { addedIn, clearSecrets, Finder, type Leak } from "./findings.ts";
import {
  blobsOf,
  type Entry,
  readBlobs,
  type Repository,
  stagedFiles,
  stagedWhere,
  trackedFiles,
} from "./git.ts";
import { holdsEncrypted, kindOf } from "./kinds.ts";
import type { Secret } from "./local.ts";
import { type Declared, Marks } from "./marks.ts";
import { placeholdersIn, untrackedSecrets } from "./work_tree.ts";

const KEYS_FILE =
  "this file holds private keys; take it out with git rm --cached, " +
  'add it to .gitignore, and if it was ever pushed, run "dotenv rotate"';

/** The most lines that are shown for one key. */
const MAX_SHOWN = 5;

/** In a changed file, which may hold encrypted values that the diff does not show. */
const ASSIGNMENT = /^(?:export +)?(?:[\w.-]+|[A-Z_\d]+ +)=/m;

export interface Scan {
  /** Every tracked file, and not only what is staged. */
  all: boolean;
  /** Patterns of paths to pass over. */
  except: string[];
  dialect: Dialect;
  declared: Declared | undefined;
  /** Those of the load. */
  secrets: Secret[];
  /** From the top: files that the flags have named. */
  keysPath: string | undefined;
  examples: string[];
}

/** One message for each line that must not be committed. */
export async function scan(how: Scan, git: Repository): Promise<string[]> {
  const { all, dialect, declared } = how;
  const kind = (path: string) => path === how.keysPath ? "keys" : kindOf(path);
  const isEnv = (path: string) => ["env", "keys"].includes(kind(path));
  const counts = (path: string) =>
    !how.except.some((each) => fits(path, each) || fits(path, `${each}/*`));

  const [files, placeholders, untracked] = await Promise.all([
    all ? trackedFiles() : stagedFiles(git.merging),
    placeholdersIn(git, how.examples, dialect),
    untrackedSecrets(git, (path) => isEnv(path) && counts(path), how),
  ]);
  const finder = new Finder(
    [...how.secrets, ...untracked].filter(([, text]) =>
      !placeholders.has(text)
    ),
  );
  const mayLeak = (text: string) =>
    text.includes(ENCRYPTED) || finder.isIn(text);
  /** Files whose diff shows ciphertext, which may have been taken out. */
  const unsealed = new Set<string>();
  const touched = all ? undefined : await stagedWhere((text, id, isNew) => {
    if (text.includes(ENCRYPTED)) unsealed.add(id);
    return mayLeak(text) || (!isNew && ASSIGNMENT.test(text));
  });
  const entries = files.filter(({ path, id }) =>
    counts(path) && (!touched || touched.has(id) || isEnv(path))
  );
  const suspects: [Entry, SourceText][] = [];
  await readBlobs(entries.map(({ id }) => id), (index, bytes) => {
    const entry = entries[index]!;
    const text = textOf(bytes);
    if (isEnv(entry.path) || mayLeak(text) || unsealed.has(entry.id)) {
      suspects.push([entry, new SourceText(text)]);
    }
  });
  // As git has it: binary by a NUL near the start, unless it has the "diff" attribute.
  const hasNul = ({ text }: SourceText) => text.slice(0, 8000).includes("\0");
  const forced = suspects.some(([, source]) => hasNul(source))
    ? (await trackedFiles(":(top,attr:diff)")).map(({ path }) => path)
    : [];
  const examplesOf = (path: string) =>
    examplePathsOf(path).map((each) => `:0:${each}`);
  const blobs = await blobsOf(
    suspects.flatMap(([{ path, olds }]) => [
      ...examplesOf(path),
      ...olds.flatMap((old) => old?.id ?? []),
    ]),
  );

  return report(suspects.flatMap(([{ path, olds }, source]) => {
    if (kind(path) === "keys") {
      return [{ path, line: 1, key: path, message: KEYS_FILE }];
    }
    if (hasNul(source) && !isEnv(path) && !forced.includes(path)) return [];
    const texts = olds.map((old) => textOf(old && blobs.get(old.id)));
    const before = texts[0] ?? "";
    // What a rename turns into an env file has never been looked at as one.
    const isAdded = addedIn(
      source,
      texts.filter((_, i) => olds[i] && isEnv(olds[i].path) === isEnv(path)),
    );
    let leaks: Leak[] = [];
    const isSealed = (text: string) =>
      holdsEncrypted(text, kind(path), dialect);
    if (isEnv(path) || isSealed(source.text) || isSealed(before)) {
      const examples = examplesOf(path).map((name) =>
        new SourceText(textOf(blobs.get(name)))
      );
      const marks = new Marks([source, ...examples], dialect, declared);
      const file = { source, before, marks, placeholders, isAdded };
      leaks = [...clearSecrets(file, dialect)];
    }
    const reported = new Set(leaks.map(({ line }) => line));
    return [...finder.leaks(source, isAdded)]
      .filter(({ line }) => !reported.has(line)).concat(leaks)
      .sort((a, b) => a.line - b.line).map((leak) => ({ path, ...leak }));
  }));
}

function report(leaks: (Leak & { path: string })[]): string[] {
  const shown = new Set<string>();
  const byKey = new Map<string, Set<string>>();
  for (const { path, line, key, message } of leaks) {
    const name = /\p{Cc}/u.test(path) ? JSON.stringify(path) : path;
    const text = prefix({ path: name, line }) + message;
    byKey.set(key, (byKey.get(key) ?? new Set<string>()).add(text));
    if (byKey.get(key)!.size <= MAX_SHOWN) shown.add(text);
  }
  for (const [key, { size }] of byKey) {
    if (size <= MAX_SHOWN) continue;
    shown.add(
      `and ${size - MAX_SHOWN} more for ${key}; --except passes over a path`,
    );
  }
  return [...shown];
}
