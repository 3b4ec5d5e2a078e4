// What a commit must not add to one file.

import { isKeysFile } from "../../sources/keyring.ts";
import { encodingOf } from "../../syntax/decode.ts";
import type { SourceText } from "../../syntax/diagnostics.ts";
import type { Dialect } from "../../syntax/dialect.ts";
import { assignmentsOf } from "../../syntax/scanner.ts";
import type { Marks } from "../../vault/marks.ts";
import {
  clearTextOf,
  hasEncrypted,
  PLAIN_VALUE,
  secretsIn,
} from "../../vault/secrecy.ts";
import type { Secret } from "../secrets.ts";

const SHORTEST = 8;

/** Enough to know a secret by, and short enough for a pattern. */
const LONGEST = 200;

export interface Leak {
  line: number;
  message: string;
}

export type FileKind = "keys" | "env" | "other";

/** An example file is for placeholders, and `app.env.ts` is code. */
export function kindOf(path: string): FileKind {
  const name = path.slice(path.lastIndexOf("/") + 1);
  if (
    !/\.env(?:[._-]|$)/i.test(name) ||
    /(?:^|[._-])(?:example|sample|template|dist|schema)(?:[._-]|$)/i.test(
      name,
    ) ||
    /\.(?:[cm]?[jt]sx?|json|ya?ml|toml|md|py|rb|go|php|rs|java)$/i.test(name)
  ) return "other";
  return isKeysFile(name) ? "keys" : "env";
}

const UTF8 = new TextDecoder();

/** Empty for a binary file. Bad bytes must not hide the rest. */
export function textOf(bytes: Uint8Array | undefined): string {
  if (!bytes) return "";
  const encoding = encodingOf(bytes);
  const text = (encoding === "utf-8" ? UTF8 : new TextDecoder(encoding)).decode(
    bytes,
  );
  return text.includes("\0") ? "" : text;
}

/** Tells whether any line in a range is one that the old text lacks. */
export function addedIn(
  { text }: SourceText,
  old: string,
): (first: number, last: number) => boolean {
  const counts = new Map<string, number>();
  for (const line of old.split(/\r\n?|\n/)) {
    counts.set(line, (counts.get(line) ?? 0) + 1);
  }
  const added = text.split(/\r\n?|\n/).map((line) => {
    const count = counts.get(line) ?? 0;
    counts.set(line, count - 1);
    return count <= 0;
  });
  return (first, last) => added.slice(first - 1, last).includes(true);
}

export type IsAdded = ReturnType<typeof addedIn>;

export function* clearSecrets(
  source: SourceText,
  dialect: Dialect,
  marks: Marks,
  isAdded: IsAdded,
): Generator<Leak> {
  const lines = assignmentsOf(source, dialect);
  const encrypted = hasEncrypted(lines);
  for (const each of lines) {
    const { key } = each;
    const line = source.lineAt(each.start);
    const text = clearTextOf(each, dialect);
    if (
      text === "" || marks.get(key) === false ||
      !isAdded(line, source.lineAt(each.end))
    ) continue;
    if (encrypted) yield { line, message: `${key} ${PLAIN_VALUE}` };
    else if (secretsIn(key, text, marks.get(key)).length > 0) {
      const message =
        `${key} is a secret in the clear; run "dotenv encrypt", ` +
        'keep the file out of git, or mark the key "# @public"';
      yield { line, message };
    }
  }
}

/** Finds the local secrets, and any private key under its name. */
export class Finder {
  readonly #keys = new Map<string, string>();
  readonly #pattern: RegExp;

  constructor(secrets: Secret[]) {
    for (const [key, secret] of secrets) {
      if (secret.length < SHORTEST) continue;
      // Of several lines, those that are key material: the armour is in any code that reads keys.
      const lines = secret.includes("\n")
        ? secret.match(/^[\w+/=-]{32,}$/gm) ?? []
        : [];
      for (
        const text of [secret, JSON.stringify(secret).slice(1, -1), ...lines]
      ) {
        this.#keys.set(text.slice(0, LONGEST), this.#keys.get(text) ?? key);
      }
    }
    const literals = [...this.#keys.keys()].map((text) =>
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
      const message =
        `this line holds the value of ${name ?? this.#keys.get(found)}; ` +
        "remove it, and read it from the environment or write a placeholder";
      yield { line, message };
    }
  }
}
