// What the other env files of a repository tell the guard. Nothing in them is
// run or fetched.

import { Environment } from "../host/environment.ts";
import { infoAt, readFile } from "../host/read.ts";
import { mayRead } from "../host/runtime.ts";
import { runAsync, type Task } from "../host/task.ts";
import { Keyring } from "../sources/keyring.ts";
import { DotenvError, SourceText } from "../syntax/diagnostics.ts";
import { type Dialect, isEncrypted } from "../syntax/dialect.ts";
import { assignmentsOf } from "../syntax/scanner.ts";
import { blobsOf } from "./blobs.ts";
import {
  clearTextOf,
  commentedOut,
  decodeLoosely,
  knownKeys,
} from "./clear.ts";
import { type Repository, trackedFiles, untrackedFiles } from "./git.ts";
import { kindOf } from "./kinds.ts";
import type { Secret } from "./local.ts";
import { type Declared, Marks, withExamples } from "./marks.ts";
import { secretsIn } from "./rule.ts";

/** Whatever may be an env file or an example. */
const CANDIDATES = [":(top,icase)*env*", ":(top,icase)*.dev.vars*"];

/** The values of the committed examples, and of the `named` ones, with their secret parts. */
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

/** Each value as it is typed, and with its references to the example's own keys filled in. */
function valuesOfExample(text: string, dialect: Dialect): string[] {
  const source = new SourceText(text);
  const lines = assignmentsOf(source, dialect);
  const known = new Map<string, string>();
  const values: string[] = [];
  // Twice, so that a reference to a key below is filled in too.
  for (const line of [...lines, ...lines, ...commentedOut(source, dialect)]) {
    const filledIn = clearTextOf(line, dialect, known);
    known.set(line.key, filledIn);
    for (const value of [filledIn, clearTextOf(line, dialect)]) {
      values.push(...secretsIn(line.key, value, true));
    }
  }
  return values;
}

/** The secrets of the untracked files that pass a test. */
export async function untrackedSecrets(
  { top }: Repository,
  test: (path: string) => boolean,
  { dialect, declared }: { dialect: Dialect; declared: Declared | undefined },
): Promise<Secret[]> {
  const keyring = new Keyring(new Environment(), {});
  function* secretsAt(path: string): Task<Secret[]> {
    // To read a pipe is to wait for it.
    if (!mayRead(path) || (yield* infoAt(path))?.pipeId) return [];
    const source = new SourceText(decodeLoosely(yield* readFile(path)), path);
    const marks = new Marks(yield* withExamples([source]), dialect, declared);
    const secrets: Secret[] = [];
    const lines = assignmentsOf(source, dialect);
    const known = knownKeys(lines);
    for (const line of lines) {
      const { key } = line;
      const text = isEncrypted(line)
        ? yield* orElse(keyring.decrypt({ ...line, source, offset: 0 }), "")
        : clearTextOf(line, dialect, known);
      for (const each of secretsIn(key, text, marks.get(key))) {
        secrets.push([key, each]);
      }
    }
    return secrets;
  }
  const found: Secret[][] = [];
  for (const path of (await untrackedFiles(...CANDIDATES)).filter(test)) {
    found.push(await runAsync(orElse(secretsAt(`${top}/${path}`), [])));
  }
  return found.flat();
}

/** What cannot be read here cannot have been pasted from here. */
function* orElse<T>(task: Task<T>, fallback: T): Task<T> {
  try {
    return yield* task;
  } catch (error) {
    if (error instanceof DotenvError) return fallback;
    throw error;
  }
}
