// What the other env files of a repository tell the guard. Nothing in them is
// run or fetched.

import { infoAt, readFile } from "../../host/read.ts";
import { mayRead } from "../../host/runtime.ts";
import { runAsync, type Task } from "../../host/task.ts";
import { DotenvError, SourceText } from "../../syntax/diagnostics.ts";
import type { Dialect } from "../../syntax/dialect.ts";
import { assignmentsOf, type Line } from "../../syntax/scanner.ts";
import { blobsOf } from "./blobs.ts";
import {
  clearTextOf,
  commentedOut,
  decodeLoosely,
  knownKeys,
  skippedPairs,
} from "./clear.ts";
import {
  type Entry,
  type Repository,
  trackedFiles,
  untrackedFiles,
} from "./git.ts";
import { KeysAtHand } from "./keys.ts";
import { kindOf } from "./kinds.ts";
import { type Declared, Marks, withExamples } from "./marks.ts";
import { type Secret, secretsIn } from "./rule.ts";

/** Patterns for git that match whatever may be an env file or an example. */
const CANDIDATES = [":(top,icase)*env*", ":(top,icase)*.dev.vars*"];

const ONLY_A_REFERENCE = /^\$(?:\w+|\{.*\})$/s;

/** Returns the values of the committed examples, and of the `named` ones, with their secret parts. */
export async function placeholdersIn(
  { merging }: Repository,
  named: string[],
  dialect: Dialect,
): Promise<Set<string>> {
  const examples = (await trackedFiles(...CANDIDATES)).map(({ path }) => path)
    .filter((path) => kindOf(path) === "example").concat(named);
  const blobs = await blobsOf(
    ["HEAD", ...merging].flatMap((id) =>
      examples.map((path) => `${id}:${path}`)
    ),
  );
  return new Set(
    [...blobs.values()].flatMap((bytes) =>
      valuesOfExample(decodeLoosely(bytes), dialect)
    ),
  );
}

/** Returns each value as it is typed, and with its references to the example's own keys filled in. */
function valuesOfExample(text: string, dialect: Dialect): string[] {
  const source = new SourceText(text);
  const lines = assignmentsOf(source, dialect);
  const known = new Map<string, string>();
  const values: string[] = [];
  const others = [
    ...commentedOut(source, dialect),
    ...skippedPairs(source, dialect),
  ];
  // Twice, so that a reference to a key below is filled in too.
  for (const line of [...lines, ...lines, ...others]) {
    const filledIn = clearTextOf(line, dialect, known);
    known.set(line.key, filledIn);
    for (const value of [filledIn, clearTextOf(line, dialect)]) {
      values.push(...secretsIn(line.key, value, true));
    }
  }
  return values;
}

/** How the files are read, and what the guard's own load has found. */
interface Reading {
  dialect: Dialect;
  declared: Declared | undefined;
  secrets: Secret[];
  readKeysFile: typeof readFile;
  onEnvFile: (source: SourceText) => void;
}

/**
 * Returns the secrets of the files that pass a test: the plain ones of untracked
 * files, and the encrypted ones of any file whose key is at hand.
 */
export async function secretsInFiles(
  { top }: Repository,
  test: (path: string) => boolean,
  how: Reading,
): Promise<Secret[]> {
  const [others, entries] = await Promise.all([
    untrackedFiles(...CANDIDATES),
    trackedFiles(...CANDIDATES),
  ]);
  const untracked: SourceText[] = [];
  for (const path of others.filter(test)) {
    untracked.push(await inWorkTree(`${top}/${path}`));
  }
  const tracked = await bothTextsOf(
    entries.filter(({ path }) => test(path)),
    top,
  );

  const found: Secret[][] = [];
  for (const source of untracked) {
    const lines = assignmentsOf(source, how.dialect);
    found.push(await secretsAmong(lines, source, how));
  }
  const keys = new KeysAtHand(
    [...how.secrets, ...found.flat()],
    how.readKeysFile,
  );
  for (const source of [...untracked, ...tracked]) {
    how.onEnvFile(source);
    const lines = await runAsync(keys.decryptedLines(source, how.dialect));
    found.push(await secretsAmong(lines, source, how));
    // What looks like a reference may be part of a password.
    const literal = lines.map((line): Line => ({ ...line, quote: "'" }));
    const asTyped = await secretsAmong(literal, source, how);
    found.push(asTyped.filter(([, text]) => !ONLY_A_REFERENCE.test(text)));
  }
  return found.flat();
}

/** Returns each file as the index has it, and as the work tree does if that differs. */
async function bothTextsOf(
  entries: Entry[],
  top: string,
): Promise<SourceText[]> {
  const blobs = await blobsOf(entries.map(({ id }) => id));
  const sources: SourceText[] = [];
  for (const { path, id } of entries) {
    const now = await inWorkTree(`${top}/${path}`);
    const staged = new SourceText(decodeLoosely(blobs.get(id)), now.path);
    sources.push(staged);
    if (now.text !== staged.text) sources.push(now);
  }
  return sources;
}

/**
 * Reads a file of the work tree. One that cannot be read here counts as empty,
 * since nothing can have been pasted from it.
 */
async function inWorkTree(path: string): Promise<SourceText> {
  function* bytes(): Task<Uint8Array | undefined> {
    // To read a pipe is to wait for it.
    if (!mayRead(path) || (yield* infoAt(path))?.pipeId) return;
    return yield* readFile(path);
  }
  const text = decodeLoosely(await runAsync(orElse(bytes(), undefined)));
  return new SourceText(text, path);
}

/** Returns the secrets in some lines of a file. */
async function secretsAmong(
  lines: Line[],
  source: SourceText,
  { dialect, declared }: Reading,
): Promise<Secret[]> {
  if (lines.length === 0) return [];
  const sources = await runAsync(orElse(withExamples([source]), [source]));
  const marks = new Marks(sources, dialect, declared);
  const known = knownKeys(assignmentsOf(source, dialect));
  return lines.flatMap((line) => {
    const { key } = line;
    return secretsIn(key, clearTextOf(line, dialect, known), marks.get(key))
      .map((text): Secret => [key, text, source.path]);
  });
}

function* orElse<T>(task: Task<T>, fallback: T): Task<T> {
  try {
    return yield* task;
  } catch (error) {
    if (error instanceof DotenvError) return fallback;
    throw error;
  }
}
