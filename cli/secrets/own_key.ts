// Which private key belongs to a file. That is not the same as which key opens
// one of its values: a line that was pasted in opens with another file's key.

import type { Task } from "../../host/task.ts";
import { decrypterOf } from "../../secrets/ecies.ts";
import { arePair } from "../../secrets/encrypt.ts";
import type { FoundKey, KeyList, Keyring } from "../../sources/keyring.ts";
import type { SourceText } from "../../syntax/diagnostics.ts";
import { dialectOf, isEncrypted } from "../../syntax/dialect.ts";
import { PRIVATE_KEY } from "../../syntax/names.ts";
import { assignmentsOf } from "../../syntax/scanner.ts";

interface Query {
  /** The public key to go by. By default it is the one that the file encrypts to. */
  publicKey?: string | undefined;
  /** Limits the search for its pair to the lists that pass this test. */
  among?: (list: KeyList) => boolean;
}

/**
 * Finds the private key that belongs to a file, and the list that holds it. That
 * is the pair of its public key, under any name. With no public key, it is what
 * `keyOfOwnName` finds.
 */
export function* ownKeyOf(
  source: SourceText,
  keyring: Keyring,
  { publicKey = keyring.namesOf(source).publicKey?.raw, among = () => true }:
    Query = {},
): Task<FoundKey | undefined> {
  if (!publicKey) return yield* keyOfOwnName(source, keyring);
  const isPair = (key: string, list: KeyList) =>
    among(list) && arePair(key, publicKey);
  return (yield* keyring.search(source, isPair)).found;
}

/** Finds a key of the file's own name, or of `--private-key`, that opens one of its values. */
export function* keyOfOwnName(
  source: SourceText,
  keyring: Keyring,
): Task<FoundKey | undefined> {
  // The list of `--private-key` has no name.
  const ownNames = [PRIVATE_KEY + keyring.namesOf(source).suffix, ""];
  const encrypted = assignmentsOf(source, dialectOf({})).filter(isEncrypted);
  for (const { raw } of encrypted) {
    const fits = (key: string, { name }: KeyList) =>
      ownNames.includes(name) && "text" in (decrypterOf(key)(raw) ?? {});
    const { found } = yield* keyring.search(source, fits);
    if (found) return found;
  }
}
