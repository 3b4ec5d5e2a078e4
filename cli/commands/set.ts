import { isCiphertext } from "../../secrets/ecies.ts";
import { isCiphertextOfEmpty } from "../../secrets/encrypt.ts";
import { Draft } from "../../edit/draft.ts";
import { apply, edit } from "../../edit/edit.ts";
import { rewriteText } from "../../edit/update.ts";
import { runAsync, type Task } from "../../host/task.ts";
import { askHidden, isTerminal, readInput } from "../../host/terminal.ts";
import { dialectOf, ENCRYPTED, isEncrypted } from "../../syntax/dialect.ts";
import type { FileOptions } from "../secrets/file_keys.ts";
import {
  type Encrypted,
  marksIn,
  putEncrypted,
  setEncrypted,
} from "../secrets/files.ts";
import { type Command, ENCRYPT_FLAGS, UsageError } from "../call/command.ts";
import { notifyIfRetired, reportEncrypted } from "../secrets/encrypted.ts";
import { draftOf, targetsOf } from "../call/inputs.ts";
import { fileOptionsOf } from "../secrets/options.ts";
import { withValueForAll } from "../dialects/other_readers.ts";
import { notify } from "../call/output.ts";

export const command: Command = {
  usage: "set KEY [VALUE] [--encrypt | --plain] [FLAGS]",
  summary: "Set a key in place; with no value, read stdin or ask",
  example: "dotenv set TLS_KEY < server.key",
  operands: [1, 2],
  flags: {
    encrypt: { help: "store it encrypted" },
    plain: { help: "store it in the clear, even if it is encrypted now" },
    ...ENCRYPT_FLAGS,
  },
  async run(call) {
    const { operands: [key = "", given], flags, options } = call;
    if (key.includes("=")) {
      throw new UsageError(
        'put a space, not "=", between the key and the value',
      );
    }
    if (flags.encrypt && flags.plain) {
      throw new UsageError("give --encrypt or --plain, but not both");
    }
    const paths = targetsOf(options);
    const how = fileOptionsOf(call);
    // A bad key is refused before anyone types a secret.
    const check = (value: string) =>
      edit("", { [key]: value }, { dialect: options.dialect });
    check("");
    const value = given ??
      await (isTerminal("stdin")
        ? askHidden(`Value of ${key} (hidden): `)
        : readInput());
    if (value === undefined) return 130;
    check(value);
    if (!flags.encrypt && value.startsWith(ENCRYPTED) && !isCiphertext(value)) {
      throw new Error(
        `the value of ${key} starts with "${ENCRYPTED}" but is no ciphertext, so the file would not load; add --encrypt`,
      );
    }
    const isEmptyInput = value === "" && given === undefined &&
      !isTerminal("stdin");
    for (const path of paths) {
      const isBlanked = isEmptyInput && await hasValue(path, key, how);
      const task = flags.encrypt
        ? setEncrypted(path, key, value, how)
        : setKeepingEncryption(path, key, value, {
          ...how,
          plain: flags.plain === true,
        });
      await reportEncrypted(call, await runAsync(task));
      if (isBlanked) {
        notify(
          call,
          `${path}: ${key} had a value, and is now empty, since stdin was; if that was not meant, set it again`,
        );
      }
      await notifyIfRetired(call, path);
    }
    return 0;
  },
};

async function hasValue(
  path: string,
  key: string,
  options: FileOptions,
): Promise<boolean> {
  // The write will tell of a file that cannot be read.
  const draft = await draftOf(path, options).catch(() => undefined);
  const raw = draft?.assignments.findLast((line) => line.key === key)?.raw;
  return Boolean(raw) && !isCiphertextOfEmpty(raw!);
}

/**
 * Sets a key in a file, and encrypts the value if the old one was encrypted.
 * That is decided under the file's lock.
 */
function* setKeepingEncryption(
  path: string,
  key: string,
  value: string,
  { plain, ...options }: FileOptions & { plain: boolean },
): Task<Encrypted> {
  const isClear = !value.startsWith(ENCRYPTED);
  let result!: Encrypted;
  yield* rewriteText(path, options, function* (source) {
    result = { exposed: [], changed: [] };
    const draft = new Draft(source, dialectOf(options));
    const encrypted = draft.assignments.filter(isEncrypted);
    const mayBeSecret = isClear && !plain && encrypted.length > 0 &&
      (yield* marksIn(draft)).own.get(key) !== false;
    if (mayBeSecret) {
      if (encrypted.some((line) => line.key === key)) {
        result.key = yield* putEncrypted(draft, key, value, options);
        return draft.toString();
      }
      result.exposed.push(
        `${path} has encrypted values, but ${key} is in the clear; use --encrypt for a secret`,
      );
    }
    if (isClear && !options.dialect) {
      const { text, message } = withValueForAll(source, key, value);
      if (message) result.changed.push(message);
      return text;
    }
    apply(draft, new Map([[key, value]]));
    return draft.toString();
  });
  return result;
}
