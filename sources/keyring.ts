// The private keys that are at hand for a file, and which of them fits.

import type { Environment } from "../host/environment.ts";
import { paths } from "../host/paths.ts";
import { type OnRead, readFile } from "../host/read.ts";
import { mayRead } from "../host/runtime.ts";
import type { Task } from "../host/task.ts";
import type { Curve } from "../secrets/curve.ts";
import {
  ALTERED,
  BAD_KEY,
  type Decrypted,
  type Decrypter,
  decrypterOf,
  isCiphertext,
  keysIn,
  WRONG_KEY,
} from "../secrets/ecies.ts";
import { decode } from "../syntax/decode.ts";
import type { SourceText } from "../syntax/diagnostics.ts";
import { dialectOf } from "../syntax/dialect.ts";
import {
  isPrivateKey,
  keySuffixOf,
  PRIVATE_KEY,
  PUBLIC_KEY,
} from "../syntax/names.ts";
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
  curve?: Curve | undefined;
  onRead?: OnRead | undefined;
  /** Is told if a variable's key, or the file's own, did not fit, and another did. */
  onNotice?: ((message: string) => void) | undefined;
  /** Takes the place of `readFile`. */
  readKeysFile?: typeof readFile | undefined;
}

/** One or more keys, with commas between. */
export interface KeyList {
  name: string;
  text: string;
  /** The keys file that has it as a line. Unset for a variable, and for the option. */
  path?: string;
}

export interface Search {
  /** The lists that were looked at, in order. */
  tried: KeyList[];
  /** The last of them, if it has a key that fits. */
  found: KeyList | undefined;
}

export class Keyring {
  readonly #environment: Environment;
  readonly #options: KeyOptions;
  readonly #names = new Map<SourceText, KeyNames>();
  /** For each file, the key that last fitted. */
  readonly #fitted = new Map<SourceText, Decrypter>();
  /**
   * Files that have a public key, and that no key at hand has opened. Their
   * later values are tried only with the keys of their own name and the plain
   * one, since every key on every value would take seconds.
   */
  readonly #locked = new Set<SourceText>();
  /** By a private key, so that files which share one derive it once. */
  readonly #decrypters = new Map<string, Decrypter>();
  readonly #files = new Map<string, KeyList[]>();
  /** The lists whose keys have fitted. */
  readonly used: Set<KeyList> = new Set();

  constructor(environment: Environment, options: KeyOptions) {
    this.#environment = environment;
    this.#options = options;
  }

