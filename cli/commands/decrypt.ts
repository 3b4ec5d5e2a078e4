import { runAsync } from "../../host/task.ts";
import { decryptFile } from "../../vault/files.ts";
import { type Command, FILE_FLAGS, LOAD_FLAGS } from "../command.ts";
import { targetsOf } from "../inputs.ts";

export const command: Command = {
  usage: "decrypt [KEY ...] [FLAGS]",
  summary: "Decrypt values in place",
  example: "dotenv decrypt API_TOKEN",
  operands: [0, Infinity],
  flags: { ...FILE_FLAGS, "private-key": LOAD_FLAGS["private-key"]! },
  async run({ operands, options }) {
    for (const path of targetsOf(options)) {
      await runAsync(decryptFile(path, operands, options));
    }
    return 0;
  },
};
