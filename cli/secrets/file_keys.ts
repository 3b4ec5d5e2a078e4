// The public key to encrypt a file with. If it has none, one is made, and its
// private key is on the disk before anything is encrypted.

import type { Draft } from "../../edit/draft.ts";
import { apply, formsIn } from "../../edit/edit.ts";
import { rewrite, type UpdateOptions } from "../../edit/update.ts";
import { Environment } from "../../host/environment.ts";
import { paths } from "../../host/paths.ts";
import { cwd, mayRead } from "../../host/runtime.ts";
import { readFile, readIfOrdinary } from "../../host/read.ts";
import { done, type Task } from "../../host/task.ts";
import { chmod, tolerate } from "../../host/write.ts";
import { keysIn, newPair } from "../../secrets/ecies.ts";
import {
  generateKeyPair,
  type KeyPair,
  pairOf,
  pointOf,
} from "../../secrets/encrypt.ts";
import {
  type KeyNames,
  type KeyOptions,
  Keyring,
} from "../../sources/keyring.ts";
import { DotenvError } from "../../syntax/diagnostics.ts";
import { isEncrypted } from "../../syntax/dialect.ts";
import { isPrivateKey, PRIVATE_KEY, PUBLIC_KEY } from "../../syntax/names.ts";
import type { Line } from "../../syntax/scanner.ts";
import { ownKeyOf } from "./own_key.ts";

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

/** Returns the names of a file's keys, or throws if it is the keys file itself. */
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

/**
 * Returns the key to encrypt a file with. If it has no public key, this adds one to
 * the draft, and saves the private one.
 */
export function* keyFor(draft: Draft, options: FileOptions): Task<FileKey> {
  // A runtime without the curve should say so, before it touches or blames a key.
  newPair();
  const { publicKey, suffix } = keyringFor(options).namesOf(draft.source);
  const hasVariable = Boolean(new Environment().get(PRIVATE_KEY + suffix));
  // Where the public key is trusted without the private one, the keys file need not be readable.
  const isTrusted = publicKey?.raw &&
    (options.publicOnly || draft.assignments.some(isEncrypted));
  const read = (path: string) =>
    // With a key in a variable, a pipe is not worth the wait either.
    hasVariable ? readIfOrdinary(path) : readIfPermitted(path);
  const keyring = keyringFor(
    isTrusted ? { ...options, readKeysFile: read } : options,
  );
  const leniently = <T>(task: Task<T>) => isTrusted ? tolerate(task) : task;
  const names = keyNamesOf(draft, keyring);
  const privateName = PRIVATE_KEY + names.suffix;
  const privateKey = yield* leniently(
    keyring.find(privateName, names.keysPath),
  );
  const file = { ...names, draft, privateName, privateKey };
  if (!publicKey?.raw) return yield* addPublicKey(file, keyring, options);
  const own = yield* leniently(ownKeyOf(draft.source, keyring));
  return checkPublicKey(publicKey, own !== undefined, file, options);
}

function readIfPermitted(path: string): Task<Uint8Array | undefined> {
  return mayRead(path) ? readFile(path) : done(undefined);
}

/** Refuses a public key whose values, as far as can be seen, nobody could decrypt. */
function checkPublicKey(
  line: Line,
  isAtHand: boolean,
  file: KeyedFile,
  { publicOnly }: FileOptions,
): FileKey {
  const { draft, keysPath, privateName, privateKey } = file;
  const refuse = (what: string) =>
    draft.source.error("encrypt", `${line.key} ${what}`, line.start, line.key);
  if (!pointOf(line.raw)) throw refuse("is not a public key; restore it");
  if (isAtHand) return { publicKey: line.raw, keysPath, notice: undefined };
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

/** Gives a file the public key of its own private key, or else of a new pair. */
function* addPublicKey(
  file: KeyedFile,
  keyring: Keyring,
  options: FileOptions,
): Task<FileKey> {
  const { draft, suffix, keysPath, privateName } = file;
  const publicName = PUBLIC_KEY + suffix;
  const own = yield* ownKeyOf(draft.source, keyring);
  // Of a list that has no name, only one key is known to be the file's.
  const privateKey = (options.privateKey ? own?.key : own?.list.text) ??
    file.privateKey;
  if (!privateKey && draft.assignments.some(isEncrypted)) {
    const what =
      `it has encrypted values but no key; restore ${publicName} or ${privateName}`;
    throw new DotenvError("encrypt", what, draft.source);
  }
  let pair!: KeyPair;
  /** Whether the line of that name has the key, and not one for other values. */
  let isSaved = true;
  // A key that is there already is never replaced.
  yield* saveKeys(privateName, keysPath, (saved, allKeys) => {
    isSaved = !saved || !own ||
      keysIn(privateKey!).some((key) => keysIn(saved).includes(key));
    const existing = (isSaved && saved) || privateKey;
    const [first] = keysIn(existing ?? "");
    if (existing && !first) {
      const what =
        `${privateName} is not 64 hex digits; correct it, or remove it`;
      throw new DotenvError("encrypt", what);
    }
    pair = first ? pairOf(first) : generateKeyPair();
    if (saved) return saved;
    // A key that was given may be another file's, and must not get a second name.
    isSaved = !options.privateKey || !allKeys.includes(pair.privateKey);
    return isSaved ? pair.privateKey : "";
  });
  apply(draft, new Map([[publicName, pair.publicKey]]));
  const notice = isSaved
    ? `${privateName} is in ${keysPath}; keep a copy, or the values are lost`
    : undefined;
  return { publicKey: pair.publicKey, keysPath, notice };
}

/**
 * Changes one line of the keys file, under its lock. Of several with that name,
 * it is the last that `isOwn`, or else the last. `change` gets the line's text,
 * and the keys of every line.
 */
export function* saveKeys(
  name: string,
  keysPath: string,
  change: (saved: string, allKeys: string[]) => string,
  isOwn: (saved: string) => boolean = () => true,
): Task<void> {
  yield* tolerate(chmod(keysPath, 0o600), "ENOENT");
  yield* rewrite(keysPath, {}, (keys) => {
    const lines = keys.assignments.filter(({ key }) => key === name);
    const line = lines.findLast(({ raw }) => isOwn(raw)) ?? lines.at(-1);
    const allKeys = keys.assignments.filter(({ key }) => isPrivateKey(key))
      .flatMap(({ raw }) => keysIn(raw));
    const saved = line?.raw ?? "";
    const text = change(saved, allKeys);
    if (text === saved) return;
    if (line) keys.change(line, formsIn(keys, name, text, keys.styleOf(line)));
    else keys.append(name, formsIn(keys, name, text));
  });
}