  /** The text of an encrypted assignment. */
  *decrypt(template: Template): Task<string> {
    const result = this.#fitted.get(template.source)?.(template.raw) ??
      (yield* this.#tryEachKey(template));
    if ("text" in result && !result.text.includes("\0")) return result.text;
    const why = "why" in result
      ? result.why
      : "it holds a NUL, which no variable can; set it again";
    throw fault(template, "decrypt", `cannot be decrypted: ${why}`);
  }

  namesOf(source: SourceText): KeyNames {
    let names = this.#names.get(source);
    if (names) return names;
    const [folder, name] = paths.split(source.path!);
    const publicKey = assignmentsOf(source, dialectOf({})).findLast(({ key }) =>
      key.startsWith(PUBLIC_KEY)
    );
    const suffix = publicKey?.key.slice(PUBLIC_KEY.length) ?? keySuffixOf(name);
    const keysPath = this.#options.keysFile ?? `${folder}.env.keys`;
    names = { suffix, publicKey, keysPath };
    this.#names.set(source, names);
    return names;
  }

  /** The first of the option, the environment and the keys file that has it. */
  *find(name: string, keysPath: string | undefined): Task<string | undefined> {
    return this.#options.privateKey || this.#environment.get(name) ||
      (yield* this.saved(keysPath)).findLast((list) => list.name === name)
        ?.text ||
      undefined;
  }

  /** The lines of a keys file. Unless it was named, it is not worth a prompt. */
  *saved(path: string | undefined): Task<KeyList[]> {
    const { keysFile, readKeysFile = readFile, onRead } = this.#options;
    if (!path || (!keysFile && !mayRead(path))) return [];
    if (!this.#files.has(path)) {
      const source = decode(
        (yield* readKeysFile(path, onRead)) ?? "",
        {},
        path,
      );
      const lists = assignmentsOf(source, dialectOf({}))
        .map(({ key, raw }) => ({ name: key, text: raw, path }));
      this.#files.set(path, lists);
    }
    return this.#files.get(path)!;
  }

  /**
   * Offers the keys at hand, until one fits: the option alone; or else those of
   * the file's own name, those of the plain name, and the rest of the keys file.
   * For each name the variable comes first, so that the file may stay unread.
   */
  *search(source: SourceText, fits: (key: string) => boolean): Task<Search> {
    const { privateKey } = this.#options;
    const tried: KeyList[] = [];
    const opens = (list: KeyList): boolean => {
      if (!list.text || tried.includes(list)) return false;
      tried.push(list);
      return keysIn(list.text).some(fits);
    };
    const opensByVariable = (name: string) =>
      opens({ name, text: this.#environment.get(name) ?? "" });

    let isOpen = privateKey && opens({ name: "", text: privateKey });
    const own = PRIVATE_KEY + this.namesOf(source).suffix;
    // The empty name stands for any.
    const names = [own, PRIVATE_KEY, ...this.#locked.has(source) ? [] : [""]];
    const path = this.#keysPathOf(source);
    for (const name of privateKey ? [] : new Set(names)) {
      isOpen ||= name && opensByVariable(name);
      // Where a variable has a key, the keys file is not worth a prompt.
      if (isOpen || !path || (tried.length > 0 && !mayRead(path))) continue;
      isOpen = (yield* this.saved(path)).findLast((list) =>
        (name ? list.name === name : isPrivateKey(list.name)) && opens(list)
      ) !== undefined;
    }
    if (!isOpen) return { tried, found: undefined };

    const found = tried.at(-1)!;
    this.used.add(found);
    this.#tellOfMiss(source, own, tried);
    return { tried, found };
  }

  /** The last of `tried` has fitted. A server may have only an earlier one. */
  #tellOfMiss(source: SourceText, own: string, tried: KeyList[]): void {
    const found = tried.at(-1)!;
    // A line under another name is in order if the file has its public key too.
    const isForeign = found.name !== own &&
      !source.text.includes(`${found.name.replace(PRIVATE_KEY, PUBLIC_KEY)}=`);
    const missed = tried.slice(0, -1)
      .find((list) => !list.path || (isForeign && list.name === own));
    if (!missed) return;
    this.#options.onNotice?.(
      `${placeOf(missed)} does not fit ${source.path}, ` +
        `but ${placeOf(found)} does; ` +
        "a server that has only the first would fail, so correct that key, or the file",
    );
  }

  *#tryEachKey(template: Template): Task<Decrypted> {
    const { source, raw } = template;
    let result: Decrypted | undefined;
    const { tried } = yield* this.search(source, (key) => {
      const decrypter = this.#decrypters.get(key) ??
        decrypterOf(key, this.#options.curve);
      this.#decrypters.set(key, decrypter);
      result = decrypter(raw) ?? result;
      if (!result || "why" in result) return false;
      this.#fitted.set(source, decrypter);
      return true;
    });
    const isLocked = !result && !this.#fitted.has(source);
    if (isLocked && this.namesOf(source).publicKey) this.#locked.add(source);
    return result ?? this.#whyNoneFits(template, tried);
  }

  #whyNoneFits(template: Template, tried: KeyList[]): Decrypted {
    const name = PRIVATE_KEY + this.namesOf(template.source).suffix;
    const keysPath = this.#keysPathOf(template.source);
    const flags = [
      this.#environment.isHidden(name) && `--allow-env=${name}`,
      keysPath && !mayRead(keysPath) && `--allow-read=${keysPath}`,
    ].filter(Boolean);
    const grant = flags.length > 0 ? `, and grant ${flags.join(" or ")}` : "";
    const places = [...new Set(tried.map(placeOf))];
    const where = places.length > 0 ? ` (tried: ${places.join(", ")})` : "";
    if (!tried.some((list) => [name, PRIVATE_KEY, ""].includes(list.name))) {
      const what =
        `is encrypted, and there is no private key${
          where && ` that fits${where}`
        }; set ${name} in the environment` +
        (keysPath ? ` or in ${keysPath}` : "") + grant;
      throw fault(template, "decrypt", what);
    }
    if (!isCiphertext(template.raw)) return { why: ALTERED };
    const hasKey = tried.some(({ text }) => keysIn(text).length > 0);
    return { why: (hasKey ? WRONG_KEY : BAD_KEY) + grant + where };
  }

  /** Fetched text has no folder, and so no keys file beside it. */
  #keysPathOf(source: SourceText): string | undefined {
    return source.fetched
      ? this.#options.keysFile
      : this.namesOf(source).keysPath;
  }
}

function placeOf({ name, path = "the environment" }: KeyList): string {
  return name ? `${name} in ${path}` : "the key that was given";
}
