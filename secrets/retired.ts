// A merge that takes one side of a file may bring back the public key that a
// rotation had replaced. Later secrets would be encrypted to the key that leaked.

import { keysIn } from "../cipher/ecies.ts";
import { arePair } from "../cipher/encrypt.ts";
import { infoIfKnown, readFile } from "../host/read.ts";
import { mayRead } from "../host/runtime.ts";
import type { Task } from "../host/task.ts";
import { tolerate } from "../host/write.ts";
import type { KeyOptions, Keyring } from "../sources/keyring.ts";
import type { Place, SourceText } from "../syntax/diagnostics.ts";
import { PUBLIC_KEY } from "../syntax/names.ts";
import { shellWord } from "../syntax/quote.ts";
import { keyringFor } from "./file_keys.ts";

export class RetiredKeys {
  readonly #keyring: Keyring;
  readonly #flags: string;

  constructor({ privateKey, keysFile, readKeysFile = readPlain }: KeyOptions) {
    this.#keyring = keyringFor({ privateKey, keysFile, readKeysFile });
    this.#flags = keysFile ? ` --keys-file ${shellWord(keysFile)}` : "";
  }

  /**
   * What to say, if a file's public key belongs to a key that is not the first
   * of its list. It never prompts, and never fails.
   */
  *in(
    source: SourceText,
    path: string = source.path!,
  ): Task<(Place & { message: string }) | undefined> {
    if (!source.text.includes(PUBLIC_KEY) || source.fetched) return;
    const { publicKey } = this.#keyring.namesOf(source);
    if (
      !publicKey || !(yield* tolerate(this.#isRetired(source, publicKey.raw)))
    ) {
      return;
    }
    const message =
      `${publicKey.key} belongs to a private key that is not the first of its list, ` +
      "so a merge may have undone a rotation; " +
      `if so, run "dotenv rotate -f ${shellWord(path)}${this.#flags}"`;
    return { ...source.placeAt(publicKey.start, publicKey.key), path, message };
  }

  *#isRetired(source: SourceText, publicKey: string): Task<boolean> {
    const { tried } = yield* this.#keyring.search(source, () => false);
    return tried.flatMap(({ text }) => [...new Set(keysIn(text))].slice(1))
      .some((key) => arePair(key, publicKey));
  }
}

/** A notice is worth no prompt, and no wait for a pipe, which has no size. */
function* readPlain(path: string): Task<Uint8Array | undefined> {
  if (!mayRead(path) || !(yield* infoIfKnown(path))?.size) return;
  return yield* readFile(path);
}
