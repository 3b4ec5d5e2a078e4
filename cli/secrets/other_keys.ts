// Values that open, but not with their file's own key. A server that has only
// that key cannot load them.

import type { Task } from "../../host/task.ts";
import { keysIn } from "../../secrets/ecies.ts";
import { arePair, pointOf } from "../../secrets/encrypt.ts";
import type { KeyList, Keyring } from "../../sources/keyring.ts";
import type { Place, SourceText } from "../../syntax/diagnostics.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import { PUBLIC_KEY } from "../../syntax/names.ts";
import { shellWord } from "../../syntax/quote.ts";
import type { Template } from "../../syntax/references.ts";
import { assignmentsOf } from "../../syntax/scanner.ts";
import type { FileOptions } from "./file_keys.ts";
import { ownKeyOf } from "./own_key.ts";

/**
 * What a key is to a file. A key other than the file's own is retired if it shares
 * a list with that one, and foreign if not.
 */
type Standing = "own" | "retired" | "foreign";

export interface ValueOfOtherKey {
  line: Template;
  standing: Exclude<Standing, "own">;
}

/** Lists the values that a keyring has opened with a key other than their file's own. */
export function* valuesOfOtherKeys(keyring: Keyring): Task<ValueOfOtherKey[]> {
  const values: ValueOfOtherKey[] = [];
  /** For each file, the standing of each key. That is slow to work out. */
  const known = new Map<SourceText, Map<string, Standing>>();
  for (const [line, key] of keyring.decryptedBy) {
    const { source } = line;
    const ofFile = known.get(source) ?? new Map<string, Standing>();
    const standing = ofFile.get(key) ??
      (yield* standingOf(key, source, keyring));
    known.set(source, ofFile.set(key, standing));
    if (standing !== "own") values.push({ line, standing });
  }
  return values;
}

/** Tells what a key is to a file. One with no public key gives no ground to doubt any. */
function* standingOf(
  key: string,
  source: SourceText,
  keyring: Keyring,
): Task<Standing> {
  const publicKeys = publicKeysIn(source);
  if (publicKeys.length === 0) return "own";
  if (publicKeys.some((publicKey) => arePair(key, publicKey))) return "own";
  const among = ({ text }: KeyList) => keysIn(text).includes(key);
  for (const publicKey of publicKeys) {
    const own = yield* ownKeyOf(source, keyring, { publicKey, among });
    if (own) return "retired";
  }
  return "foreign";
}

/** Lists a file's well-formed public keys. dotenvx may have written several. */
export function publicKeysIn(source: SourceText): string[] {
  return assignmentsOf(source, dialectOf({}))
    .filter(({ key, raw }) => key.startsWith(PUBLIC_KEY) && pointOf(raw))
    .map(({ raw }) => raw);
}

/** What a command that we advise must be told, to read a file as this one has. */
export type FileFlags = Pick<FileOptions, "keysFile" | "dialect" | "encoding">;

/** Says what is wrong with a value that opens with another key, and how to mend it. */
export function describeOtherKey(
  { line: { key, source, offset }, standing }: ValueOfOtherKey,
  flags: FileFlags,
  path: string = source.path!,
): Place & { message: string } {
  const words = `${shellWord(key!)} ${flagsFor(path, flags)}`;
  const cure = `run "dotenv decrypt ${words} && dotenv encrypt ${words}"`;
  const message = standing === "retired"
    ? `${key} opens with another key of the list, and not with this file's own, as when a merge crosses a rotation; ` +
      `${cure}, and if that key has leaked, change the secret`
    : `${key} opens only with a key that is not this file's, as a pasted line does, ` +
      `so a server with this file's key would fail; ${cure}`;
  return { ...source.placeAt(offset, key), path, message };
}

/** Writes the flags that name a file and say how to read it. */
export function flagsFor(
  path: string,
  { keysFile, dialect, encoding }: FileFlags,
): string {
  const file = path === "stdin" ? "FILE" : shellWord(path);
  const others = Object.entries({ "keys-file": keysFile, dialect, encoding })
    .flatMap(([flag, value]) => value ? `--${flag} ${shellWord(value)}` : []);
  return [`-f ${file}`, ...others].join(" ");
}
