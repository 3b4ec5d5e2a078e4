// The one rule for what is secret.

import { PUBLIC_KEY } from "../sources/keyring.ts";
import { SourceText } from "../syntax/diagnostics.ts";
import {
  allowsReferences,
  type Dialect,
  ENCRYPTED,
  unescape,
} from "../syntax/dialect.ts";
import { sketch } from "../syntax/references.ts";
import type { Line } from "../syntax/scanner.ts";

const SECRET_NAME =
  /(?:SECRET|TOKEN|PASSWORD|PASSWD|PASSPHRASE|_(?:PASS|KEY|APIKEY)|._PWD)_$|_(?:SECRET|PASSWORD|PRIVATE)_/;
const PUBLIC_NAME = /_(?:PUBLIC|PUBLISHABLE)_/;
const PEM = /-----BEGIN [A-Z ]*PRIVATE KEY(?: BLOCK)?-----/;
const URL_PASSWORD = /:\/\/[^\s:/?#]*:([^\s/]+)@/g;

/** The parts of a value that are secret: all of it, the passwords of its URLs, or none. */
export function secretsIn(
  key: string,
  value: string,
  mark: boolean | undefined,
): string[] {
  if (mark === false || value === "") return [];
  const words = `_${
    key.replace(/([a-z])([A-Z])/g, "$1_$2").replace(/[.-]/g, "_").toUpperCase()
  }_`;
  const whole = mark || PEM.test(value) ||
    (SECRET_NAME.test(words) && !PUBLIC_NAME.test(words));
  const passwords = Array.from(
    value.matchAll(URL_PASSWORD),
    ([, typed]) => [typed!, decoded(typed!)],
  );
  return [...new Set([...whole ? [value] : [], ...passwords.flat()])];
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** What a line gives away of its value. A reference, a command or a ciphertext gives nothing. */
export function clearTextOf(
  { key, raw, quote }: Line,
  dialect: Dialect,
): string {
  if (raw.startsWith(ENCRYPTED) || key.startsWith(PUBLIC_KEY)) return "";
  if (!allowsReferences(quote, dialect)) return unescape(raw, quote, dialect);
  if (/^\$\(.*\)$/s.test(raw)) return "";
  const template = { key, raw, quote, source: new SourceText(""), offset: 0 };
  // In lower case, it is more likely a piece of a password than a name.
  return sketch(
    template,
    dialect,
    (name) => name === name.toUpperCase() ? "" : undefined,
  ) ?? "";
}

export function hasEncrypted(lines: Line[]): boolean {
  return lines.some(({ raw }) => raw.startsWith(ENCRYPTED));
}

export const PLAIN_VALUE =
  'is in the clear among encrypted values; run "dotenv encrypt", or mark it "# @public"';
