// Encrypting and decrypting a file's values in place, each keeping its meaning.

import { Draft, whyShared } from "../../edit/draft.ts";
import { apply, formsIn } from "../../edit/edit.ts";
import { rewrite, rewriteText } from "../../edit/update.ts";
import { inFolderOf } from "../../host/paths.ts";
import type { Task } from "../../host/task.ts";
import { clearTextOf, commentedOut, knownKeys } from "../leaks/clear.ts";
import { Marks, withExamples } from "../leaks/marks.ts";
import { isPlaceholder, secretsIn } from "../leaks/rule.ts";
import { directiveOf } from "../../loader/layers.ts";
import { encrypt } from "../../secrets/encrypt.ts";
import { mayBeInsideValue } from "../../syntax/closing.ts";
import {
  DotenvError,
  prefix,
  type SourceText,
} from "../../syntax/diagnostics.ts";
import {
  allowsReferences,
  dialectOf,
  ENCRYPTED,
  isEncrypted,
  unescape,
} from "../../syntax/dialect.ts";
import { matchesPattern, PUBLIC_KEY } from "../../syntax/names.ts";
import { type Forms, quoteTemplate } from "../../syntax/quote.ts";
import { fault, hasReference, type Template } from "../../syntax/references.ts";
import { type Line, linesOf } from "../../syntax/scanner.ts";
import {
  type FileKey,
  type FileOptions,
  keyFor,
  keyringFor,
} from "./file_keys.ts";

export interface Encrypted {
  /** The key that the values were encrypted to. It is unset if there was nothing to encrypt. */
  key?: FileKey | undefined;
  /** Messages about lines that stay in the clear. */
  exposed: string[];
  /** Messages about comments, and about values that no longer do what they did. */
  changed: string[];
}

/** A file before and after it was encrypted. */
export interface Rewritten {
  before: SourceText;
  after: string;
  /** The plain text of each new ciphertext. */
  texts: Map<string, string>;
}

/** Encrypts the keys that fit a pattern, or with none all, but a public one only by its name. */
export function* encryptFile(
  path: string,
  keys: string[],
  options: FileOptions,
  except: string[] = [],
): Task<Encrypted & Rewritten> {
  let result!: Encrypted & Rewritten;
  yield* rewrite(path, options, function* (draft, exists) {
    const { source } = draft;
    const marks = yield* marksIn(draft);
    const isLeftOut = ({ key }: Line) =>
      key.startsWith(PUBLIC_KEY) ||
      (marks.own.get(key) === false && !keys.includes(key)) ||
      except.some((pattern) => matchesPattern(key, pattern));
    const lines = select(draft, keys, exists).filter((line) =>
      !isLeftOut(line) && !isEncrypted(line) && !dropsText(line, draft)
    );
    const needsKey = lines.some((line) =>
      !line.alsoSets?.length && plainText(line, draft)
    );
    const key = needsKey ? yield* keyFor(draft, options) : undefined;
    const { exposed, changed, texts } = encryptLines(
      draft,
      lines,
      key?.publicKey ?? "",
    );
    const at = ({ start }: Line) => prefix(source.placeAt(start));
    result = {
      key,
      before: source,
      after: draft.toString(),
      texts,
      exposed: [
        ...unreadLines(draft).map((line) => at(line) + UNREAD),
        ...exposed,
      ],
      changed: [
        ...commentedSecrets(draft, marks).map((line) =>
          at(line) + line.key + IN_COMMENT
        ),
        ...changed,
      ],
    };
  });
  return result;
}

function commentedSecrets(
  { source, dialect, assignments }: Draft,
  marks: Marks,
): Line[] {
  const known = knownKeys(assignments);
  return commentedOut(source, dialect).filter((line) => {
    const text = clearTextOf(line, dialect, known);
    return !secretsIn(line.key, text, marks.get(line.key)).every(isPlaceholder);
  });
}

export function encryptLines(
  draft: Draft,
  lines: Line[],
  publicKey: string,
): Encrypted & Pick<Rewritten, "texts"> {
  const result: Encrypted = { exposed: [], changed: [] };
  const texts = new Map<string, string>();
  for (const line of lines) {
    const messageOf = (what: string) =>
      fault(templateOf(line, draft), "encrypt", what).message;
    if (line.alsoSets?.length) {
      result.exposed.push(
        messageOf(`stays in the clear, since ${whyShared(line)}`),
      );
      continue;
    }
    const { text, quote = "" } = plainText(line, draft) ?? {};
    if (text === undefined) {
      result.exposed.push(messageOf(BACKSLASH));
      continue;
    }
    if (
      allowsReferences(line.quote, draft.dialect) &&
      /(?<!\\)\$\(/.test(line.raw)
    ) {
      result.changed.push(
        messageOf('holds "$(", which is never run as a command once encrypted'),
      );
    }
    const ciphertext = encrypt(text, publicKey);
    texts.set(ciphertext, text);
    draft.change(line, [quote + ciphertext + quote]);
  }
  return { ...result, texts };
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
    result.key = yield* putEncrypted(draft, key, value, options);
  });
  return result;
}

