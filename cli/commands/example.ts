import { write } from "../../host/terminal.ts";
import { template } from "../../schema/mod.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import { blank } from "../blank.ts";
import { type Command, FILE_FLAGS, SCHEMA_FLAG } from "../command.ts";
import { importSchema, readTarget, targetsOf } from "../inputs.ts";
import { complain } from "../output.ts";

export const command: Command = {
  usage: "example [--schema FILE] [FLAGS]",
  summary: "Print a .env.example, from the file or from a schema",
  example: "dotenv example > .env.example",
  operands: [0, 0],
  flags: {
    schema: SCHEMA_FLAG,
    ...FILE_FLAGS,
  },
  async run({ flags: { schema }, options }) {
    if (schema) {
      await write("stdout", template(await importSchema(String(schema))));
      return 0;
    }
    for (const path of targetsOf(options)) {
      const { text, dropped } = blank(
        await readTarget(path, options),
        dialectOf(options),
      );
      await write("stdout", text);
      for (const line of dropped) {
        await complain(
          `${path}:${line}: left out, since it is not KEY=value and may be a secret`,
        );
      }
    }
    return 0;
  },
};
