// The public key to encrypt a file with. If it has none, one is made, and its
// private key is on the disk before anything is encrypted.

import type { Draft } from "../edit/draft.ts";
import { apply } from "../edit/edit.ts";
import { rewrite } from "../edit/update.ts";
import type { Task } from "../host/task.ts";
import { chmod, tolerate } from "../host/write.ts";
import { keysIn, newPair } from "../secrets/ecies.ts";
import {
  generateKeyPair,
  inHex,
  type KeyPair,
  pointOf,
} from "../secrets/encrypt.ts";
import { type Keyring, PRIVATE_KEY, PUBLIC_KEY } from "../sources/keyring.ts";
import { DotenvError } from "../syntax/diagnostics.ts";
import { ENCRYPTED } from "../syntax/dialect.ts";

export interface FileKey {
  publicKey: string;
  keysPath: string;
  /** What the user should be told of the private key. */
  notice: string | undefined;
}

export function* keyFor(draft: Draft, keyring: Keyring): Task<FileKey> {
  const { source } = draft;
  const { suffix, publicKey: line, keysPath } = keyring.namesOf(source);
  if (source.path === keysPath) {
    throw new DotenvError(
      "encrypt",
      "this file holds the private keys; name another",
      source,
    );
  }
  const name = PRIVATE_KEY + suffix;
  const known = yield* keyring.find(name, keysPath);

  if (line?.raw) {
    // A runtime without the curve should say so, and not blame the key.
    newPair();
    const point = pointOf(line.raw);
    const refuse = (what: string) =>
      source.error("encrypt", `${line.key} ${what}`, line.start, line.key);
    if (!point) throw refuse("is not a public key; restore it");
    if (
      known && !keysIn(known).some((pair) => point.equals(pair.getPublicKey()))
    ) {
      throw refuse(
        `does not belong to ${name}, so new values would be lost; correct one of the two`,
      );
    }
    const notice = known
      ? undefined
      : `${name} is not here, so only whoever has it can decrypt`;
    return { publicKey: line.raw, keysPath, notice };
  }

  if (
    !known && draft.assignments.some(({ raw }) => raw.startsWith(ENCRYPTED))
  ) {
    const what = `it has encrypted values but no key; restore ${
      PUBLIC_KEY + suffix
    } or ${name}`;
    throw new DotenvError("encrypt", what, source);
  }
  const { publicKey } = yield* saveKey(name, keysPath, known);
  apply(draft, new Map([[PUBLIC_KEY + suffix, publicKey]]));
  return {
    publicKey,
    keysPath,
    notice: `${name} is in ${keysPath}; keep a copy, or the values are lost`,
  };
}

/** Puts a key in the keys file. One that is there already is never replaced. */
function* saveKey(
  name: string,
  keysPath: string,
  known: string | undefined,
): Task<KeyPair> {
  let pair: KeyPair | undefined;
  yield* tolerate(chmod(keysPath, 0o600), "ENOENT");
  yield* rewrite(keysPath, {}, (keys) => {
    const saved = keys.assignments.findLast(({ key }) => key === name)?.raw;
    const existing = saved || known;
    const [first] = keysIn(existing ?? "");
    if (existing && !first) {
      throw new DotenvError(
        "encrypt",
        `${name} is not 64 hex digits; correct it, or remove it`,
      );
    }
    pair = first ? inHex(first) : generateKeyPair();
    if (!saved) apply(keys, new Map([[name, pair.privateKey]]));
  });
  return pair!;
}
