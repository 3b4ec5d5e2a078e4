// What a file shows in the clear.

import { PUBLIC_KEY } from "../sources/keyring.ts";
import { encodingOf } from "../syntax/decode.ts";
import { SourceText } from "../syntax/diagnostics.ts";
import {
  allowsReferences,
  type Dialect,
  ENCRYPTED,
  unescape,
} from "../syntax/dialect.ts";
import { sketch } from "../syntax/references.ts";
import { assignmentsOf, type Line, linesOf } from "../syntax/scanner.ts";

export const PLAIN_VALUE =
  'is in the clear among encrypted values; run "dotenv encrypt", or mark it "# @public"';

const UTF8 = new TextDecoder();

/** Bad bytes must not hide the rest. */
export function textOf(bytes: Uint8Array = new Uint8Array()): string {
  const encoding = encodingOf(bytes);
  return (encoding === "utf-8" ? UTF8 : new TextDecoder(encoding)).decode(
    bytes,
  );
}

/** What a line gives away of its value. A reference, a command or a ciphertext gives nothing. */
export function clearTextOf(
  { key, raw, quote }: Line,
  dialect: Dialect,
  known?: Map<string, string>,
): string {
  if (raw.startsWith(ENCRYPTED) || key.startsWith(PUBLIC_KEY)) return "";
  if (!allowsReferences(quote, dialect)) return unescape(raw, quote, dialect);
  if (/^\$\(.*\)$/s.test(raw)) return "";
  const template = { key, raw, quote, source: new SourceText(""), offset: 0 };
  // In lower case, it is more likely a piece of a password than a name.
  const lookup = (name: string) =>
    known?.get(name) ?? (name === name.toUpperCase() ? "" : undefined);
  return sketch(template, dialect, lookup) ?? "";
}

export function isEncrypted({ raw }: Line): boolean {
  return raw.startsWith(ENCRYPTED);
}

/** The assignments in comments. Each starts and ends where its comment does. */
export function commentedOut(source: SourceText, dialect: Dialect): Line[] {
  return [...linesOf(source, dialect)].flatMap(({ valueEnd, end }) => {
    const text = source.text.slice(valueEnd, end).replace(/^[\s#]+/, "");
    // With a colon, it is prose.
    if (!/^(?:export +)?[\w.-]+ *=/.test(text)) return [];
    return assignmentsOf(new SourceText(text), dialect)
      .map((line) => ({ ...line, start: valueEnd, end }));
  });
}
