import { isCiphertext } from "../../cipher/ecies.ts";
import { apply, edit } from "../../edit/edit.ts";
import { rewrite, type UpdateOptions } from "../../edit/update.ts";
import { runAsync } from "../../host/task.ts";
import { askHidden, isTerminal, readInput } from "../../host/terminal.ts";
import { ENCRYPTED, isEncrypted } from "../../syntax/dialect.ts";
import { setEncrypted } from "../../secrets/files.ts";
import { type Command, ENCRYPT_FLAGS, UsageError } from "../command.ts";
import { reportEncrypted } from "../encrypted.ts";
import { fileOptionsOf, targetsOf } from "../inputs.ts";
import { complain } from "../output.ts";

export const command: Command = {
  usage: "set KEY [VALUE] [--encrypt] [FLAGS]",
  summary: "Set a key in place; with no value, read stdin or ask",
  example: "dotenv set TLS_KEY < server.key",
  operands: [1, 2],
  flags: { encrypt: { help: "store it encrypted" }, ...ENCRYPT_FLAGS },
  async run(call) {
    const { operands: [key = "", given], flags, options } = call;
    if (key.includes("=")) {
      throw new UsageError(
        'put a space, not "=", between the key and the value',
      );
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
    for (const path of paths) {
      if (flags.encrypt) {
        await reportEncrypted(
          await runAsync(setEncrypted(path, key, value, how)),
        );
      } else await setPlain(path, key, value, options);
    }
    return 0;
  },
};

async function setPlain(
  path: string,
  key: string,
  value: string,
  options: UpdateOptions,
): Promise<void> {
  let encrypted = false;
  await runAsync(rewrite(path, options, (draft) => {
    encrypted = draft.assignments.some(isEncrypted);
    apply(draft, new Map([[key, value]]));
  }));
  if (value.startsWith(ENCRYPTED)) return;
  if (encrypted) {
    await complain(
      `${path} has encrypted values, but ${key} is in the clear; use --encrypt for a secret`,
    );
  }
}
