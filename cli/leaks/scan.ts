// Every leak among some files of the index, in three stages: learn what to look
// for, pick the few files that may have it, and examine those.

import type { readFile } from "../../host/read.ts";
import { prefix, SourceText } from "../../syntax/diagnostics.ts";
import { type Dialect, ENCRYPTED } from "../../syntax/dialect.ts";
import { matchesPattern } from "../../syntax/names.ts";
import { blobsOf, readBlobs } from "./blobs.ts";
import { decodeLoosely } from "./clear.ts";
import { addedIn, clearSecrets, Finder, type Leak } from "./findings.ts";
import {
  type Entry,
  fromTop,
  type Repository,
  stagedFiles,
  stagedPatches,
  trackedFiles,
} from "./git.ts";
import { ifInClone } from "./git_process.ts";
import { type FileKind, isEncryptedEnvFile, kindOf } from "./kinds.ts";
import { type Declared, examplePathsOf, Marks } from "./marks.ts";
import type { Secret } from "./rule.ts";
import { placeholdersIn, secretsInFiles } from "./work_tree.ts";

const KEYS_FILE =
  "this file holds private keys; take it out with git rm --cached, " +
  'add it to .gitignore, and if it was ever pushed, run "dotenv rotate"';
const IN_LFS =
  "this env file is in Git LFS, where its values cannot be checked; " +
  'take it out with "git lfs untrack", or out of git';
const NOT_IN_CLONE =
  "this file is not in this partial clone, so it was not checked; " +
  "check it out, or use a full clone";

const LFS_POINTER = /^version https:\/\/git-lfs\.github\.com\/spec\//;

/** The most lines that are shown for one key. */
const MAX_SHOWN = 5;

/**
 * Matches an assignment in the diff of a changed file. Such a file may hold
 * encrypted values that the diff does not show.
 */
const ASSIGNMENT = /^(?:export +)?(?:[\w.-]+|[A-Z_\d]+ +)=/m;

export interface Scan {
  /** Whether to scan every tracked file, and not only what is staged. */
  all: boolean;
  /** Patterns of paths to pass over. */
  except: string[];
  dialect: Dialect;
  declared: Declared | undefined;
  /** The secrets that the load has found. */
  secrets: Secret[];
  readKeysFile: typeof readFile;
  /** Is told of each env file of the index and of the work tree. */
  onEnvFile: (source: SourceText) => void;
  /** The keys files that the flags have named. These and the `examples` are paths from the top. */
  keysPaths: string[];
  examples: string[];
}

/** A scan, with what it looks for. */
interface Search extends Scan {
  finder: Finder;
  /** What the committed examples hold. */
  placeholders: Set<string>;
}

/** A file that needs a closer look. */
interface Suspect extends Entry {
  source: SourceText;
}

type Finding = Leak & { path: string };

/** Scans the files, and returns one message for each line that must not be committed. */
export async function scan(how: Scan, git: Repository): Promise<string[]> {
  const [files, search] = await Promise.all([
    how.all ? trackedFiles() : stagedFiles(git.merging),
    prepareSearch(how, git),
  ]);
  const included = files.filter(({ path }) => !isExcepted(path, how));
  const { suspects, unread } = await pickSuspects(included, search);
  return report([
    ...await examineAll(suspects, search),
    ...unread.map(({ path }) => (
      { path, line: 1, key: "files that are not here", message: NOT_IN_CLONE }
    )),
  ]);
}

function kindIn(path: string, { keysPaths }: Scan): FileKind {
  return keysPaths.includes(path) ? "keys" : kindOf(path);
}

function isEnvFile(path: string, how: Scan): boolean {
  return ["env", "keys"].includes(kindIn(path, how));
}

function isExcepted(path: string, { except }: Scan): boolean {
  return except.some((each) =>
    matchesPattern(path, each) || matchesPattern(path, `${each}/*`)
  );
}

// Stage 1: what to look for

async function prepareSearch(how: Scan, git: Repository): Promise<Search> {
  const mayContainSecrets = (path: string) =>
    isEnvFile(path, how) && !isExcepted(path, how);
  const [placeholders, inFiles] = await Promise.all([
    placeholdersIn(git, how.examples, how.dialect),
    secretsInFiles(git, mayContainSecrets, how),
  ]);
  const secrets = [...how.secrets, ...inFiles]
    .filter(([, text]) => !placeholders.has(text));
  const finder = new Finder(withPathsFromTop(secrets, git));
  return { ...how, placeholders, finder };
}

/**
 * Gives each secret its path from the top of the repository, so that one file has
 * one name in a message, however it was reached.
 */
function withPathsFromTop(secrets: Secret[], git: Repository): Secret[] {
  const names = new Map<string | undefined, string>();
  for (const [, , path] of secrets) {
    if (!path || names.has(path)) continue;
    names.set(path, printable(fromTop(path, git)));
  }
  return secrets.map(([key, text, path]) => [key, text, names.get(path)]);
}

function printable(path: string): string {
  return /\p{Cc}/u.test(path) ? JSON.stringify(path) : path;
}

// Stage 2: the files that may have it

function mayLeak(text: string, { finder }: Search): boolean {
  return text.includes(ENCRYPTED) || finder.isIn(text);
}

