import { runAsync } from "../../host/task.ts";
import { decryptFile } from "../../secrets/files.ts";
import { type Command, DECRYPT_FLAGS } from "../command.ts";
import { fileOptionsOf, targetsOf } from "../inputs.ts";

export const command: Command = {
  usage: "decrypt [KEY ...] [FLAGS]",
  summary: "Decrypt values in place",
  example: "dotenv decrypt API_TOKEN",
  operands: [0, Infinity],
  flags: DECRYPT_FLAGS,
  async run(call) {
    for (const path of targetsOf(call.options)) {
      await runAsync(decryptFile(path, call.operands, fileOptionsOf(call)));
    }
    return 0;
  },
};
