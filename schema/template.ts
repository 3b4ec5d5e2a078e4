import { runSync } from "../host/task.ts";
import { dialectOf } from "../syntax/dialect.ts";
import { quote, writableText } from "../syntax/quote.ts";
import { type CheckedField, fieldsOf } from "./fields.ts";
import { joinList } from "./list.ts";
import { readUnset } from "./read.ts";
import type { Schema } from "./types.ts";

/**
 * Writes a commented `.env.example` for a schema, group by group. Keys that may
 * be left out are marked `# optional`, and a secret's default is never shown.
 *
 * @example
 * ```ts
 * import { template } from "@x/dotenv/schema";
 * import assert from "node:assert/strict";
 *
 * assert.equal(
 *   template({ PORT: { type: "port", default: 80 } }),
 *   "# A port, from 0 to 65535\nPORT=80 # optional\n",
 * );
 * ```
 *
 * @param schema The fields.
 * @returns The text of the file.
 * @throws {TypeError} For a malformed field.
 */
export function template(schema: Schema): string {
  const fields = fieldsOf(schema);
  const secrets = new Set(
    fields.filter((each) => each.secret).map(({ name }) => name),
  );
  const groups = new Map<string, string[]>([["", []]]);
  for (const field of fields) {
    const { group = "" } = field;
    if (!groups.has(group)) groups.set(group, [comment(`--- ${group} ---`)]);
    groups.get(group)!.push(entry(field, secrets.has(field.name)));
  }
  return [...groups.values()].flat().join("\n");
}

function entry(field: CheckedField, secret: boolean): string {
  const { name, description, kind, list, separator = "," } = field;
  const traits = [
    list && `a list, separated by ${JSON.stringify(separator)}`,
    field.type !== String && kind?.expected,
    secret && "secret",
    field.requiredWhen && "required with some settings of other keys",
    field.file && `may be in the file that ${name}_FILE names`,
  ].filter(Boolean).join("; ").replace(/^./, (first) => first.toUpperCase());
  const dialect = dialectOf({});
  const value = writableText(name, secret ? "" : defaultText(field), dialect);
  return comment(description) + comment(traits) +
    `${name}=${quote(name, value, dialect)}${
      mayBeUnset(field) ? " # optional" : ""
    }\n`;
}

/**
 * Returns a field's default as text, or `""` if it has none. No default is
 * written for a validator or a function: its text is unknown.
 */
function defaultText(
  { kind, list, separator, default: value }: CheckedField,
): string {
  if (!kind || value === undefined) return "";
  const write = (item: unknown) => (kind.write ?? String)(item);
  return list
    ? joinList((value as unknown[]).map(write), separator)
    : write(value);
}

function mayBeUnset(field: CheckedField): boolean {
  if (field.requiredWhen) return true;
  try {
    return "value" in runSync(readUnset(field, ""));
  } catch {
    // An async validator cannot be asked.
    return field.optional === true;
  }
}

/**
 * Turns a text into comment lines. A second `#` keeps a description from being
 * read as a directive.
 */
function comment(text = ""): string {
  return text === "" ? "" : text.replaceAll("\0", "").split(/\r\n?|\n/)
    .map((line) =>
      `${/^\s*(?:extends|uses):/.test(line) ? "##" : "#"} ${line}`.trimEnd() +
      "\n"
    )
    .join("");
}
