// What a write in our own format means to a program that reads the file in
// another dialect. The project may have one even if no --dialect was given.

import { Draft } from "../../edit/draft.ts";
import { apply, formsIn } from "../../edit/edit.ts";
import type { Rewritten } from "../secrets/files.ts";
import { DotenvError, type SourceText } from "../../syntax/diagnostics.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import type { DialectName } from "../../syntax/options.ts";
import { shellWord } from "../../syntax/quote.ts";
import { assignmentsOf } from "../../syntax/scanner.ts";
import { readingOf, standIn, valuesOf } from "./readings.ts";

/** Each dialect, and what to call the programs that use it. */
const READERS = {
  dotenv: "/compat or /config",
  std: "the std dialect",
};

type Reader = keyof typeof READERS;

const DIALECTS = Object.keys(READERS) as Reader[];

/** Returns the keys to which a dialect gives other values in a file's new text. */
export function keysChangedFor(
  dialect: DialectName,
  before: SourceText,
  after: string,
  decrypt: ((ciphertext: string) => string | undefined) | undefined,
): string[] {
  const reader = dialectOf({ dialect });
  // Ciphertext that does not open is compared as it is.
  const open = decrypt && ((raw: string) => decrypt(raw) ?? raw);
  // With every outside variable set, and with none.
  const readings = [standIn, () => undefined].map((lookup) => ({
    old: valuesOf(before.text, reader, lookup, open),
    now: valuesOf(after, reader, lookup, open),
  }));
  // Only our own keys: what another reader takes for one may be part of a secret.
  const keys = assignmentsOf(before, dialectOf({})).map(({ key }) => key);
  return [...new Set(keys)].filter((key) =>
    readings.some(({ old, now }) => old.get(key) !== now.get(key))
  );
}

/** Returns a message for each reader to which `encrypt` has given other values. */
export function changesForOthers(
  { before, after, texts }: Rewritten,
  encoding: string | undefined,
): string[] {
  const decrypt = (ciphertext: string) => texts.get(ciphertext);
  const file = `-f ${shellWord(before.path!)}` +
    (encoding ? ` --encoding ${shellWord(encoding)}` : "");
  return DIALECTS.flatMap((dialect) => {
    const changed = keysChangedFor(dialect, before, after, decrypt);
    if (changed.length === 0) return [];
    const key = changed.length === 1 ? changed[0] : "KEY";
    return `${before.path}: a program that uses ${READERS[dialect]} now gets ` +
      `another value for ${changed.join(", ")}. If yours does, always pass ` +
      `--dialect ${dialect} to encrypt and set, and set the old value back with:\n` +
      `  dotenv set ${key} --encrypt --dialect ${dialect} ${file}`;
  });
}

/**
 * Returns the text with a key set, in a quoting that every reader takes alike.
 * If there is none, it uses the usual quoting and adds a message.
 */
export function withValueForAll(
  source: SourceText,
  key: string,
  value: string,
): { text: string; message?: string } {
  const dialect = dialectOf({});
  // No quoting helps a reader that does not see the key at all.
  const misreaders = (text: string) =>
    DIALECTS.filter((reader) => {
      const values = valuesOf(text, dialectOf({ dialect: reader }), standIn);
      return values.has(key) && values.get(key) !== value;
    });
  const warnings = (text: string) =>
    readingOf(text, dialect, standIn).warnings.length;

  const draft = new Draft(source, dialect);
  apply(draft, new Map([[key, value]]));
  const usual = draft.toString();
  const readers = misreaders(usual);
  if (readers.length === 0) return { text: usual };
  const usualWarnings = warnings(usual);
  for (const text of everyQuoting(draft, key, value)) {
    if (misreaders(text).length > 0) continue;
    if (warnings(text) <= usualWarnings) return { text };
  }
  const cures = readers.map((reader) =>
    `if your program uses ${
      READERS[reader]
    }, set it again with --dialect ${reader}`
  );
  return {
    text: usual,
    message: `${source.path}: no quoting gives ${key} the same value ` +
      `in every dialect; ${cures.join("; ")}`,
  };
}

/** Yields the text with the key set, once for each form in which the value can stand there. */
function* everyQuoting(
  file: Draft,
  key: string,
  value: string,
): Generator<string> {
  for (const form of formsIn(file, key, value)) {
    const draft = new Draft(file.source, file.dialect);
    const line = draft.assignments.findLast((each) => each.key === key);
    if (line) draft.change(line, [form]);
    else draft.append(key, [form]);
    try {
      yield draft.toString();
    } catch (error) {
      // This form would close a quote that another line leaves open.
      if (!(error instanceof DotenvError)) throw error;
    }
  }
}
