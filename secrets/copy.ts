// A decrypted copy of a file, and the way back from it once it is edited.

import { Draft } from "../edit/draft.ts";
import type { Task } from "../host/task.ts";
import { tolerate } from "../host/write.ts";
import {
  clearTextOf,
  commentedOut,
  isEncrypted,
  knownKeys,
} from "../leaks/clear.ts";
import { Marks, withExamples } from "../leaks/marks.ts";
import { piecesOf } from "../leaks/redactor.ts";
import { isDistinctive, isPlaceholder, secretsIn } from "../leaks/rule.ts";
import { type Keyring, PUBLIC_KEY } from "../sources/keyring.ts";
import { DotenvError, prefix, SourceText } from "../syntax/diagnostics.ts";
import { type Line, linesOf } from "../syntax/scanner.ts";
import { type FileOptions, keyFor, keyringFor } from "./file_keys.ts";
import {
  encryptLines,
  IN_COMMENT,
  plainForms,
  plainText,
  templateOf,
  unreadLines,
} from "./files.ts";

export interface Opened {
  file: Draft;
  /** Its assignments are those of the file, in the same order. */
  copy: Draft;
  publicKey: string;
  keyring: Keyring;
}

export function* open(file: Draft, options: FileOptions): Task<Opened> {
  const { source, dialect, assignments } = file;
  const keyring = keyringFor(options);
  for (const line of assignments.filter(isEncrypted)) {
    const text = yield* keyring.decrypt(templateOf(line, file));
    file.change(line, plainForms(line, text, file));
  }
  const copy = new Draft(new SourceText(file.toString()), dialect);
  // Now, so that a wrong public key does not come to light after the work is done.
  const { publicKey } = yield* keyFor(new Draft(source, dialect), options);
  return { file, copy, publicKey, keyring };
}

/** The file's new text. It throws if any text would be in the clear by accident. */
export function* seal(edited: SourceText, opened: Opened): Task<string> {
  const { file, copy, publicKey, keyring } = opened;
  const draft = new Draft(edited, file.dialect);
  const [, ...examples] = yield* withExamples([file.source]);
  const marks = new Marks([edited, ...examples], file.dialect);
  const meaningOf = (line: Line, draft: Draft) =>
    JSON.stringify([line.key, plainText(line, draft) ?? line.raw]);
  const unused = new Map<string, Line[]>();
  /** For each key of the file, whether it is encrypted there. */
  const sealed = new Map<string, boolean>();
  for (const [index, old] of file.assignments.entries()) {
    const meaning = meaningOf(copy.assignments[index]!, copy);
    unused.set(meaning, [...unused.get(meaning) ?? [], old]);
    sealed.set(old.key, sealed.get(old.key) || isEncrypted(old));
  }

  const fresh: Line[] = [];
  const clear: Line[] = [];
  for (const line of draft.assignments) {
    const old = unused.get(meaningOf(line, draft))?.shift();
    if (old) {
      const form = file.source.text.slice(old.valueStart, old.valueEnd);
      if (isEncrypted(old)) draft.change(line, [form]);
    } else if (isEncrypted(line)) {
      // Ciphertext may be pasted in, but other text may only look like it.
      const text = yield* tolerate(keyring.decrypt(templateOf(line, draft)));
      if (text === undefined) fresh.push(line);
    } else {
      const hides = sealed.get(line.key) ?? marks.own.get(line.key) !== false;
      (hides ? fresh : clear).push(line);
    }
  }
  const faults = encryptLines(draft, fresh, publicKey).exposed;
  for (const [line, what] of accidents(draft, clear, sealed, opened)) {
    faults.push(prefix(line ? edited.placeAt(line.start) : edited) + what);
  }
  if (faults.length > 0) throw new DotenvError("encrypt", faults.join("\n"));
  return draft.toString();
}

const UNREAD = "this line cannot be read; write KEY=value, and close any quote";
const NEW_PAIR = `${PUBLIC_KEY} has changed; restore it, or "dotenv rotate"`;

/** `clear` holds the changed values that are not to be encrypted. */
function* accidents(
  draft: Draft,
  clear: Line[],
  sealed: Map<string, boolean>,
  { file, copy }: Opened,
): Generator<[Line | undefined, string]> {
  const { source, dialect, assignments } = draft;
  const known = knownKeys(assignments);
  const typed = ({ start, end }: Line) => source.text.slice(start, end).trim();
  // What the file shows already is no accident.
  const isNew = (text: string) => !file.source.text.includes(text);

  // What is left of base64 that runs over lines looks like an assignment.
  const torn = assignments.filter(({ stray, raw, key }) =>
    stray || (raw === "=" && !sealed.has(key))
  );
  const old = new Set(file.source.text.split(/\s*[\r\n]\s*/));
  for (const line of new Set([...unreadLines(draft), ...torn])) {
    if (!old.has(typed(line))) yield [line, UNREAD];
  }
  const publicKeys = ({ assignments }: Draft) =>
    assignments.filter(({ key }) => key.startsWith(PUBLIC_KEY))
      .map(({ key, raw }) => key + raw).join();
  if (publicKeys(draft) !== publicKeys(file)) yield [undefined, NEW_PAIR];

  for (const line of commentedOut(source, dialect)) {
    const text = clearTextOf(line, dialect, known);
    const isSecret = (text && sealed.get(line.key)) ||
      !secretsIn(line.key, text, undefined).every(isPlaceholder);
    if (isSecret && isNew(typed(line))) yield [line, line.key + IN_COMMENT];
  }
  const hidden = copy.assignments.flatMap((line) => {
    const text = sealed.get(line.key) ? clearTextOf(line, dialect, known) : "";
    return secretsIn(line.key, text, isDistinctive(text) || undefined)
      .flatMap(piecesOf).filter((each) => isNew(each) && !isPlaceholder(each))
      .map((piece) => ({ key: line.key, piece }));
  });
  const changed = new Set(clear.map(({ start }) => start));
  for (const line of linesOf(source, dialect)) {
    const from = changed.has(line.start) ? line.start : line.valueEnd;
    const shown = source.text.slice(from, line.end);
    const key = shown && hidden.find(({ piece }) => shown.includes(piece))?.key;
    if (key) yield [line, `this would show the value of ${key}; take it out`];
  }
}
