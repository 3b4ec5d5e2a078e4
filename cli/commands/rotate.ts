import { Draft } from "../../edit/draft.ts";
import { Environment } from "../../host/environment.ts";
import { runAsync } from "../../host/task.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import { openAll, rotateFile } from "../../secrets/rotate.ts";
import { type Command, DECRYPT_FLAGS } from "../command.ts";
import { warnIfTracked } from "../encrypted.ts";
import { readTarget, targetsOf, vaultOptionsOf } from "../inputs.ts";
import { complain, count } from "../output.ts";

export const command: Command = {
  usage: "rotate [FLAGS]",
  summary: "Make a new pair of keys, and encrypt every value again",
  example: "dotenv rotate -f .env.production",
  operands: [0, 0],
  flags: DECRYPT_FLAGS,
  async run(call) {
    const { options } = call;
    const vault = vaultOptionsOf(call);
    const paths = targetsOf(options);
    // If one file cannot be opened, none is changed.
    for (const path of paths) {
      const draft = new Draft(
        await readTarget(path, options),
        dialectOf(options),
      );
      await runAsync(openAll(draft, vault));
    }
    for (const path of paths) {
      const { name, keysPath, count: values } = await runAsync(
        rotateFile(path, vault),
      );
      const stale = new Environment({}).get(name) !== undefined;
      await complain([
        `${path}: ${
          count(values, "value")
        } encrypted again; the new key is first in ${name}, in ${keysPath}`,
        "Deploy the new key before the file, and share it with those who need it.",
        ...stale
          ? [
            `Update ${name} in this environment too, since it wins over ${keysPath}.`,
          ]
          : [],
        "After a leak, change the secrets themselves: the old key still opens older commits.",
      ].join("\n"));
      await warnIfTracked(keysPath);
    }
    return 0;
  },
};
