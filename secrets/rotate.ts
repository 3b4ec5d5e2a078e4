// A new pair of keys for a file. The keys file is written first and only ever
// gains a key, so at every moment it opens the file, old or new.

import type { Draft } from "../edit/draft.ts";
import { apply } from "../edit/edit.ts";
import { rewrite } from "../edit/update.ts";
import type { Task } from "../host/task.ts";
import { splitList } from "../loader/rules.ts";
import { encrypt, generateKeyPair, type KeyPair } from "../cipher/encrypt.ts";
import { DotenvError } from "../syntax/diagnostics.ts";
import { isEncrypted } from "../syntax/dialect.ts";
import { PRIVATE_KEY, PUBLIC_KEY } from "../syntax/names.ts";
import type { Line } from "../syntax/scanner.ts";
import {
  type FileOptions,
  keyNamesOf,
  keyringFor,
  saveKeys,
} from "./file_keys.ts";
import { templateOf } from "./files.ts";

export interface Rotated {
  /** The name of the private key. */
  name: string;
  keysPath: string;
  count: number;
  publicKey: string;
}

interface Opened extends Omit<Rotated, "count" | "publicKey"> {
  publicName: string;
  /** The private keys that are at hand, with commas between. */
  old: string;
  /** What files that share a pair have in common. */
  pairId: string;
  texts: Map<Line, string>;
}

/** The text of every encrypted value, or an error. It writes nothing. */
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
  // The environment's key may be older than one that another rotation has saved.
  const old = [
    (yield* keyring.saved(keysPath)).get(name),
    (yield* keyring.find(name, keysPath)) ??
      (yield* keyring.find(PRIVATE_KEY, keysPath)),
  ].filter(Boolean).join();
  const opener = keyringFor({ ...options, privateKey: old });
  const texts = new Map<Line, string>();
  for (const line of lines) {
    texts.set(line, yield* opener.decrypt(templateOf(line, draft)));
  }
  const pairId = publicKey?.raw.toLowerCase() || old;
  const publicName = PUBLIC_KEY + suffix;
  return { name, publicName, keysPath, old, pairId, texts };
}

/** `pairs` holds what each old pair has given way to, in this rotation. */
export function* rotateFile(
  path: string,
  options: FileOptions,
  pairs: Map<string, KeyPair> = new Map(),
): Task<Rotated> {
  let rotated!: Rotated;
  yield* rewrite(path, options, function* (draft) {
    const opened = yield* openAll(draft, options);
    const { name, publicName, keysPath, old, pairId, texts } = opened;
    const pair = pairs.get(pairId) ?? generateKeyPair();
    const { publicKey, privateKey } = pair;
    pairs.set(pairId, pair).set(publicKey, pair);
    for (const [line, text] of texts) {
      const quote = draft.styleOf(line);
      draft.change(line, [quote + encrypt(text, publicKey) + quote]);
    }
    apply(draft, new Map([[publicName, publicKey]]));
    yield* saveKeys(name, keysPath, (saved) => {
      return [...new Set(splitList([privateKey, saved, old].join()))].join();
    });
    rotated = { name, keysPath, count: texts.size, publicKey };
  });
  return rotated;
}
