// Which private key belongs to a file, and where it is found.

import type { ECDH } from "node:crypto";
import type { Environment } from "../host/environment.ts";
import { paths } from "../host/paths.ts";
import { type OnRead, readFile } from "../host/read.ts";
import { mayRead } from "../host/runtime.ts";
import type { Task } from "../host/task.ts";
import { keysIn, tryDecrypt } from "../cipher/ecies.ts";
import { decode } from "../syntax/decode.ts";
import type { SourceText } from "../syntax/diagnostics.ts";
import { dialectOf } from "../syntax/dialect.ts";
import { keySuffixOf, PRIVATE_KEY, PUBLIC_KEY } from "../syntax/names.ts";
import { fault, type Template } from "../syntax/references.ts";
import { assignmentsOf, type Line } from "../syntax/scanner.ts";

/** What a file says of its keys. */
export interface KeyNames {
  /** What follows `PUBLIC_KEY` and `PRIVATE_KEY`: `_PRODUCTION`, or nothing. */
  suffix: string;
  /** The line that holds the public key. */
  publicKey: Line | undefined;
  /** The `.env.keys` beside it, unless another is named. */
  keysPath: string;
}

export interface KeyOptions {
  privateKey?: string | undefined;
  keysFile?: string | undefined;
  onRead?: OnRead | undefined;
  /** Takes the place of `readFile`. */
  readKeysFile?: typeof readFile | undefined;
}

/** A file's private keys, or else why it has none and what to do. */
type Found = { keys: ECDH[] } | { missing: string };

export class Keyring {
  readonly #environment: Environment;
  readonly #options: KeyOptions;
  readonly #keys = new Map<SourceText, Found>();
  /** By the text of a private key, so that files which share one derive it once. */
  readonly #derived = new Map<string, ECDH[]>();
  readonly #files = new Map<string, Map<string, string>>();

  constructor(environment: Environment, options: KeyOptions) {
    this.#environment = environment;
    this.#options = options;
  }

  /** The text of an encrypted assignment. */
  *decrypt(template: Template): Task<string> {
    const { source, raw } = template;
    const found = this.#keys.get(source) ?? (yield* this.#keysOf(source));
    this.#keys.set(source, found);
    if ("missing" in found) throw fault(template, "decrypt", found.missing);
    const result = tryDecrypt(raw, found.keys);
    if ("text" in result && !result.text.includes("\0")) return result.text;
    const why = "why" in result
      ? result.why
      : "it holds a NUL, which no variable can; set it again";
    throw fault(template, "decrypt", `cannot be decrypted: ${why}`);
  }

  namesOf(source: SourceText): KeyNames {
    const [folder, name] = paths.split(source.path!);
    const publicKey = assignmentsOf(source, dialectOf({})).findLast(({ key }) =>
      key.startsWith(PUBLIC_KEY)
    );
    const suffix = publicKey?.key.slice(PUBLIC_KEY.length) ?? keySuffixOf(name);
    return {
      suffix,
      publicKey,
      keysPath: this.#options.keysFile ?? `${folder}.env.keys`,
    };
  }

  /** The first of the option, the environment and the keys file that has it. */
  *find(name: string, keysPath: string | undefined): Task<string | undefined> {
    const key = this.#options.privateKey || this.#environment.get(name);
    if (key || !keysPath) return key || undefined;
    return (yield* this.saved(keysPath)).get(name) || undefined;
  }

  /** What a keys file holds. Unless it was named, it is not worth a prompt. */
  *saved(keysPath: string): Task<Map<string, string>> {
    if (!this.#options.keysFile && !mayRead(keysPath)) return new Map();
    if (!this.#files.has(keysPath)) {
      const { readKeysFile = readFile, onRead } = this.#options;
      const bytes = yield* readKeysFile(keysPath, onRead);
      const lines = assignmentsOf(
        decode(bytes ?? "", {}, keysPath),
        dialectOf({}),
      );
      this.#files.set(
        keysPath,
        new Map(lines.map(({ key, raw }) => [key, raw])),
      );
    }
    return this.#files.get(keysPath)!;
  }

  *#keysOf(source: SourceText): Task<Found> {
    const { suffix, keysPath: beside } = this.namesOf(source);
    const name = PRIVATE_KEY + suffix;
    const keysPath = source.fetched ? this.#options.keysFile : beside;
    const text = (yield* this.find(name, keysPath)) ??
      (yield* this.find(PRIVATE_KEY, keysPath));
    if (text) {
      const keys = this.#derived.get(text) ?? keysIn(text);
      this.#derived.set(text, keys);
      return { keys };
    }
    const flags = [
      this.#environment.isHidden(name) && `--allow-env=${name}`,
      keysPath && !mayRead(keysPath) && `--allow-read=${keysPath}`,
    ].filter(Boolean);
    const missing =
      `is encrypted, and there is no private key; set ${name} in the environment` +
      (keysPath ? ` or in ${keysPath}` : "") +
      (flags.length > 0 ? `, and grant ${flags.join(" or ")}` : "");
    return { missing };
  }
}
