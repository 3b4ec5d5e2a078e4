import { update } from "../../edit/mod.ts";
import { infoAt } from "../../host/read.ts";
import { runAsync } from "../../host/task.ts";
import { type Command, FILE_FLAGS } from "../call/command.ts";
import { targetsOf } from "../call/inputs.ts";
import { notify } from "../call/output.ts";

export const command: Command = {
  usage: "unset KEY [KEY ...] [FLAGS]",
  summary: "Remove keys in place",
  example: "dotenv unset OLD_TOKEN -f .env.local",
  operands: [1, Infinity],
  flags: FILE_FLAGS,
  async run(call) {
    const { operands, options } = call;
    const { dialect, encoding } = options;
    const changes = Object.fromEntries(operands.map((key) => [key, null]));
    for (const path of targetsOf(options)) {
      if (options.path && !await runAsync(infoAt(path))) {
        notify(call, `${path}: there is no such file, so nothing was removed`);
      }
      await update(path, changes, { dialect, encoding });
    }
    return 0;
  },
};
