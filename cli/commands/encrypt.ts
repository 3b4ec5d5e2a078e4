import { runAsync } from "../../host/task.ts";
import { encryptFile } from "../../vault/files.ts";
import { type Command, FILE_FLAGS } from "../command.ts";
import { reportEncrypted } from "../encrypted.ts";
import { targetsOf } from "../inputs.ts";

export const command: Command = {
  usage: "encrypt [KEY ...] [FLAGS]",
  summary: "Encrypt values in place; a new private key goes to .env.keys",
  example: "dotenv encrypt -f .env.production",
  operands: [0, Infinity],
  flags: FILE_FLAGS,
  async run({ operands, options }) {
    let status = 0;
    for (const path of targetsOf(options)) {
      const result = await runAsync(encryptFile(path, operands, options));
      await reportEncrypted(result);
      if (result.exposed.length > 0) status = 1;
    }
    return status;
  },
};
