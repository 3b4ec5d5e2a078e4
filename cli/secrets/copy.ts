// A decrypted copy of a file, and the way back from it once it is edited.

import { Draft } from "../../edit/draft.ts";
import type { Task } from "../../host/task.ts";
import { tolerate } from "../../host/write.ts";
import { Marks, withExamples } from "../leaks/marks.ts";
import type { Keyring } from "../../sources/keyring.ts";
import { DotenvError, SourceText } from "../../syntax/diagnostics.ts";
import { isEncrypted } from "../../syntax/dialect.ts";
import type { Line } from "../../syntax/scanner.ts";
import { faultsOf } from "./copy_checks.ts";
import { type FileOptions, keyFor, keyringFor } from "./file_keys.ts";
import { encryptLines, plainForms, plainText, templateOf } from "./files.ts";

export interface Opened {
  file: Draft;
  /** The decrypted copy. Its assignments are those of the file, in the same order. */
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

/**
 * Turns the edited copy into the file's new text. It throws if a secret would be
 * left in the clear.
 */
export function* seal(text: SourceText, opened: Opened): Task<string> {
  const { file, copy, publicKey, keyring } = opened;
  const edited = new Draft(text, file.dialect);
  const [, ...examples] = yield* withExamples([file.source]);
  const marks = new Marks([text, ...examples], file.dialect);
  const wasEncrypted = new Map<string, boolean>();
  for (const line of file.assignments) {
    wasEncrypted.set(line.key, wasEncrypted.get(line.key) || isEncrypted(line));
  }

  const toEncrypt: Line[] = [];
  const staysPlain: Line[] = [];
  for (const line of restoreUnchanged(edited, opened)) {
    if (isEncrypted(line)) {
      // Ciphertext may be pasted in, but other text may only look like it.
      const plain = yield* tolerate(keyring.decrypt(templateOf(line, edited)));
      if (plain === undefined) toEncrypt.push(line);
    } else if (
      wasEncrypted.get(line.key) ?? marks.own.get(line.key) !== false
    ) {
      toEncrypt.push(line);
    } else staysPlain.push(line);
  }
  const faults = [
    ...encryptLines(edited, toEncrypt, publicKey).exposed,
    ...faultsOf({ file, copy, edited, wasEncrypted, staysPlain }),
  ];
  if (faults.length > 0) throw new DotenvError("encrypt", faults.join("\n"));
  return edited.toString();
}

/** Gives each value that was not changed its old ciphertext back, and returns the others. */
function restoreUnchanged(edited: Draft, { file, copy }: Opened): Line[] {
  const meaningOf = (line: Line, draft: Draft) =>
    JSON.stringify([line.key, plainText(line, draft) ?? line.raw]);
  const oldLines = new Map<string, Line[]>();
  for (const [index, old] of file.assignments.entries()) {
    const meaning = meaningOf(copy.assignments[index]!, copy);
    oldLines.set(meaning, [...oldLines.get(meaning) ?? [], old]);
  }
  const changed: Line[] = [];
  for (const line of edited.assignments) {
    const old = oldLines.get(meaningOf(line, edited))?.shift();
    if (!old) changed.push(line);
    else if (isEncrypted(old)) {
      edited.change(line, [
        file.source.text.slice(old.valueStart, old.valueEnd),
      ]);
    }
  }
  return changed;
}
