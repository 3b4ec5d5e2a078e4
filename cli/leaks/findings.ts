// What a commit must not add to one file.

import { SourceText } from "../../syntax/diagnostics.ts";
import { type Dialect, isEncrypted } from "../../syntax/dialect.ts";
import { isPrivateKey } from "../../syntax/names.ts";
import { assignmentsOf, type Line } from "../../syntax/scanner.ts";
import {
  clearTextOf,
  commentedOut,
  knownKeys,
  PLAIN_VALUE,
  skippedPairs,
} from "./clear.ts";
import type { Marks } from "./marks.ts";
import { isDistinctive, type Secret, secretsIn } from "./rule.ts";

/**
 * How many characters of a secret are looked for: enough to know it by, and few
 * enough for a pattern.
 */
const LONGEST = 200;

export interface Leak {
  line: number;
  key: string;
  message: string;
}

/** Tells whether a range has a line that each of the old texts lacks. */
export function addedIn(
  { text }: SourceText,
  olds: string[],
): (first: number, last: number) => boolean {
  const lines = text.split(/\r\n?|\n/);
  const added = lines.map(() => true);
  for (const old of olds) {
    const counts = new Map<string, number>();
    for (const line of old.split(/\r\n?|\n/)) {
      counts.set(line, (counts.get(line) ?? 0) + 1);
    }
    for (const [index, line] of lines.entries()) {
      const count = counts.get(line) ?? 0;
      counts.set(line, count - 1);
      if (count > 0) added[index] = false;
    }
  }
  return (first, last) => added.slice(first - 1, last).includes(true);
}

export type IsAdded = ReturnType<typeof addedIn>;

export interface EnvFile {
  source: SourceText;
  /** Its text in the last commit. */
  before: string;
  marks: Marks;
  /** What the committed examples hold. */
  placeholders: Set<string>;
  isAdded: IsAdded;
}

export function* clearSecrets(
  { source, before, marks, placeholders, isAdded }: EnvFile,
  dialect: Dialect,
): Generator<Leak> {
  const lines = assignmentsOf(source, dialect);
  const known = knownKeys(lines);
  const encrypted = lines.some(isEncrypted);
  const wasEncrypted = new Set(
    assignmentsOf(new SourceText(before), dialect).filter(isEncrypted)
      .map(({ key }) => key),
  );
  const comments = new Set(commentedOut(source, dialect));
  const skipped = new Set(skippedPairs(source, dialect));
  const flawOf = (each: Line, text: string): string | undefined => {
    const { key } = each;
    const isUncovered = wasEncrypted.has(key) && marks.own.get(key) !== false;
    const secrets = secretsIn(key, text, isUncovered || marks.get(key))
      .filter((secret) => !placeholders.has(secret));
    if (comments.has(each) || skipped.has(each)) {
      if (!secrets.some(isDistinctive)) return;
      return skipped.has(each)
        ? "is part of no value, and has a secret; remove it, or put the whole value in single quotes and encrypt it"
        : "is a secret in a comment; remove the value";
    }
    if (encrypted && marks.get(key) !== false) return PLAIN_VALUE;
    if (isUncovered) {
      return 'was encrypted in the last commit; run "dotenv encrypt", or mark it "# @public"';
    }
    if (secrets.length === 0) return;
    return 'is a secret in the clear; run "dotenv encrypt", ' +
      'keep the file out of git, or mark the key "# @public"';
  };
  for (const each of [...lines, ...comments, ...skipped]) {
    const line = source.lineAt(each.start);
    const text = clearTextOf(each, dialect, known);
    const flaw = text && isAdded(line, source.lineAt(each.end)) &&
      flawOf(each, text);
    // A member's name is part of what was meant for a value.
    const key = skipped.has(each) ? "this line" : each.key;
    if (flaw) yield { line, key, message: `${key} ${flaw}` };
  }
}

/** Finds the local secrets, and any private key under its name. */
export class Finder {
  /** Maps each text to look for to its key, and to the env files that give the key that value. */
  readonly #known = new Map<string, { key: string; paths: Set<string> }>();
  readonly #pattern: RegExp;

  constructor(secrets: Secret[]) {
    for (const [key, secret, path] of secrets) {
      if (!isDistinctive(secret)) continue;
      // Of several lines, those that are key material: the armour is in any code that reads keys.
      const lines = secret.includes("\n")
        ? secret.match(/^[\w+/=-]{31}[\w+/=-]+$/gm) ?? []
        : [];
      for (
        const text of [secret, JSON.stringify(secret).slice(1, -1), ...lines]
      ) {
        const start = text.slice(0, LONGEST);
        const known = this.#known.get(start) ?? { key, paths: new Set() };
        if (path && known.key === key) known.paths.add(path);
        this.#known.set(start, known);
      }
    }
    const literals = [...this.#known.keys()].map((text) =>
      text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")
    );
    const privateKey = String
      .raw`(DOTENV_PRIVATE_KEY\w*) *[=:] *["']?[\da-fA-F]{64}`;
    this.#pattern = new RegExp([privateKey, ...literals].join("|"), "g");
  }

  isIn(text: string): boolean {
    return text.search(this.#pattern) >= 0;
  }

  *leaks(source: SourceText, isAdded: IsAdded): Generator<Leak> {
    for (
      const { 0: found, 1: name, index } of source.text.matchAll(this.#pattern)
    ) {
      const line = source.lineAt(index);
      if (!isAdded(line, source.lineAt(index + found.length - 1))) continue;
      const { key, paths } = name
        ? { key: name, paths: [] }
        : this.#known.get(found)!;
      yield { line, key, message: copyOf(key, [...paths]) };
    }
  }
}

const REMOVE_IT =
  "remove it, and read it from the environment or write a placeholder";

function copyOf(key: string, paths: string[]): string {
  const what = `this line holds the value of ${key}`;
  // No mark makes a private key public.
  if (paths.length === 0 || isPrivateKey(key)) return `${what}; ${REMOVE_IT}`;
  return `${what}, from ${paths.join(" and ")}; ${REMOVE_IT}. ` +
    'If it is only a setting, a "# @public" on the key ends this alarm; ' +
    "in a file that git tracks, that mark must be staged";
}
