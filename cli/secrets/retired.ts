// A merge may bring back the public key that a rotation had replaced, or a value
// that was encrypted to it. Either leaves a secret under the key that leaked.

import { keysIn } from "../../secrets/ecies.ts";
import { pairOf } from "../../secrets/encrypt.ts";
import { readIfOrdinary } from "../../host/read.ts";
import type { Task } from "../../host/task.ts";
import { tolerate } from "../../host/write.ts";
import type { KeyOptions, Keyring } from "../../sources/keyring.ts";
import type { Place, SourceText } from "../../syntax/diagnostics.ts";
import { dialectOf, isEncrypted } from "../../syntax/dialect.ts";
import { PUBLIC_KEY } from "../../syntax/names.ts";
import { assignmentsOf, type Line } from "../../syntax/scanner.ts";
import { keyringFor } from "./file_keys.ts";
import {
  describeOtherKey,
  type FileFlags,
  flagsFor,
  publicKeysIn,
  valuesOfOtherKeys,
} from "./other_keys.ts";

type Notice = Place & { message: string };

/** Finds what is under a retired key. It never prompts, and never fails. */
export class RetiredKeys {
  readonly #keyring: Keyring;
  readonly #keysFile: string | undefined;
  /** For each private key, the x of its public key, which is slow to derive. */
  readonly #xs = new Map<string, string>();

  constructor(
    { privateKey, keysFile, readKeysFile = (path) => readIfOrdinary(path) }:
      KeyOptions,
  ) {
    this.#keyring = keyringFor({ privateKey, keysFile, readKeysFile });
    this.#keysFile = keysFile;
  }

  /** Gives a notice if a file's public key belongs to a key that is not the first of its list. */
  *ofPublicKey(
    source: SourceText,
    path: string = source.path!,
  ): Task<Notice | undefined> {
    const line = yield* tolerate(this.#retiredPublicKey(source));
    if (!line) return;
    const message =
      `${line.key} belongs to a private key that is not the first of its list, ` +
      "so a merge may have undone a rotation; " +
      `if so, run "dotenv rotate ${
        flagsFor(path, { keysFile: this.#keysFile })
      }"; ` +
      "if other files share the list on purpose, move this file's key to a line of its own";
    return { ...source.placeAt(line.start, line.key), path, message };
  }

  /** Gives a notice for each value that opens with another key of the file's list. */
  *ofValues(
    source: SourceText,
    options: FileFlags,
    path: string,
  ): Task<Notice[]> {
    const privateKey = (yield* tolerate(this.#ownKeys(source)))?.join();
    if (!privateKey) return [];
    const keyring = keyringFor({ privateKey });
    const lines = assignmentsOf(source, dialectOf(options));
    for (const line of lines.filter(isEncrypted)) {
      yield* tolerate(keyring.decrypt({ ...line, source, offset: line.start }));
    }
    return (yield* valuesOfOtherKeys(keyring))
      .map((value) =>
        describeOtherKey(value, { ...options, keysFile: this.#keysFile }, path)
      );
  }

  /** Returns the line of a file's public key, if its pair is not the first of a list. */
  *#retiredPublicKey(source: SourceText): Task<Line | undefined> {
    const retired = (yield* this.#rotatedLists(source))
      .flatMap((keys) => keys.slice(1));
    if (retired.length === 0) return;
    const line = this.#keyring.namesOf(source).publicKey!;
    if (retired.some((key) => this.#arePair(key, line.raw))) return line;
  }

  /** Returns every key of the rotated lists that hold the pair of one of the file's public keys. */
  *#ownKeys(source: SourceText): Task<string[]> {
    const lists = yield* this.#rotatedLists(source);
    if (lists.length === 0) return [];
    const publicKeys = publicKeysIn(source);
    const isOwn = (key: string) =>
      publicKeys.some((publicKey) => this.#arePair(key, publicKey));
    return lists.filter((keys) => keys.some(isOwn)).flat();
  }

  /** Returns the keys of each list at hand that has several, if the file has a public key. */
  *#rotatedLists(source: SourceText): Task<string[][]> {
    if (!source.text.includes(PUBLIC_KEY) || source.fetched) return [];
    if (!this.#keyring.namesOf(source).publicKey) return [];
    const { tried } = yield* this.#keyring.search(source, () => false);
    return tried.map(({ text }) => [...new Set(keysIn(text))])
      .filter((keys) => keys.length > 1);
  }

  /** Tests whether two keys are a pair. Both forms of a public key have its x after their first byte. */
  #arePair(privateKey: string, publicKey: string): boolean {
    const x = this.#xs.get(privateKey) ?? pairOf(privateKey).publicKey.slice(2);
    this.#xs.set(privateKey, x);
    return x === publicKey.slice(2, 66).toLowerCase();
  }
}
