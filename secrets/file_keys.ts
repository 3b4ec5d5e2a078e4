// The public key to encrypt a file with. If it has none, one is made, and its
// private key is on the disk before anything is encrypted.

import type { Draft } from "../edit/draft.ts";
import { apply } from "../edit/edit.ts";
import { rewrite, type UpdateOptions } from "../edit/update.ts";
import { Environment } from "../host/environment.ts";
import { paths } from "../host/paths.ts";
import { cwd, mayRead } from "../host/runtime.ts";
import type { Task } from "../host/task.ts";
import { chmod, tolerate } from "../host/write.ts";
import { keysIn, newPair } from "../cipher/ecies.ts";
import {
  generateKeyPair,
  inHex,
  type KeyPair,
  pointOf,
} from "../cipher/encrypt.ts";
import { type KeyNames, type KeyOptions, Keyring } from "../sources/keyring.ts";
import { DotenvError } from "../syntax/diagnostics.ts";
import { isEncrypted } from "../syntax/dialect.ts";
import { PRIVATE_KEY, PUBLIC_KEY } from "../syntax/names.ts";
import type { Line } from "../syntax/scanner.ts";

export interface FileOptions extends UpdateOptions, KeyOptions {
  /** Trust the public key, though neither a private key nor an encrypted value confirms it. */
  publicOnly?: boolean | undefined;
}

export interface FileKey {
  publicKey: string;
  keysPath: string;
  /** What the user should be told of the private key. */
  notice: string | undefined;
}

export function keyringFor(options: KeyOptions): Keyring {
  return new Keyring(new Environment(), options);
}

/** The names of a file's keys. It must not be the keys file itself. */
export function keyNamesOf({ source }: Draft, keyring: Keyring): KeyNames {
  const names = keyring.namesOf(source);
  const [own, keys] = [source.path!, names.keysPath].map((path) =>
    paths.identity(cwd(), path)
  );
  if (own !== keys) return names;
  throw new DotenvError(
    "encrypt",
    "this file holds the private keys; name another",
    source,
  );
}

/** A file, with the names of its keys and the private key of its own name, if that is at hand. */
interface KeyedFile extends KeyNames {
  draft: Draft;
  privateName: string;
  privateKey: string | undefined;
}

/** The file's public key. If it has none, one is added to the draft. */
export function* keyFor(draft: Draft, options: FileOptions): Task<FileKey> {
  // A runtime without the curve should say so, before it touches or blames a key.
  newPair();
  const keyring = keyringFor(options);
  const names = keyNamesOf(draft, keyring);
  const { suffix, publicKey, keysPath } = names;
  const privateName = PRIVATE_KEY + suffix;
  if (!publicKey?.raw) {
    const privateKey = yield* keyring.find(privateName, keysPath);
    return yield* addPublicKey({ ...names, draft, privateName, privateKey });
  }
  // Where the public key is trusted without the private one, the keys file need not be readable.
  const isTrusted = options.publicOnly || draft.assignments.some(isEncrypted);
  const find = (name: string) =>
    isTrusted
      ? tolerate(keyring.find(name, mayRead(keysPath) ? keysPath : undefined))
      : keyring.find(name, keysPath);
  const privateKey = yield* find(privateName);
  const atHand = privateKey ?? (yield* find(PRIVATE_KEY)) ?? "";
  const file = { ...names, draft, privateName, privateKey };
  return checkPublicKey(publicKey, atHand, file, options);
}

/** Refuses a public key whose values, as far as can be seen, nobody could decrypt. */
function checkPublicKey(
  line: Line,
  privateKeys: string,
  file: KeyedFile,
  { publicOnly }: FileOptions,
): FileKey {
  const { draft, keysPath, privateName, privateKey } = file;
  const refuse = (what: string) =>
    draft.source.error("encrypt", `${line.key} ${what}`, line.start, line.key);
  const point = pointOf(line.raw);
  if (!point) throw refuse("is not a public key; restore it");
  if (keysIn(privateKeys).some((pair) => point.equals(pair.getPublicKey()))) {
    return { publicKey: line.raw, keysPath, notice: undefined };
  }
  const lack = privateKey
    ? `does not belong to ${privateName}`
    : `has no ${privateName} here`;
  if (!publicOnly && !draft.assignments.some(isEncrypted)) {
    throw refuse(
      `${lack}, so the values could be lost for good; remove this line to get a new pair, or pass --public-only if the private key is safe elsewhere`,
    );
  }
  if (!publicOnly && privateKey) {
    throw refuse(
      `${lack}, so new values would be lost; correct one of the two`,
    );
  }
  const notice =
    `${privateName} is not here, so only whoever has it can decrypt`;
  return { publicKey: line.raw, keysPath, notice };
}

/** That of the private key at hand, or else of a new pair. */
function* addPublicKey(file: KeyedFile): Task<FileKey> {
  const { draft, suffix, keysPath, privateName, privateKey } = file;
  const publicName = PUBLIC_KEY + suffix;
  if (!privateKey && draft.assignments.some(isEncrypted)) {
    const what =
      `it has encrypted values but no key; restore ${publicName} or ${privateName}`;
    throw new DotenvError("encrypt", what, draft.source);
  }
  let pair!: KeyPair;
  // A key that is there already is never replaced.
  yield* saveKeys(privateName, keysPath, (saved) => {
    const existing = saved || privateKey;
    const [first] = keysIn(existing ?? "");
    if (existing && !first) {
      const what =
        `${privateName} is not 64 hex digits; correct it, or remove it`;
      throw new DotenvError("encrypt", what);
    }
    pair = first ? inHex(first) : generateKeyPair();
    return saved || pair.privateKey;
  });
  apply(draft, new Map([[publicName, pair.publicKey]]));
  const notice =
    `${privateName} is in ${keysPath}; keep a copy, or the values are lost`;
  return { publicKey: pair.publicKey, keysPath, notice };
}

/** Changes one entry of the keys file, under its lock. */
export function* saveKeys(
  name: string,
  keysPath: string,
  change: (saved: string) => string,
): Task<void> {
  yield* tolerate(chmod(keysPath, 0o600), "ENOENT");
  yield* rewrite(keysPath, {}, (keys) => {
    const saved = keys.assignments.findLast(({ key }) => key === name)?.raw ??
      "";
    apply(keys, new Map([[name, change(saved)]]));
  });
}
