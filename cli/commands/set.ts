import { edit, update } from "../../edit/mod.ts";
import { askHidden, isTerminal, readInput } from "../../host/terminal.ts";
import { type Command, FILE_FLAGS, UsageError } from "../command.ts";
import { targetsOf } from "../inputs.ts";

export const command: Command = {
  usage: "set KEY [VALUE] [FLAGS]",
  summary: "Set a key in place; with no value, read stdin or ask",
  example: "dotenv set TLS_KEY < server.key",
  operands: [1, 2],
  flags: FILE_FLAGS,
  async run({ operands: [key = "", given], options }) {
    if (key.includes("=")) {
      throw new UsageError(
        'put a space, not "=", between the key and the value',
      );
    }
    const { dialect, encoding } = options;
    const paths = targetsOf(options);
    // A bad key is refused before anyone types a secret.
    edit("", { [key]: "" }, { dialect });
    const value = given ??
      await (isTerminal("stdin")
        ? askHidden(`Value of ${key} (hidden): `)
        : readInput());
    if (value === undefined) return 130;
    for (const path of paths) {
      await update(path, { [key]: value }, { dialect, encoding });
    }
    return 0;
  },
};
