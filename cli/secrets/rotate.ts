// A new pair of keys for a file. The keys file is written first and only ever
// gains a key, so at every moment it opens the file, old or new. No key is copied
// from one of its lines to another, since each line may go to other people.

import type { Draft } from "../../edit/draft.ts";
import { apply } from "../../edit/edit.ts";
import { rewrite } from "../../edit/update.ts";
import { Environment } from "../../host/environment.ts";
import type { Task } from "../../host/task.ts";
import { splitList } from "../../loader/rules.ts";
import { keysIn } from "../../secrets/ecies.ts";
import {
  encrypt,
  generateKeyPair,
  type KeyPair,
} from "../../secrets/encrypt.ts";
import type { FoundKey } from "../../sources/keyring.ts";
import { DotenvError } from "../../syntax/diagnostics.ts";
import { isEncrypted } from "../../syntax/dialect.ts";
import { PRIVATE_KEY, PUBLIC_KEY } from "../../syntax/names.ts";
import type { Line } from "../../syntax/scanner.ts";
import {
  type FileOptions,
  keyNamesOf,
  keyringFor,
  saveKeys,
} from "./file_keys.ts";
import { templateOf } from "./files.ts";
import { keyOfOwnName, ownKeyOf } from "./own_key.ts";

export interface Rotated {
  /** The name of the private key. */
  name: string;
  keysPath: string;
  /**
   * The keys on its line as it is now. `hasNamesakes` tells whether other lines
   * have that name too.
   */
  list: string;
  hasNamesakes: boolean;
  /** The names of the file's other public keys, which stay as they are. */
  others: string[];
  /** The variable or the flag whose other keys were not saved, if there is one. */
  leftOutOf: string | undefined;
  count: number;
  publicKey: string;
}

interface Opened extends Pick<Rotated, "name" | "keysPath" | "hasNamesakes"> {
  publicName: string;
  /** The key that the new one replaces, if that is known. */
  old: FoundKey | undefined;
  /** The keys that have opened its values. */
  decryptingKeys: string[];
  /** Tests whether a line of the keys file is this file's. */
  isOwn: (saved: string) => boolean;
  /** What files that share a pair have in common. */
  pairId: string;
  texts: Map<Line, string>;
}

/** Decrypts every encrypted value of a file and finds its old key, or throws. It writes nothing. */
export function* openAll(draft: Draft, options: FileOptions): Task<Opened> {
  const keyring = keyringFor(options);
  const { suffix, publicKey, keysPath } = keyNamesOf(draft, keyring);
  const name = PRIVATE_KEY + suffix;
  const lines = draft.assignments.filter(isEncrypted);
  if (!publicKey && lines.length === 0) {
    const what =
      'nothing in it is encrypted; run "dotenv encrypt" first, or name another file';
    throw new DotenvError("encrypt", what, draft.source);
  }
  const saved = (yield* keyring.saved(keysPath))
    .filter((list) => list.name === name).map(({ text }) => text);
  // A key that was given may be older than one that another rotation has saved.
  const opener = options.privateKey
    ? keyringFor({ privateKey: [options.privateKey, ...saved].join() })
    : keyring;
  const texts = new Map<Line, string>();
  for (const line of lines) {
    texts.set(line, yield* opener.decrypt(templateOf(line, draft)));
  }
  let old = yield* ownKeyOf(draft.source, opener);
  // If the public key has no pair here, the file's name still tells its key.
  if (publicKey?.raw) old ??= yield* keyOfOwnName(draft.source, opener);
  const isOwn = (text: string) => keysIn(text).some((key) => key === old?.key);
  demandOnlyKeys(saved.findLast(isOwn) ?? saved.at(-1) ?? "", name, keysPath);
  const pairId = publicKey?.raw.toLowerCase() || old?.key || draft.source.path!;
  const publicName = PUBLIC_KEY + suffix;
  const hasNamesakes = saved.length > 1;
  return {
    name,
    publicName,
    keysPath,
    hasNamesakes,
    old,
    decryptingKeys: [...opener.decryptedBy.values()],
    isOwn,
    pairId,
    texts,
  };
}

/** Picks the old keys that go after the new one. `inFile` are those that the keys file has. */
function keysToKeep({ name, old }: Opened, inFile: string[]): string[] {
  if (old?.list.name === name) return keysIn(old.list.text);
  return old && !inFile.includes(old.key) ? [old.key] : [];
}

/**
 * Returns the name of `--private-key` or `DOTENV_PRIVATE_KEY`, if the rotation used
 * one of its keys, and `list` lacks one of them other than the file's own.
 */
function leftOutOf(
  { old, decryptingKeys }: Opened,
  { privateKey }: FileOptions,
  list: string,
): string | undefined {
  const keys = keysIn(privateKey || new Environment().get(PRIVATE_KEY) || "");
  const wasUsed = keys.some((key) =>
    key === old?.key || decryptingKeys.includes(key)
  );
  const isLeftOut = (key: string) => key !== old?.key && !list.includes(key);
  if (!wasUsed || !keys.some(isLeftOut)) return;
  return privateKey ? "--private-key" : PRIVATE_KEY;
}

/**
 * Throws if a keys line holds anything but keys. A vault would not resolve its
 * `op://team/shop/key` inside a list.
 */
function demandOnlyKeys(text: string, name: string, path: string): void {
  if (keysIn(text).length === splitList(text).length) return;
  const what =
    `${name} holds something that is not a key, so nothing was changed; ` +
    "put only keys there, or have --keys-file name another file for the new one";
  throw new DotenvError("encrypt", what, { path, key: name });
}

/**
 * Gives a file a new pair. `pairs` holds what each old pair has given way to in
 * this rotation, by name too, so that no new key gets two names.
 */
export function* rotateFile(
  path: string,
  options: FileOptions,
  pairs: Map<string, KeyPair> = new Map(),
): Task<Rotated> {
  let rotated!: Rotated;
  yield* rewrite(path, options, function* (draft) {
    const opened = yield* openAll(draft, options);
    const { name, publicName, keysPath, isOwn, pairId, texts } = opened;
    const withName = (id: string) => `${name}=${id}`;
    const pair = pairs.get(withName(pairId)) ?? generateKeyPair();
    const { publicKey, privateKey } = pair;
    pairs.set(withName(pairId), pair).set(withName(publicKey), pair);
    for (const [line, text] of texts) {
      const quote = draft.styleOf(line);
      draft.change(line, [quote + encrypt(text, publicKey) + quote]);
    }
    apply(draft, new Map([[publicName, publicKey]]));
    let list = "";
    const withNewKey = (saved: string, inFile: string[]): string => {
      demandOnlyKeys(saved, name, keysPath);
      const kept = keysToKeep(opened, inFile);
      list = [...new Set([privateKey, ...keysIn(saved), ...kept])].join();
      return list;
    };
    yield* saveKeys(name, keysPath, withNewKey, isOwn);
    const { hasNamesakes } = opened;
    const others = draft.assignments.map(({ key }) => key)
      .filter((key) => key.startsWith(PUBLIC_KEY));
    // The last line of that name has just been set.
    others.splice(others.lastIndexOf(publicName), 1);
    rotated = {
      name,
      keysPath,
      list,
      hasNamesakes,
      others,
      leftOutOf: leftOutOf(opened, options, list),
      count: texts.size,
      publicKey,
    };
  });
  return rotated;
}
