import { update } from "../../edit/mod.ts";
import { type Command, FILE_FLAGS } from "../command.ts";
import { targetsOf } from "../inputs.ts";

export const command: Command = {
  usage: "unset KEY [KEY ...] [FLAGS]",
  summary: "Remove keys in place",
  example: "dotenv unset OLD_TOKEN -f .env.local",
  operands: [1, Infinity],
  flags: FILE_FLAGS,
  async run({ operands, options }) {
    const { dialect, encoding } = options;
    const changes = Object.fromEntries(operands.map((key) => [key, null]));
    for (const path of targetsOf(options)) {
      await update(path, changes, { dialect, encoding });
    }
    return 0;
  },
};
