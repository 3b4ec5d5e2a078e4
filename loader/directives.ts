// The lines of a file that name other files.

import { isRemote } from "../host/paths.ts";
import type { SourceText } from "../syntax/diagnostics.ts";
import type { Line } from "../syntax/scanner.ts";

/** A line that names other files. */
export interface Directive {
  kind: "extends" | "uses";
  /** The files that it extends, or the words after `uses:`. */
  names: string[];
  source: SourceText;
  offset: number;
}

/** Reads `# extends: a.env`, `! a.env, b.env` and `# uses: URL ...`. */
export function directiveOf(
  source: SourceText,
  { start, end }: Line,
): Directive | undefined {
  const text = source.text.slice(start, end);
  const head = /^(?:#\s*(?:extends|uses):|!)/.exec(text)?.[0];
  if (!head) return;
  if (head.endsWith("uses:")) {
    const names = text.slice(head.length).trim().split(/\s+/);
    return isRemote(names[0]!)
      ? { kind: "uses", names, source, offset: start }
      : undefined;
  }
  const names = text.slice(head.length).replace(/\s#.*/s, "").split(",")
    .map((name) => name.trim()).filter(Boolean);
  // "!word" may well be a piece of a password.
  if (head === "!" && !/^!\s/.test(text) && !looksLikeEnvFile(names[0])) return;
  return names.length > 0
    ? { kind: "extends", names, source, offset: start }
    : undefined;
}

/** Text from a line may be a secret, so only this kind is ever repeated. */
export function looksLikeEnvFile(name = ""): boolean {
  return /^[\w./\\-]+$/.test(name) && /\.env\b/.test(name);
}
