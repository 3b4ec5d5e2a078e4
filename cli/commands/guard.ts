import { runAsync } from "../../host/task.ts";
import { configureAll } from "../../loader/opt_in.ts";
import { type Command, hide, LOAD_FLAGS, SCHEMA_FLAG } from "../command.ts";
import { repository } from "../guard/git.ts";
import { install } from "../guard/install.ts";
import { scan } from "../guard/scan.ts";
import { hooksFor } from "../loading.ts";
import { complain } from "../output.ts";
import { readSchema } from "../schema.ts";

export const command: Command = {
  usage: "guard [--all | --install] [FLAGS]",
  summary: "Refuse a commit that adds a secret",
  example: "dotenv guard --install",
  operands: [0, 0],
  flags: {
    all: { help: "look at every tracked file, for CI" },
    install: { help: "write the pre-commit hook, with the other flags given" },
    schema: SCHEMA_FLAG,
    ...hide(
      LOAD_FLAGS,
      "must-exist",
      "safe",
      "required",
      "allow-empty-values",
      "strict",
    ),
  },
  async run({ flags, options }) {
    const git = await repository();
    if (flags.install) return await install(git, flags);

    const schemaFile = flags.schema
      ? await readSchema(String(flags.schema), options)
      : undefined;
    // What cannot be loaded here is no local secret, and no reason to stop a commit.
    const config = await runAsync(
      configureAll({ ...options, strict: false, onWarning() {} }, {
        stdin: (await hooksFor(options)).stdin,
        onFault() {},
        lowest: schemaFile?.lowest,
      }),
    );
    const messages = await scan(flags.all === true, git, {
      config,
      schemaFile,
    });
    for (const message of messages) await complain(message);
    return messages.length > 0 ? 1 : 0;
  },
};
