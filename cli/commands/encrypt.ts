import { runAsync } from "../../host/task.ts";
import { encryptFile } from "../secrets/files.ts";
import { type Command, ENCRYPT_FLAGS } from "../call/command.ts";
import { notifyIfRetired, reportEncrypted } from "../secrets/encrypted.ts";
import { targetsOf } from "../call/inputs.ts";
import { fileOptionsOf } from "../secrets/options.ts";
import { changesForOthers } from "../dialects/other_readers.ts";
import { complain } from "../call/output.ts";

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
