// Encrypting and decrypting a file's values in place, each keeping its meaning.

import type { Draft } from "../edit/draft.ts";
import { apply, formsIn } from "../edit/edit.ts";
import { rewrite } from "../edit/update.ts";
import type { Task } from "../host/task.ts";
import { fits } from "../loader/choose.ts";
import { directiveOf } from "../loader/layers.ts";
import { encrypt } from "../cipher/encrypt.ts";
import { PUBLIC_KEY } from "../sources/keyring.ts";
import { DotenvError, prefix } from "../syntax/diagnostics.ts";
import { allowsReferences, ENCRYPTED, unescape } from "../syntax/dialect.ts";
import { quoteTemplate } from "../syntax/quote.ts";
import { expansion, fault, type Template } from "../syntax/references.ts";
import { type Line, Scanner } from "../syntax/scanner.ts";
import {
  type FileKey,
  keyFor,
  keyringFor,
  type VaultOptions,
} from "./file_keys.ts";
import { Marks, withExamples } from "../leaks/marks.ts";

export interface Encrypted {
  /** Unset if there was nothing to encrypt. */
  key?: FileKey;
  /** Messages about lines that stay in the clear. */
  exposed: string[];
  /** Messages about values that no longer do what they did. */
  changed: string[];
}

/** Encrypts the keys that fit a pattern, or with none all, but a public one only by its name. */
export function* encryptFile(
  path: string,
  keys: string[],
  options: VaultOptions,
  except: string[] = [],
): Task<Encrypted> {
  let result!: Encrypted;
  yield* rewrite(path, options, function* (draft, exists) {
    const marks = new Marks(
      yield* withExamples([draft.source]),
      draft.dialect,
    );
    const chosen = select(draft, keys, exists)
      .filter(({ key }) => marks.own.get(key) !== false || keys.includes(key))
      .filter(({ key }) => !except.some((pattern) => fits(key, pattern)))
      .filter(({ key, raw }) =>
        !key.startsWith(PUBLIC_KEY) && !raw.startsWith(ENCRYPTED)
      );
    result = { exposed: unreadLines(draft), changed: [] };
    for (const line of chosen) {
      const say = (what: string) =>
        fault(templateOf(line, draft), "encrypt", what).message;
      if (dropsText(line, draft)) continue;
      const plain = plainText(line, draft);
      if (!plain) {
        result.exposed.push(say(BACKSLASH));
        continue;
      }
      if (
        allowsReferences(line.quote, draft.dialect) &&
        /(?<!\\)\$\(/.test(line.raw)
      ) {
        result.changed.push(
          say('holds "$(", which is never run as a command once encrypted'),
        );
      }
      result.key ??= yield* keyFor(draft, options);
      draft.change(line, [
        plain.quote + encrypt(plain.text, result.key.publicKey) + plain.quote,
      ]);
    }
  });
  return result;
}

const BACKSLASH =
  'stays in the clear, since encrypted text cannot hold a backslash just before "$"; ' +
  "put the backslash in a key of its own";

export function* setEncrypted(
  path: string,
  key: string,
  value: string,
  options: VaultOptions,
): Task<Encrypted> {
  if (key.startsWith(PUBLIC_KEY)) {
    throw new TypeError(`Cannot encrypt ${key}: it must stay readable`);
  }
  const result: Encrypted = { exposed: [], changed: [] };
  yield* rewrite(path, options, function* (draft) {
    result.key = yield* keyFor(draft, options);
    apply(draft, new Map([[key, encrypt(value, result.key.publicKey)]]));
  });
  return result;
}

/** Decrypts the keys named, or with none named all; after any error, none. */
export function decryptFile(
  path: string,
  keys: string[],
  options: VaultOptions,
): Task<void> {
  return rewrite(path, options, function* (draft, exists) {
    // Under the lock, since a rotation may have been ahead of us.
    const keyring = keyringFor(options);
    for (const line of select(draft, keys, exists)) {
      if (!line.raw.startsWith(ENCRYPTED)) continue;
      const template = templateOf(line, draft);
      const text = yield* keyring.decrypt(template);
      if (line.quote === "'" || !text.includes("$")) {
        draft.change(line, formsIn(draft, line.key, text, ""));
        continue;
      }
      const form = quoteTemplate(
        line.key,
        text,
        draft.dialect,
        line.quote === "",
      );
      if (!form) {
        const what =
          "needs quotes and references, which this dialect cannot mix";
        throw fault(template, "decrypt", what);
      }
      draft.change(line, [form]);
    }
  });
}

/** Every assignment to the keys: one that loses is a secret too. */
function select(
  { assignments, source }: Draft,
  keys: string[],
  exists: boolean,
): Line[] {
  if (!exists) {
    throw new DotenvError(
      "missing-file",
      "there is no such file; name one with --file",
      source,
    );
  }
  const absent = keys.filter((name) =>
    !assignments.some(({ key }) => fits(key, name))
  );
  if (absent.length > 0) {
    throw new DotenvError(
      "unknown-key",
      `it has no ${absent.join(", ")}; check the spelling`,
      source,
    );
  }
  return assignments.filter(({ key }) =>
    keys.length === 0 || keys.some((pattern) => fits(key, pattern))
  );
}

export function templateOf(
  { key, raw, quote, start }: Line,
  { source }: Draft,
): Template {
  return { key, raw, quote, source, offset: start };
}

/** What to encrypt, and the quote that gives it the meaning that it has now. */
function plainText(
  line: Line,
  draft: Draft,
): { text: string; quote: string } | undefined {
  const { raw, quote } = line;
  const { dialect } = draft;
  const literal = !allowsReferences(quote, dialect) ||
    expansion(templateOf(line, draft), dialect).next().done;
  if (literal) return { text: unescape(raw, quote, dialect), quote: "'" };
  if (quote === "") return { text: raw, quote };
  // Decrypted text has only one escape, so the others are decoded now.
  let possible = true;
  const text = raw.replace(/\\./gs, (escape, at: number) => {
    if (escape === "\\\\" && raw[at + 2] === "$") possible = false;
    if (escape === "\\}" && dialect.words) possible = false;
    return escape === "\\$" ? escape : unescape(escape, quote, dialect);
  });
  return possible ? { text, quote } : undefined;
}

/** Whether the dialect passes over part of the line, which a new value would erase. */
function dropsText({ stray, quote }: Line, { dialect }: Draft): boolean {
  return stray &&
    (dialect.words || (dialect.closing === "first" && quote !== ""));
}

/** Lines with text that may be a secret but is part of no value. */
function unreadLines(draft: Draft): string[] {
  const { source, dialect } = draft;
  const messages: string[] = [];
  const line = new Scanner(source, dialect);
  while (line.next()) {
    const unread = line.kind === "assignment"
      ? dropsText(line, draft) ||
        (line.quote === "" && source.text[line.valueEnd] === "#" &&
          source.text[line.valueEnd - 1] !== " ")
      : line.kind === "invalid" || line.kind === "name";
    if (!unread || directiveOf(source, line)) continue;
    const place = prefix(source.placeAt(line.start));
    messages.push(
      `${place}text here is part of no value, so it stays in the clear; correct the line and encrypt again`,
    );
  }
  return messages;
}