export function* putEncrypted(
  draft: Draft,
  key: string,
  value: string,
  options: FileOptions,
): Task<FileKey> {
  const fileKey = yield* keyFor(draft, options);
  apply(draft, new Map([[key, encrypt(value, fileKey.publicKey)]]));
  return fileKey;
}

/** Returns the marks of a file and of its examples. */
export function* marksIn({ source, dialect }: Draft): Task<Marks> {
  return new Marks(yield* withExamples([source]), dialect);
}

/** Does what `decryptText` does to a file, or after any error nothing. Gives its messages. */
export function* decryptFile(
  path: string,
  keys: string[],
  options: FileOptions,
): Task<string[]> {
  let messages!: string[];
  // The keys are read under the lock too, since a rotation may have been ahead of us.
  yield* rewriteText(path, options, function* (source, exists) {
    const { text, left } = yield* decryptText(source, exists, keys, options);
    messages = left;
    return text;
  });
  return messages;
}

/**
 * Decrypts the keys named, or with none named all. Gives the file's new text, and
 * a message for each line that has to stay encrypted.
 */
export function* decryptText(
  source: SourceText,
  exists: boolean,
  keys: string[],
  options: FileOptions,
): Task<{ text: string; left: string[] }> {
  const draft = new Draft(source, dialectOf(options));
  const keyring = keyringFor(options);
  const left: string[] = [];
  for (const line of select(draft, keys, exists).filter(isEncrypted)) {
    const template = templateOf(line, draft);
    const text = yield* keyring.decrypt(template);
    if (text.startsWith(ENCRYPTED)) {
      left.push(fault(template, "decrypt", LOOKS_ENCRYPTED).message);
    } else draft.change(line, plainForms(line, text, draft));
  }
  return { text: draft.toString(), left };
}

const LOOKS_ENCRYPTED =
  `stays encrypted, since its text starts with "${ENCRYPTED}" and would not load in the clear; ` +
  'see it with "dotenv get", or change it with "dotenv edit"';

/** Returns how to write the decrypted text of a line, so that it keeps its meaning. */
export function plainForms(line: Line, text: string, draft: Draft): Forms {
  const { key, quote, valueStart, valueEnd } = line;
  const { source, dialect } = draft;
  if (quote === "'" || !text.includes("$")) {
    // Quotes where a bare value would move the blanks around it.
    const tight = source.text[valueEnd] === "#" ||
      (text === "" && source.text[valueStart - 1] !== "=");
    return formsIn(draft, key, text, tight ? "'" : "");
  }
  const form = quoteTemplate(key, text, dialect, { bare: quote === "" });
  if (form) return [form];
  const what = "needs quotes and references, which this dialect cannot mix";
  throw fault(templateOf(line, draft), "decrypt", what);
}

/**
 * Lists every assignment to the keys, or with none named all, since one that loses
 * is a secret too. It throws if the file or a key is missing.
 */
function select(
  { assignments, source }: Draft,
  keys: string[],
  exists: boolean,
): Line[] {
  if (!exists) {
    throw new DotenvError(
      "missing-file",
      `there is no such file${inFolderOf(source.path!)}; name one with --file`,
      source,
    );
  }
  const absent = keys.filter((name) =>
    !assignments.some(({ key }) => matchesPattern(key, name))
  );
  if (absent.length > 0) {
    throw new DotenvError(
      "unknown-key",
      `it has no ${absent.join(", ")}; check the spelling`,
      source,
    );
  }
  return assignments.filter(({ key }) =>
    keys.length === 0 || keys.some((pattern) => matchesPattern(key, pattern))
  );
}

export function templateOf(
  { key, raw, quote, start }: Line,
  { source }: Draft,
): Template {
  return { key, raw, quote, source, offset: start };
}

/** Returns what to encrypt, and the quote that gives it the meaning that it has now. */
export function plainText(
  line: Line,
  draft: Draft,
): { text: string; quote: string } | undefined {
  const { raw, quote } = line;
  const { dialect } = draft;
  if (!hasReference(templateOf(line, draft), dialect)) {
    return { text: unescape(raw, quote, dialect), quote: "'" };
  }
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

/** Whether the dialect takes for a comment what may be the rest of the value. */
function isCutAtHash(line: Line, { source: { text } }: Draft): boolean {
  const { quote, valueStart, valueEnd } = line;
  if (text[valueEnd] !== "#") return false;
  return quote === ""
    ? text[valueEnd - 1] !== " "
    : mayBeInsideValue(text, valueStart, valueEnd - 1);
}

/** Lines with text that may be a secret but is part of no value. */
export function unreadLines(draft: Draft): Line[] {
  const { source, dialect } = draft;
  return [...linesOf(source, dialect)].filter((line) => {
    if (line.kind === "assignment") {
      return dropsText(line, draft) || isCutAtHash(line, draft);
    }
    return isSkipped(line, source);
  });
}

/** Whether a load skips the line with a warning. */
export function isSkipped(line: Line, source: SourceText): boolean {
  return (line.kind === "invalid" || line.kind === "name") &&
    !directiveOf(source, line);
}
