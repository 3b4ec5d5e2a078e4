// The private keys that are at hand for a file, and which of them fits.

import type { Environment } from "../host/environment.ts";
import { paths } from "../host/paths.ts";
import { type OnRead, readFile } from "../host/read.ts";
import { mayRead } from "../host/runtime.ts";
import type { Task } from "../host/task.ts";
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
import { DotenvError, type SourceText } from "../syntax/diagnostics.ts";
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
  onRead?: OnRead | undefined;
  /** Takes the place of `decrypterOf`. */
  decrypterOf?: typeof decrypterOf;
  /** Is told if a variable's key, or the file's own, did not fit, and another did. */
  onKeyMiss?: ((message: string) => void) | undefined;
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

export interface FoundKey {
  key: string;
  list: KeyList;
}

export interface Search {
  /** The lists that were looked at, in order. */
  tried: KeyList[];
  /** The key that fits, if one does. Its list is the last of `tried`. */
  found?: FoundKey | undefined;
  /** Why the keys file could not be read, if the search went on without it. */
  unread?: string | undefined;
}

export class Keyring {
  readonly #environment: Environment;
  readonly #options: KeyOptions;
  readonly #names = new Map<SourceText, KeyNames>();
  /** For each file, the key that last fitted. */
  readonly #fitted = new Map<SourceText, string>();
  /** The decrypter of each private key, kept so that files which share a key derive it once. */
  readonly #decrypters = new Map<string, Decrypter>();
  readonly #files = new Map<string, KeyList[]>();
  /** For each value that has been decrypted, the key that opened it. */
  readonly decryptedBy: Map<Template, string> = new Map();

  constructor(environment: Environment, options: KeyOptions) {
    this.#environment = environment;
    this.#options = options;
  }

  /** Returns the text of an encrypted assignment. */
  *decrypt(template: Template): Task<string> {
    const { source, raw } = template;
    const key = this.#fitted.get(source);
    const result = (key && this.#decrypterOf(key)(raw)) ||
      (yield* this.#tryEachKey(template));
    if ("text" in result && !result.text.includes("\0")) {
      this.decryptedBy.set(template, this.#fitted.get(source)!);
      return result.text;
    }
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

  /**
   * Finds the text of the private key `name`. It takes the first of the option,
   * the environment and the keys file that has it.
   */
  *find(name: string, keysPath: string | undefined): Task<string | undefined> {
    return this.#options.privateKey || this.#environment.get(name) ||
      (yield* this.saved(keysPath)).findLast((list) => list.name === name)
        ?.text ||
      undefined;
  }

  /** Returns the lines of a keys file. Unless it was named, it is not worth a prompt. */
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
  *search(
    source: SourceText,
    fits: (key: string, list: KeyList) => boolean,
  ): Task<Search> {
    const { privateKey } = this.#options;
    const tried: KeyList[] = [];
    const search: Search = { tried };
    const offer = (list: KeyList): void => {
      if (search.found || !list.text || tried.includes(list)) return;
      tried.push(list);
      const key = keysIn(list.text).find((key) => fits(key, list));
      if (key) search.found = { key, list };
    };
    if (privateKey) {
      offer({ name: "", text: privateKey });
      return search;
    }

    const own = PRIVATE_KEY + this.namesOf(source).suffix;
    const path = this.#keysPathOf(source);
    // The empty name stands for any.
    for (const name of new Set([own, PRIVATE_KEY, ""])) {
      if (name) offer({ name, text: this.#environment.get(name) ?? "" });
      if (!search.found && path) {
        for (const list of yield* this.#linesToTry(path, search)) {
          if (name ? list.name === name : isPrivateKey(list.name)) offer(list);
        }
      }
      if (search.found) break;
    }
    if (search.found) this.#tellOfMiss(source, own, tried);
    return search;
  }

  /**
   * Gives the lines of a keys file, the last first. Where a variable has a key,
   * the file is not worth a prompt, nor an error of its own.
   */
  *#linesToTry(path: string, search: Search): Task<KeyList[]> {
    const hasKey = search.tried.length > 0;
    if (hasKey && (search.unread || !mayRead(path))) return [];
    try {
      return (yield* this.saved(path)).toReversed();
    } catch (error) {
      if (!hasKey || !(error instanceof DotenvError)) throw error;
      search.unread = error.message;
      return [];
    }
  }

  /**
   * Tells `onKeyMiss` if a variable's key, or the file's own, did not fit before
   * the last of `tried` did. A server may have only the earlier one.
   */
  #tellOfMiss(source: SourceText, own: string, tried: KeyList[]): void {
    const found = tried.at(-1)!;
    // A line under another name is in order if the file has its public key too.
    const isForeign = found.name !== own &&
      !source.text.includes(`${found.name.replace(PRIVATE_KEY, PUBLIC_KEY)}=`);
    const missed = tried.slice(0, -1)
      .find((list) => !list.path || (isForeign && list.name === own));
    if (!missed) return;
    this.#options.onKeyMiss?.(
      `${placeOf(missed)} does not fit ${source.path}, ` +
        `but ${placeOf(found)} does; ` +
        "a server that has only the first would fail, so correct that key, or the file",
    );
  }

  #decrypterOf(key: string): Decrypter {
    const decrypter = this.#decrypters.get(key) ??
      (this.#options.decrypterOf ?? decrypterOf)(key);
    this.#decrypters.set(key, decrypter);
    return decrypter;
  }

  *#tryEachKey(template: Template): Task<Decrypted> {
    const { source, raw } = template;
    let result: Decrypted | undefined;
    const search = yield* this.search(source, (key) => {
      result = this.#decrypterOf(key)(raw) ?? result;
      return result !== undefined && "text" in result;
    });
    if (search.found) this.#fitted.set(source, search.found.key);
    return result ?? this.#whyNoneFits(template, search);
  }

  #whyNoneFits(template: Template, { tried, unread }: Search): Decrypted {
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
    const why = (hasKey ? WRONG_KEY : BAD_KEY) + grant + where;
    return { why: unread ? `${why}; also, ${unread}` : why };
  }

  /**
   * Returns the path of a text's keys file, if it has one. Fetched text has no
   * folder, and so no keys file beside it.
   */
  #keysPathOf(source: SourceText): string | undefined {
    return source.fetched
      ? this.#options.keysFile
      : this.namesOf(source).keysPath;
  }
}

function placeOf({ name, path = "the environment" }: KeyList): string {
  return name ? `${name} in ${path}` : "the key that was given";
}
