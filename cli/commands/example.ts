import { readStdin, write } from "../../host/terminal.ts";
import { template } from "../../schema/mod.ts";
import { decode } from "../../syntax/decode.ts";
import { type Diagnostic, SourceText } from "../../syntax/diagnostics.ts";
import { type Dialect, dialectOf } from "../../syntax/dialect.ts";
import { Scanner } from "../../syntax/scanner.ts";
import { type Command, FILE_FLAGS, SCHEMA_FLAG } from "../call/command.ts";
import { blank } from "../example/blank.ts";
import { decorated } from "../example/decorators.ts";
import { readTarget, targetsOf } from "../call/inputs.ts";
import { complain } from "../call/output.ts";
import { readSchema } from "../loading/schema.ts";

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
      const file = await readSchema(String(schema), options);
      const fields = file.source
        ? decorated(file.source, dialectOf(options))
        : file.schema;
      await write("stdout", template(fields));
      return 0;
    }
    for (const path of targetsOf(options, { onlyRead: true })) {
      const source = path === "-"
        ? decode(await readStdin(), options, "stdin")
        : await readTarget(path, options);
      const dialect = dialectOf(options);
      const { text, dropped } = blank(source, dialect);
      await write("stdout", text);
      // A warning names its key, which on a dropped line may be part of a secret.
      const isDropped = new Set(dropped);
      for (const { line, message } of warningsOf(source, dialect)) {
        if (!isDropped.has(line)) await complain(message);
      }
      for (const line of dropped) {
        await complain(
          `${source.path}:${line}: left out, since it is not KEY=value or may be the rest of a value`,
        );
      }
    }
    return 0;
  },
};

/** Returns the warnings about how a text's values are written. */
function warningsOf(
  { text, path }: SourceText,
  dialect: Dialect,
): Diagnostic[] {
  const warnings: Diagnostic[] = [];
  const onWarning = (warning: Diagnostic) => void warnings.push(warning);
  const scanner = new Scanner(
    new SourceText(text, path, { onWarning }),
    dialect,
  );
  while (scanner.next());
  return warnings;
}
