import { readFile } from "../../host/read.ts";
import { runAsync } from "../../host/task.ts";
import { write } from "../../host/terminal.ts";
import { DotenvError } from "../../mod.ts";
import { template } from "../../schema/mod.ts";
import { decode } from "../../syntax/decode.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import { blank } from "../blank.ts";
import { type Command, FILE_FLAGS, SCHEMA_FLAG } from "../command.ts";
import { importSchema, targetsOf } from "../inputs.ts";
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
      const bytes = await runAsync(readFile(path));
      if (!bytes) {
        const what =
          "there is no such file; name one with --file, or a schema with --schema";
        throw new DotenvError("missing-file", what, { path });
      }
      const { text, dropped } = blank(
        decode(bytes, options, path),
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
