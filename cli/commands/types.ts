import type { Field } from "../../schema/types.ts";
import { NAME } from "../../syntax/dialect.ts";
import { type Command, FILE_FLAGS, UsageError } from "../call/command.ts";
import { printLines } from "../call/output.ts";
import { isModule, readSchema } from "../loading/schema.ts";

export const command: Command = {
  usage: "types [--schema FILE] [FLAGS]",
  summary: "Print an example file's schema as a TypeScript module",
  example: "dotenv types > env.ts",
  operands: [0, 0],
  flags: {
    schema: {
      value: "FILE",
      help: "an example file with @type comments (default: .env.example)",
    },
    dialect: FILE_FLAGS.dialect!,
    encoding: FILE_FLAGS.encoding!,
    "keys-file": FILE_FLAGS["keys-file"]!,
  },
  async run({ flags: { schema: path = ".env.example" }, options }) {
    if (isModule(String(path))) {
      throw new UsageError(
        "that schema is a module already; name an example file",
      );
    }
    const { schema } = await readSchema(String(path), options);
    await printLines([
      '// Written by "dotenv types". Pass it to loadConfig of @x/dotenv/schema.',
      "",
      "export default {",
      ...Object.entries(schema as Record<string, Field>).flatMap(property).map((
        line,
      ) => `  ${line}`),
      "} as const;",
    ]);
    return 0;
  },
};

function property([key, field]: [string, Field]): string[] {
  // Written plainly, "__proto__" would set the prototype.
  const name = key === "__proto__"
    ? `["${key}"]`
    : NAME.test(key)
    ? key
    : `"${key}"`;
  const settings = Object.entries(field).map(([setting, value]) =>
    `  ${setting}: ${code(value)},`
  );
  return [...docComment(field.description), `${name}: {`, ...settings, "},"];
}

function code(value: unknown): string {
  if (typeof value === "function") return value.name;
  if (Array.isArray(value)) return `[${value.map(code).join(", ")}]`;
  return value instanceof RegExp
    ? `new RegExp(${code(value.source)}, ${code(value.flags)})`
    : JSON.stringify(value);
}

/**
 * Turns a description into the lines of a doc comment. Nothing in it may end
 * the comment, or be a tag that a compiler obeys.
 */
function docComment(description = ""): string[] {
  const lines = description.toWellFormed().replaceAll("*/", "*\\/").replace(
    /(?<!\w)@/g,
    "\\@",
  )
    .split(/[\n\u2028\u2029]/);
  if (lines.length === 1) return description ? [`/** ${lines[0]} */`] : [];
  return ["/**", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"];
}
