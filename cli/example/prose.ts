// A comment such as "# Docs: …" reads as `KEY: value`. Only what is plainly no
// value may stay in an example.

import { secretsIn } from "../../leaks/rule.ts";
import type { Line } from "../../syntax/scanner.ts";

/** After any other label, as in "# old: swordfish", one word may be a password. */
const LABEL =
  /^(?:todo|fixme|xxx|hack|notes?|nb|tip|hint|warning|caution|important|deprecated|required|optional|default|type|format|unit|status|docs?|see)$/i;
const WORD = /^\p{L}\p{Ll}{0,15}[.!?]?$/u;

/** With no user, password or query. */
const LINK = /^https?:\/\/[^\s@?]+$/;
/** A piece of a link that is no token: `mail`, `oauth2`, `k8s`. */
const READABLE = /^(?:[A-Za-z]{0,24}\d{0,6}|\w{1,4})$/;

/** `typed` is all that follows the colon. */
export function isProse({ key, raw, quote }: Line, typed: string): boolean {
  if (key.includes("_") || quote !== "") return false;
  if (raw === "" || /\s/.test(raw)) return true;
  if (LABEL.test(key) && WORD.test(typed)) return true;
  return LINK.test(typed) && secretsIn(key, typed, undefined).length === 0 &&
    typed.split(/[^A-Za-z\d]/).every((piece) => READABLE.test(piece));
}
