// Why an edited copy must not be saved: each check finds one way in which a
// secret could end up in the clear, or a value be lost.

import type { Draft } from "../../edit/draft.ts";
import { clearTextOf, commentedOut, knownKeys } from "../leaks/clear.ts";
import { piecesOf } from "../leaks/redactor.ts";
import { isDistinctive, isPlaceholder, secretsIn } from "../leaks/rule.ts";
import { prefix } from "../../syntax/diagnostics.ts";
import { PUBLIC_KEY } from "../../syntax/names.ts";
import { type Line, linesOf } from "../../syntax/scanner.ts";
import { IN_COMMENT, unreadLines } from "./files.ts";

export interface Edit {
  /** The encrypted file, as it was opened. */
  file: Draft;
  /** Its decrypted copy, before the editor. */
  copy: Draft;
  /** The decrypted copy, after the editor. */
  edited: Draft;
  /** For each key of the file, whether it is encrypted there. */
  wasEncrypted: Map<string, boolean>;
  /** The changed values that are not to be encrypted. */
  staysPlain: Line[];
}

/** Checks an edited copy, and returns one message for each fault. */
export function faultsOf(edit: Edit): string[] {
  return [
    ...unreadableLines(edit),
    ...changedPublicKey(edit),
    ...secretsInComments(edit),
    ...copiesOfSecrets(edit),
  ];
}

function messageAt(line: Line, what: string, { source }: Draft): string {
  return prefix(source.placeAt(line.start)) + what;
}

function typedText({ start, end }: Line, { source }: Draft): string {
  return source.text.slice(start, end).trim();
}

/**
 * Gives a message for each line with text that is part of no value, and so cannot
 * be encrypted. A line that the file had already is no new fault.
 */
function unreadableLines({ file, edited, wasEncrypted }: Edit): string[] {
  // Of base64 that runs over several lines, the last looks like `abc==`.
  const brokenValues = edited.assignments.filter(({ stray, raw, key }) =>
    stray || (raw === "=" && !wasEncrypted.has(key))
  );
  const oldLines = new Set(file.source.text.split(/\s*[\r\n]\s*/));
  const what = "this line cannot be read; write KEY=value, and close any quote";
  return [...new Set([...unreadLines(edited), ...brokenValues])]
    .filter((line) => !oldLines.has(typedText(line, edited)))
    .map((line) => messageAt(line, what, edited));
}

function changedPublicKey({ file, edited }: Edit): string[] {
  const publicKeysOf = ({ assignments }: Draft) =>
    assignments.filter(({ key }) => key.startsWith(PUBLIC_KEY))
      .map(({ key, raw }) => key + raw).join();
  if (publicKeysOf(edited) === publicKeysOf(file)) return [];
  const what = `${PUBLIC_KEY} has changed; restore it, or "dotenv rotate"`;
  return [prefix(edited.source) + what];
}

/** Gives a message for each line that has been newly commented out with its secret value. */
function secretsInComments({ file, edited, wasEncrypted }: Edit): string[] {
  const { source, dialect, assignments } = edited;
  const known = knownKeys(assignments);
  const isSecret = (line: Line): boolean => {
    const text = clearTextOf(line, dialect, known);
    if (text !== "" && wasEncrypted.get(line.key)) return true;
    return !secretsIn(line.key, text, undefined).every(isPlaceholder);
  };
  return commentedOut(source, dialect)
    .filter((line) =>
      isSecret(line) && !file.source.text.includes(typedText(line, edited))
    )
    .map((line) => messageAt(line, line.key + IN_COMMENT, edited));
}

/** Gives a message for each comment or plain value that an encrypted value has been pasted into. */
function copiesOfSecrets(edit: Edit): string[] {
  const { edited, staysPlain } = edit;
  const hidden = hiddenPieces(edit);
  const plainStarts = new Set(staysPlain.map(({ start }) => start));
  const faults: string[] = [];
  for (const line of linesOf(edited.source, edited.dialect)) {
    const from = plainStarts.has(line.start) ? line.start : line.valueEnd;
    const shown = edited.source.text.slice(from, line.end);
    const key = shown && hidden.find(({ piece }) => shown.includes(piece))?.key;
    if (!key) continue;
    faults.push(
      messageAt(
        line,
        `this would show the value of ${key}; take it out`,
        edited,
      ),
    );
  }
  return faults;
}

/** Returns the secret parts of the encrypted values, less what the file shows already. */
function hiddenPieces(
  { file, copy, edited, wasEncrypted }: Edit,
): { key: string; piece: string }[] {
  const known = knownKeys(edited.assignments);
  return copy.assignments.filter(({ key }) => wasEncrypted.get(key)).flatMap(
    (line) => {
      const text = clearTextOf(line, copy.dialect, known);
      return secretsIn(line.key, text, isDistinctive(text) || undefined)
        .flatMap(piecesOf)
        .filter((piece) =>
          !file.source.text.includes(piece) && !isPlaceholder(piece)
        )
        .map((piece) => ({ key: line.key, piece }));
    },
  );
}
