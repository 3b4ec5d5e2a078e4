// A reference before the "@" of a URL, whose value ends the URL's host too soon.

import type { Configuration } from "../../loader/stages.ts";
import { loadedValue } from "../../loader/values.ts";
import { SourceText } from "../../syntax/diagnostics.ts";
import {
  allowsReferences,
  asDecrypted,
  isEncrypted,
} from "../../syntax/dialect.ts";
import { type Template, tryExpand } from "../../syntax/references.ts";
import { decryptedText } from "../loading/undecrypted.ts";
import type { Finding } from "./finding.ts";

/** Stands for a value that holds a "/", a "?" or a "#". No text can hold it. */
const UNSAFE = "\0";

/** A URL's user and password, and the "@" after them. */
const USER = /:\/\/[^\s/?#]*@/g;

/** Notes each winning line in which a reference's value would change a URL's host. */
export function* brokenUrls(
  config: Configuration,
): Generator<Finding> {
  const { values, dialect, keyring } = config;
  for (const last of values.assignments.winners()) {
    // Single quotes hold no reference, so such a value need not be decrypted again.
    if (last.quote === "'" || !last.value?.includes("@")) continue;
    const line = isEncrypted(last)
      ? asDecrypted(last, decryptedText(last, keyring) ?? "", dialect)
      : last;
    if (!hasUnsafeUser(line, config)) continue;
    const { key, source, offset } = last;
    const message =
      `${key} has a reference before the "@" of a URL, whose value holds a "/", "?" or "#", and so changes the host; ` +
      "percent-encode that value, in a key of its own";
    yield { code: "suspect-value", message, ...source.placeAt(offset, key) };
  }
}

function hasUnsafeUser(
  line: Template,
  { values, dialect }: Configuration,
): boolean {
  if (!allowsReferences(line.quote, dialect)) return false;
  const lookup = (name: string) => {
    const value = loadedValue(values, name);
    return value && /[/?#]/.test(value) ? UNSAFE : value;
  };
  const silent = { ...line, source: new SourceText("") };
  const users = tryExpand(silent, dialect, lookup)?.match(USER) ?? [];
  // In `https://example.com${PATH}@3`, the reference is neither user nor password.
  return users.some((text) => {
    const [user, ...password] = text.slice("://".length).split(":");
    return user!.startsWith(UNSAFE) || password.join().includes(UNSAFE);
  });
}
