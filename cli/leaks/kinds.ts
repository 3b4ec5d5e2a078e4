// What a file is to the guard, by its name or by its text.

import { SourceText } from "../../syntax/diagnostics.ts";
import { type Dialect, ENCRYPTED, isEncrypted } from "../../syntax/dialect.ts";
import { isExampleName, isKeysFile } from "../../syntax/names.ts";
import { linesOf } from "../../syntax/scanner.ts";

/** What a file is to the guard. An example is for placeholders, and `app.env.ts` is code. */
export type FileKind = "keys" | "env" | "example" | "code" | "other";

const CODE = /\.(?:[cm]?[jt]sx?|json|ya?ml|toml|md|py|rb|go|php|rs|java)$/i;

export function kindOf(path: string): FileKind {
  const name = path.slice(path.lastIndexOf("/") + 1);
  if (CODE.test(name)) return "code";
  if (!/env|\.dev\.vars/i.test(name)) return "other";
  if (isExampleName(name)) return "example";
  if (!/(?:\.env|^\.dev\.vars)(?:[._-]|$)/i.test(name)) return "other";
  return isKeysFile(name) ? "keys" : "env";
}

/** Whether it is an env file with encrypted values, and not a text that quotes one. */
export function isEncryptedEnvFile(
  text: string,
  kind: FileKind,
  dialect: Dialect,
): boolean {
  if (!text.includes(ENCRYPTED)) return false;
  const lines = [
    ...linesOf(new SourceText(text), { ...dialect, colons: false }),
  ];
  const assignments = lines.filter((line) => line.kind === "assignment");
  const others = lines.filter((line) => line.kind === "invalid").length;
  // An example may show the form, but real ciphertext is longer.
  return others < (kind === "code" ? 1 : assignments.length) &&
    assignments.some((line) =>
      isEncrypted(line) && (kind !== "example" || line.raw.length > 130)
    );
}
