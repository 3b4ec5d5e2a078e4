import { type Command, LOAD_FLAGS, SCHEMA_FLAG } from "../command.ts";
import { valuesFor } from "../loading.ts";
import { complain, printLines } from "../output.ts";
import { FORMATS } from "../print/formats.ts";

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
    const { lines, note } = FORMATS[String(format)]!(
      await valuesFor(call),
      options.dialect,
    );
    await printLines(lines);
    if (note) await complain(note);
    return 0;
  },
};
