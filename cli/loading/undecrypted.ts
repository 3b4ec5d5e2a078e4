// A load that goes on without decrypting: each such value gets a stand-in, which
// references carry into the values that depend on it. No command is given one.

import { done, runSync } from "../../host/task.ts";
import type { LoadOptions } from "../../loader/options.ts";
import { SHELL, variablesFor } from "../../loader/external.ts";
import type { Survey } from "../../loader/stages.ts";
import type { Shell } from "../../loader/values.ts";
import type { Keyring } from "../../sources/keyring.ts";
import { type Assignment, historyOf } from "../../syntax/assignments.ts";
import { DotenvError } from "../../syntax/diagnostics.ts";
import { isEncrypted } from "../../syntax/dialect.ts";
import { PRIVATE_KEY } from "../../syntax/names.ts";

/** The text that stands in for a value that is left encrypted. No file holds it. */
const STAND_IN = `not-decrypted-${crypto.randomUUID()}`;

/** Lists the encrypted assignments of a load, including those that lose. */
export function encryptedIn({ assignments }: Survey): Assignment[] {
  return assignments.winners().flatMap(historyOf).filter(isEncrypted);
}

/** Gives each line a stand-in for its value, so that it is not decrypted. Such a load needs `waryShellFor`. */
export function leaveEncrypted(lines: Assignment[]): void {
  for (const line of lines) line.value = STAND_IN;
}

/**
 * Makes a shell that runs no command which would get a stand-in, if commands are
 * on. The output of such a command is unknown too, and `onSkip` is told of it.
 */
export function waryShellFor(
  { commands }: LoadOptions,
  onSkip?: () => void,
): Shell | undefined {
  if (!commands) return;
  return {
    ...SHELL,
    run(substitution, values, from) {
      const variables = Object.values(variablesFor(substitution, values));
      if (!variables.some(isUnknown)) {
        return SHELL.run(substitution, values, from);
      }
      onSkip?.();
      return done(STAND_IN);
    },
  };
}

/** Whether a value was left encrypted, or depends on one that was. */
export function isUnknown(value: string | undefined): boolean {
  return value?.includes(STAND_IN) ?? false;
}

/** Decrypts a line's value, or returns `undefined` if no key opens it. */
export function decryptedText(
  line: Assignment,
  keyring: Keyring,
): string | undefined {
  try {
    return runSync(keyring.decrypt(line));
  } catch (error) {
    if (!(error instanceof DotenvError)) throw error;
  }
}

/**
 * Lists the encrypted lines that have no key here. A wrong key under a
 * file's own name is a fault, but `DOTENV_PRIVATE_KEY` may just be that of `.env`.
 */
export function linesWithNoKey(survey: Survey): Assignment[] {
  return encryptedIn(survey).filter((line) =>
    !mayHaveKey(line, survey.keyring)
  );
}

function mayHaveKey(line: Assignment, keyring: Keyring): boolean {
  const { suffix, keysPath } = keyring.namesOf(line.source);
  try {
    const own = runSync(keyring.find(PRIVATE_KEY + suffix, keysPath));
    return (own ?? decryptedText(line, keyring)) !== undefined;
  } catch {
    // The keys file cannot be read. The load will say so, if it needs a key.
    return true;
  }
}
