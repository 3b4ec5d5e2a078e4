// What `check` says of encrypted values that it has not read.

import { ALTERED, isCiphertext } from "../../secrets/ecies.ts";
import type { Configuration } from "../../loader/stages.ts";
import { loadedValue } from "../../loader/values.ts";
import type { Assignment } from "../../syntax/assignments.ts";
import type { DotenvError } from "../../syntax/diagnostics.ts";
import { isEncrypted } from "../../syntax/dialect.ts";
import { count } from "../call/output.ts";
import { isUnknown } from "../loading/undecrypted.ts";
import type { Finding } from "./finding.ts";

export function cutCiphertext(lines: Assignment[]): DotenvError[] {
  return lines.filter(({ raw }) => !isCiphertext(raw)).map((
    { source, key, offset },
  ) =>
    source.error(
      "decrypt",
      `${key} cannot be decrypted: ${ALTERED}`,
      offset,
      key,
    )
  );
}

/** Returns the keys whose value is encrypted, or depends on one that is. */
export function unknownKeys({ values }: Configuration): string[] {
  return values.assignments.winners().map(({ key }) => key)
    .filter((key) => isUnknown(loadedValue(values, key)));
}

/** Notes how many values stayed unknown, so that "0 faults" claims no more than was checked. */
export function notDecrypted(
  { values, options }: Configuration,
  unknown: string[],
): Finding[] {
  if (unknown.length === 0) return [];
  const encrypted =
    unknown.filter((key) => isEncrypted(values.assignments.find(key)!)).length;
  const referring = unknown.length - encrypted;
  const orCommand = options.commands ? " or a command, which was not run" : "";
  const kinds = referring > 0
    ? `${encrypted} encrypted, and ${referring} with a reference to one${orCommand}`
    : "encrypted";
  const message =
    `${count(unknown.length, "value")} (${kinds}) counted as set, ` +
    "with no type checked; to check more, leave out --no-decrypt where the private key is at hand";
  return [{ code: "not-decrypted", message }];
}

/** Adds the way round to the last fault that is for want of a key. */
export function nameTheFlag(faults: Finding[]): void {
  const last = faults.findLast(({ code, message }) =>
    code === "decrypt" && message.includes("private key")
  );
  if (last) last.message += "; to check without a key, add --no-decrypt";
}
