// Encrypting and decrypting a file's values in place, each keeping its meaning.

import type { Draft } from "../edit/draft.ts";
import { apply, formsIn } from "../edit/edit.ts";
import { rewrite } from "../edit/update.ts";
import type { Task } from "../host/task.ts";
import { clearTextOf, commentedOut, isEncrypted } from "../leaks/clear.ts";
import { Marks, withExamples } from "../leaks/marks.ts";
import { isPlaceholder, secretsIn } from "../leaks/rule.ts";
import { fits } from "../loader/choose.ts";
import { directiveOf } from "../loader/layers.ts";
import { encrypt } from "../cipher/encrypt.ts";
import { type Keyring, PUBLIC_KEY } from "../sources/keyring.ts";
import { DotenvError, prefix } from "../syntax/diagnostics.ts";
import { allowsReferences, unescape } from "../syntax/dialect.ts";
import { quoteTemplate } from "../syntax/quote.ts";
import { expansion, fault, type Template } from "../syntax/references.ts";
import { type Line, linesOf } from "../syntax/scanner.ts";
import {
  type FileKey,
  type FileOptions,
  keyFor,
  keyringFor,
} from "./file_keys.ts";

export interface Encrypted {
  /** Unset if there was nothing to encrypt. */
  key?: FileKey | undefined;
  /** Messages about lines that stay in the clear. */
  exposed: string[];
  /** Messages about comments, and about values that no longer do what they did. */
  changed: string[];
}

/** Encrypts the keys that fit a pattern, or with none all, but a public one only by its name. */
export function* encryptFile(
  path: string,
  keys: string[],
  options: FileOptions,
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
      .filter((line) => !line.key.startsWith(PUBLIC_KEY) && !isEncrypted(line));
    const lines = chosen.filter((line) => !dropsText(line, draft));
    const key = lines.some((line) => plainText(line, draft))
      ? yield* keyFor(draft, options)
      : undefined;
    const { exposed, changed } = encryptLines(
      draft,
      lines,
      key?.publicKey ?? "",
    );
    const at = ({ start }: Line) => prefix(draft.source.placeAt(start));
    const comments = commentedOut(draft.source, draft.dialect).filter((line) =>
      !secretsIn(
        line.key,
        clearTextOf(line, draft.dialect),
        marks.get(line.key),
      ).every(isPlaceholder)
    );
    result = {
      key,
      exposed: unreadLines(draft).map((line) => at(line) + UNREAD).concat(
        exposed,
      ),
      changed: comments.map((line) => at(line) + line.key + IN_COMMENT).concat(
        changed,
      ),
    };
  });
  return result;
}

export function encryptLines(
  draft: Draft,
  lines: Line[],
  publicKey: string,
): Encrypted {
  const result: Encrypted = { exposed: [], changed: [] };
  for (const line of lines) {
    const say = (what: string) =>
      fault(templateOf(line, draft), "encrypt", what).message;
    const { text, quote = "" } = plainText(line, draft) ?? {};
    if (text === undefined) {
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
    draft.change(line, [quote + encrypt(text, publicKey) + quote]);
  }
  return result;
}

const UNREAD =
  "text here is part of no value, so it stays in the clear; correct the line and encrypt again";
export const IN_COMMENT =
  " is in a comment, which stays in the clear; remove its value";
const BACKSLASH =
  'stays in the clear, since encrypted text cannot hold a backslash just before "$"; ' +
  "put the backslash in a key of its own";

export function* setEncrypted(
  path: string,
  key: string,
  value: string,
  options: FileOptions,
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
  options: FileOptions,
): Task<void> {
  return rewrite(path, options, function* (draft, exists) {
    // Under the lock, since a rotation may have been ahead of us.
    yield* decryptLines(
      draft,
      select(draft, keys, exists),
      keyringFor(options),
    );
  });
}

export function* decryptLines(
  draft: Draft,
  lines: Line[],
  keyring: Keyring,
): Task<void> {
  for (const line of lines.filter(isEncrypted)) {
    const { key, quote, valueStart, valueEnd } = line;
    const template = templateOf(line, draft);
    const text = yield* keyring.decrypt(template);
    if (quote === "'" || !text.includes("$")) {
      // Quotes where a bare value would move the blanks around it.
      const tight = draft.source.text[valueEnd] === "#" ||
        (text === "" && draft.source.text[valueStart - 1] !== "=");
      draft.change(line, formsIn(draft, key, text, tight ? "'" : ""));
      continue;
    }
    const form = quoteTemplate(key, text, draft.dialect, quote === "");
    if (!form) {
      const what = "needs quotes and references, which this dialect cannot mix";
      throw fault(template, "decrypt", what);
    }
    draft.change(line, [form]);
  }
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
export function plainText(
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
export function unreadLines(draft: Draft): Line[] {
  const { source, dialect } = draft;
  return [...linesOf(source, dialect)].filter((line) =>
    line.kind === "assignment"
      ? dropsText(line, draft) ||
        (line.quote === "" && source.text[line.valueEnd] === "#" &&
          source.text[line.valueEnd - 1] !== " ")
      : (line.kind === "invalid" || line.kind === "name") &&
        !directiveOf(source, line)
  );
}
