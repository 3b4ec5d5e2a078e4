import { runAsync } from "../../host/task.ts";
import { encryptFile } from "../secrets/files.ts";
import { type Command, ENCRYPT_FLAGS } from "../call/command.ts";
import { notifyIfRetired, reportEncrypted } from "../secrets/encrypted.ts";
import { targetsOf } from "../call/inputs.ts";
import { fileOptionsOf } from "../secrets/options.ts";
import { changesForOthers } from "../dialects/other_readers.ts";
import { complain, notify } from "../call/output.ts";
import { FalseKeys } from "../example/false_keys.ts";
import type { LoadOptions } from "../../loader/options.ts";
import { prefix, type SourceText } from "../../syntax/diagnostics.ts";

export const command: Command = {
  usage: "encrypt [KEY ...] [--except PATTERN] [FLAGS]",
  summary: "Encrypt values in place; a new private key goes to .env.keys",
  example: "dotenv encrypt -f .env.production",
  operands: [0, Infinity],
  flags: {
    except: {
      value: "PATTERN",
      many: true,
      help: 'keys to leave in the clear; "*" is any text, in KEY too',
    },
    ...ENCRYPT_FLAGS,
  },
  async run(call) {
    const { operands, flags, options } = call;
    const how = fileOptionsOf(call);
    const except = flags.except as string[] | undefined;
    let status = 0;
    for (const path of targetsOf(options)) {
      const result = await runAsync(encryptFile(path, operands, how, except));
      await reportEncrypted(call, result);
      for (const message of restsIn(result.before, options)) {
        notify(call, message);
      }
      await notifyIfRetired(call, path);
      const changes = options.dialect
        ? []
        : changesForOthers(result, options.encoding);
      for (const message of changes) await complain(message);
      if (result.exposed.length > 0) status = 1;
    }
    return status;
  },
};

const REST_IN_CLEAR =
  "this line reads as a key, but may be the rest of the value above, and its name stays in the clear; " +
  "if so, decrypt the file, put that value in quotes, and encrypt again";

/** Gives a notice for each line that may be the end of a secret. A key's name is never encrypted. */
function restsIn(source: SourceText, options: LoadOptions): string[] {
  const falseKeys = new FalseKeys({ layers: [{ source }], options });
  return falseKeys.places().map((place) => prefix(place) + REST_IN_CLEAR);
}
