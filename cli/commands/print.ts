import { Environment } from "../../host/environment.ts";
import { runAsync } from "../../host/task.ts";
import { write } from "../../host/terminal.ts";
import { resultOf } from "../../loader/values.ts";
import { type Command, LOAD_FLAGS, SCHEMA_FLAG } from "../command.ts";
import { hooksFor, loadFor } from "../loading.ts";
import { complain, printLines } from "../output.ts";
import { FORMATS, masksFor } from "../print/formats.ts";

const choices = Object.keys(FORMATS);

export const command: Command = {
  usage: `print [--format ${choices.join("|")}] [FLAGS]`,
  summary: "Print every value",
  example: 'eval "$(dotenv print --format shell)"',
  operands: [0, 0],
  flags: {
    format: {
      value: choices.join("|"),
      choices,
      help: "how to write them (default: dotenv)",
    },
    schema: SCHEMA_FLAG,
    ...LOAD_FLAGS,
  },
  async run(call) {
    const { flags: { format = "dotenv" }, options } = call;
    const { config, schemaFile } = await loadFor(call, await hooksFor(options));
    const onRunner = format === "github" &&
      new Environment({}).get("GITHUB_ACTIONS", true) === "true";
    const secrets = onRunner
      ? await runAsync(
        (await import("../../leaks/local.ts")).secretsOf(
          config,
          schemaFile,
          true,
        ),
      )
      : [];
    const values = resultOf(config.values, config.demanded);
    const { lines, note } = FORMATS[String(format)]!(values, options.dialect);
    if (onRunner) await write("stderr", masksFor(secrets, values));
    await printLines(lines);
    if (note) await complain(note);
    return 0;
  },
};
