// A comment such as "# Docs: …" reads as `KEY: value`. Only what is plainly no
// value may stay in an example.

import { secretsIn } from "../leaks/rule.ts";
import type { Line } from "../../syntax/scanner.ts";

/**
 * Matches the labels after which one word or a link may stay. After any other
 * label, as in "# old: swordfish", either may be a secret.
 */
const LABEL =
  /^(?:todo|fixme|xxx|hack|notes?|warning|caution|important|deprecated|required|optional|type|format|unit|status|docs?|see)$/i;
const WORD = /^\p{L}\p{Ll}{0,15}[.!?]?$/u;

/** Matches a link that has no user, password or query, and captures its host and its path. */
const LINK = /^https?:\/\/([^\s@?/]+)([^\s?]*)$/;
/** A piece of a host that is no token, such as `example` or `neo4j`. */
const HOST_PIECE = /^[a-z]{0,24}\d{0,5}[a-z]{0,8}$/i;
/** A piece of a path that is no token, such as `mail`, `OAuth2`, `getUser` or `k8s`. */
const PATH_PIECE =
  /^(?:[A-Z]{0,12}[a-z]{0,16}(?:[A-Z][a-z]{2,12}){0,3}\d{0,6}|\w{1,4})$/;

/**
 * Whether a comment that reads as `KEY: value` is plainly prose. `typed` is all
 * that follows the colon.
 */
export function isProse({ key, raw, quote }: Line, typed: string): boolean {
  if (key.includes("_") || quote !== "") return false;
  const isSentence = raw === "" || /\s/.test(raw);
  // Whoever has a webhook's address may use it, however plain that looks.
  if (!LABEL.test(key)) return isSentence && !/^https?:\/\//.test(raw);
  return isSentence || WORD.test(typed) || isPlainLink(key, typed);
}

function isPlainLink(label: string, text: string): boolean {
  const [, host, path = ""] = LINK.exec(text) ?? [];
  if (!host) return false;
  const isMadeOf = (piece: RegExp, part: string) =>
    part.split(/%20|[^A-Za-z\d]/).every((each) => piece.test(each));
  return isMadeOf(HOST_PIECE, host) && isMadeOf(PATH_PIECE, path) &&
    secretsIn(label, text, undefined).length === 0;
}