async function pickSuspects(
  files: Entry[],
  search: Search,
): Promise<{ suspects: Suspect[]; unread: Entry[] }> {
  // Without a diff, every file is read whole.
  const diff = search.all ? undefined : await ifInClone(skimDiff(search));
  const entries = files.filter(({ path, id }) =>
    !diff || diff.worthReading.has(id) || isEnvFile(path, search)
  );
  const suspects: Suspect[] = [];
  const lacking = await readBlobs(
    entries.map(({ id }) => id),
    (index, bytes) => {
      const entry = entries[index]!;
      const text = decodeLoosely(bytes);
      if (
        isEnvFile(entry.path, search) || mayLeak(text, search) ||
        diff?.withCiphertext.has(entry.id)
      ) {
        suspects.push({ ...entry, source: new SourceText(text) });
      }
    },
  );
  return { suspects, unread: entries.filter(({ id }) => lacking.has(id)) };
}

/**
 * Finds in the staged diff the ids of the files that are worth reading, and of
 * those with ciphertext. Ciphertext in a diff may be ciphertext that was taken out.
 */
async function skimDiff(
  search: Search,
): Promise<{ worthReading: Set<string>; withCiphertext: Set<string> }> {
  const worthReading = new Set<string>();
  const withCiphertext = new Set<string>();
  await stagedPatches(({ id, text, isNew }) => {
    if (text?.includes(ENCRYPTED)) withCiphertext.add(id);
    if (
      text === undefined || mayLeak(text, search) ||
      (!isNew && ASSIGNMENT.test(text))
    ) worthReading.add(id);
  });
  return { worthReading, withCiphertext };
}

// Stage 3: the lines that do have it

async function examineAll(
  suspects: Suspect[],
  search: Search,
): Promise<Finding[]> {
  const texts = await withoutBinaries(suspects, search);
  const blobs = await blobsOf(texts.flatMap(({ path, olds }) => [
    ...stagedExamplesOf(path),
    ...olds.flatMap((old) => old?.id ?? []),
  ]));
  return texts.flatMap((suspect) =>
    examine(suspect, blobs, search).map((leak) => ({
      path: suspect.path,
      ...leak,
    }))
  );
}

/**
 * Drops the binary files, unless they are env files. As git has it, a file is
 * binary by a NUL near its start, unless it has the "diff" attribute.
 */
async function withoutBinaries(
  suspects: Suspect[],
  how: Scan,
): Promise<Suspect[]> {
  const looksBinary = ({ path, source }: Suspect) =>
    source.text.slice(0, 8000).includes("\0") && !isEnvFile(path, how);
  if (!suspects.some(looksBinary)) return suspects;
  const forced = (await trackedFiles(":(top,attr:diff)")).map(({ path }) =>
    path
  );
  return suspects.filter((each) =>
    !looksBinary(each) || forced.includes(each.path)
  );
}

/** Returns git's names for the examples of a file, as they are in the index. */
function stagedExamplesOf(path: string): string[] {
  return examplePathsOf(path).map((each) => `:0:${each}`);
}

/** Lists the leaks in one file. `blobs` has the file's earlier texts, and its examples. */
function examine(
  { path, olds, source }: Suspect,
  blobs: Map<string, Uint8Array>,
  search: Search,
): Leak[] {
  const { dialect, declared, placeholders, finder } = search;
  const kind = kindIn(path, search);
  const isEnv = isEnvFile(path, search);
  if (kind === "keys") return [{ line: 1, key: path, message: KEYS_FILE }];
  if (isEnv && LFS_POINTER.test(source.text)) {
    return [{ line: 1, key: path, message: IN_LFS }];
  }

  const oldTexts = olds.map((old) => decodeLoosely(old && blobs.get(old.id)));
  const before = oldTexts[0] ?? "";
  // What a rename turns into an env file has never been looked at as one.
  const checkedTexts = oldTexts.filter((_, index) => {
    const old = olds[index];
    return old && isEnvFile(old.path, search) === isEnv;
  });
  const isAdded = addedIn(source, checkedTexts);

  let inValues: Leak[] = [];
  if (
    isEnv ||
    [source.text, before].some((text) =>
      isEncryptedEnvFile(text, kind, dialect)
    )
  ) {
    const examples = stagedExamplesOf(path)
      .map((name) => new SourceText(decodeLoosely(blobs.get(name))));
    const marks = new Marks([source, ...examples], dialect, declared);
    const file = { source, before, marks, placeholders, isAdded };
    inValues = [...clearSecrets(file, dialect)];
  }
  const reported = new Set(inValues.map(({ line }) => line));
  const copies = [...finder.leaks(source, isAdded)]
    .filter(({ line }) => !reported.has(line));
  return [...copies, ...inValues].sort((a, b) => a.line - b.line);
}

function report(findings: Finding[]): string[] {
  const shown = new Set<string>();
  const byKey = new Map<string, Set<string>>();
  for (const { path, line, key, message } of findings) {
    const text = prefix({ path: printable(path), line }) + message;
    const texts = byKey.get(key) ?? new Set<string>();
    byKey.set(key, texts.add(text));
    if (texts.size <= MAX_SHOWN) shown.add(text);
  }
  for (const [key, { size }] of byKey) {
    if (size <= MAX_SHOWN) continue;
    shown.add(
      `and ${size - MAX_SHOWN} more for ${key}; --except passes over a path`,
    );
  }
  return [...shown];
}
