import { runAsync } from "../../host/task.ts";
import { decryptFile } from "../secrets/files.ts";
import { type Command, DECRYPT_FLAGS } from "../call/command.ts";
import { targetsOf } from "../call/inputs.ts";
import { fileOptionsOf } from "../secrets/options.ts";
import { complain } from "../call/output.ts";

export const command: Command = {
  usage: "decrypt [KEY ...] [FLAGS]",
  summary: "Decrypt values in place",
  example: "dotenv decrypt API_TOKEN",
  operands: [0, Infinity],
  flags: DECRYPT_FLAGS,
  async run(call) {
    const options = fileOptionsOf(call);
    let status = 0;
    for (const path of targetsOf(call.options)) {
      const left = await runAsync(decryptFile(path, call.operands, options));
      for (const message of left) await complain(message);
      if (left.length > 0) status = 1;
    }
    return status;
  },
};
