// The encrypted values that the guard can open, with any private key that it has seen.

import { keysIn } from "../../secrets/ecies.ts";
import { pairOf } from "../../secrets/encrypt.ts";
import { Environment } from "../../host/environment.ts";
import type { readFile } from "../../host/read.ts";
import type { Task } from "../../host/task.ts";
import { tolerate } from "../../host/write.ts";
import { Keyring } from "../../sources/keyring.ts";
import { DotenvError, type SourceText } from "../../syntax/diagnostics.ts";
import {
  asDecrypted,
  type Dialect,
  isEncrypted,
} from "../../syntax/dialect.ts";
import { isPrivateKey, PRIVATE_KEY } from "../../syntax/names.ts";
import { assignmentsOf, type Line } from "../../syntax/scanner.ts";
import type { Secret } from "./rule.ts";

export class KeysAtHand {
  readonly #privateKeys: Set<string>;
  /** Finds a file's key as a load would. */
  readonly #usual: Keyring;
  /** Each private key by its public one. Worked out when first needed. */
  #byPublicKey: Map<string, string> | undefined;
  /** The keyrings made so far, by their private keys, so that each is derived once. */
  readonly #keyrings = new Map<string, Keyring>();
  #hasWarned = false;

  /** Takes the private keys that are among the `secrets`. */
  constructor(secrets: Secret[], readKeysFile: typeof readFile) {
    this.#usual = new Keyring(new Environment(), { readKeysFile });
    this.#privateKeys = new Set(
      secrets.filter(([key]) => isPrivateKey(key)).map(([, text]) => text),
    );
  }

  /** Returns the encrypted lines that a key opens, each as if its text had been typed. */
  *decryptedLines(source: SourceText, dialect: Dialect): Task<Line[]> {
    const encrypted = assignmentsOf(source, dialect).filter(isEncrypted);
    if (encrypted.length === 0) return [];
    let keyrings = this.#keyringsFor(source);
    const lines: Line[] = [];
    for (const line of encrypted) {
      let raw: string | undefined;
      for (const keyring of keyrings) {
        try {
          raw ??= yield* keyring.decrypt({ ...line, source, offset: 0 });
        } catch (error) {
          this.#passOver(error);
        }
      }
      if (raw !== undefined) lines.push(asDecrypted(line, raw, dialect));
      else if (line === encrypted[0]) {
        keyrings = yield* this.#narrowed(keyrings, source);
      }
    }
    return lines;
  }

  /**
   * Cuts the search short for a file that has a public key, and whose first value
   * no key opens. Only the keys of its own name and the plain one stay in it.
   */
  *#narrowed(keyrings: Keyring[], source: SourceText): Task<Keyring[]> {
    const { publicKey, suffix } = this.#usual.namesOf(source);
    if (!publicKey) return keyrings;
    const search = yield* tolerate(this.#usual.search(source, () => false));
    const privateKey = search?.tried
      .filter(({ name }) => [PRIVATE_KEY + suffix, PRIVATE_KEY].includes(name))
      .map(({ text }) => text).join();
    const others = keyrings.filter((keyring) => keyring !== this.#usual);
    return privateKey ? [...others, this.#keyringOf(privateKey)] : others;
  }

  /**
   * Lists the keyrings to try on a file. Trying every key on every value would take
   * seconds, so the file's public key, if it has one, picks the key.
   */
  #keyringsFor(source: SourceText): Keyring[] {
    try {
      this.#byPublicKey ??= new Map(
        [...this.#privateKeys].flatMap(keysIn).map(pairOf)
          .map(({ publicKey, privateKey }) => [publicKey, privateKey]),
      );
    } catch (error) {
      this.#passOver(error);
    }
    const { publicKey } = this.#usual.namesOf(source);
    const privateKey = publicKey
      ? this.#byPublicKey?.get(publicKey.raw.toLowerCase())
      : [...this.#privateKeys].join();
    if (!privateKey) return [this.#usual];
    return [this.#keyringOf(privateKey), this.#usual];
  }

  #keyringOf(privateKey: string): Keyring {
    const keyring = this.#keyrings.get(privateKey) ??
      new Keyring(new Environment(), { privateKey });
    this.#keyrings.set(privateKey, keyring);
    return keyring;
  }

  /**
   * Passes over a `DotenvError`, and throws any other error. A missing key is no
   * fault. But a key that this runtime cannot use must not pass for a guard, so
   * that gets one warning.
   */
  #passOver(error: unknown): void {
    if (!(error instanceof DotenvError)) throw error;
    if (error.code !== "unsupported" || this.#hasWarned) return;
    this.#hasWarned = true;
    console.warn(
      `dotenv: copies of encrypted values were not looked for: ${error.message}`,
    );
  }
}
