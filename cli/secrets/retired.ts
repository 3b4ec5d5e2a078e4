// A merge that takes one side of a file may bring back the public key that a
// rotation had replaced. Later secrets would be encrypted to the key that leaked.

import { keysIn } from "../../secrets/ecies.ts";
import { pairOf } from "../../secrets/encrypt.ts";
import type { Task } from "../../host/task.ts";
import { tolerate } from "../../host/write.ts";
import type { KeyOptions, Keyring } from "../../sources/keyring.ts";
import type { Place, SourceText } from "../../syntax/diagnostics.ts";
import { PUBLIC_KEY } from "../../syntax/names.ts";
import { shellWord } from "../../syntax/quote.ts";
import { keyringFor, readPlain } from "./file_keys.ts";

export class RetiredKeys {
  readonly #keyring: Keyring;
  readonly #flags: string;
  /** For each private key, the x of its public key, which is slow to derive. */
  readonly #xs = new Map<string, string>();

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
    const file = path === "stdin" ? "FILE" : shellWord(path);
    const message =
      `${publicKey.key} belongs to a private key that is not the first of its list, ` +
      "so a merge may have undone a rotation; " +
      `if so, run "dotenv rotate -f ${file}${this.#flags}"; ` +
      "if other files share the list on purpose, move this file's key to a line of its own";
    return { ...source.placeAt(publicKey.start, publicKey.key), path, message };
  }

  *#isRetired(source: SourceText, publicKey: string): Task<boolean> {
    const { tried } = yield* this.#keyring.search(source, () => false);
    return tried.flatMap(({ text }) => [...new Set(keysIn(text))].slice(1))
      .some((key) => this.#xOf(key) === publicKey.slice(2, 66).toLowerCase());
  }

  /** Both forms of a public key have its x after their first byte. */
  #xOf(privateKey: string): string {
    const x = this.#xs.get(privateKey) ?? pairOf(privateKey).publicKey.slice(2);
    this.#xs.set(privateKey, x);
    return x;
  }
}
