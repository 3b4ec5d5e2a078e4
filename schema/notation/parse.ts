import { decode } from "../../syntax/decode.ts";
import type { SourceText } from "../../syntax/diagnostics.ts";
import { didYouMean } from "../../syntax/spelling.ts";
import { type Dialect, dialectOf } from "../../syntax/dialect.ts";
import { conflictIn } from "../../syntax/doubts.ts";
import {
  checkOptions,
  type DialectName,
  PARSE_RULES,
  TEXT,
} from "../../syntax/options.ts";
import type { Line } from "../../syntax/scanner.ts";
import type { Field } from "../types.ts";
import {
  type Decorator,
  FOR_HEADER,
  FOR_KEY,
  HARMLESS,
  KNOWN,
  UNSUPPORTED,
} from "../../syntax/decorators.ts";
import { type Block, outlineOf, switchOf } from "../../syntax/outline.ts";
import { fieldOfType, TypeFlaw } from "./type.ts";

/**
 * Options of `parseSchema`.
 *
 * @example
 * ```ts
 * import { parseSchema, type ParseSchemaOptions } from "@x/dotenv/schema";
 * import assert from "node:assert/strict";
 *
 * const options: ParseSchemaOptions = { path: ".env.example" };
 * assert.throws(() => parseSchema("A= # @type=prot", options), /\.env\.example:1:/);
 * ```
 */
export interface ParseSchemaOptions {
  /**
   * The file's name, for messages.
   *
   * @default {undefined}
   */
  path?: string | undefined;
  /**
   * The dialect of its lines, if that is not our own format.
   *
   * @default {undefined}
   */
  dialect?: DialectName | undefined;
  /**
   * A `TextDecoder` label. Without it, UTF-8 and UTF-16 are detected.
   *
   * @default {undefined}
   */
  encoding?: string | undefined;
}

/**
 * Makes a schema from the decorators in the comments of an example file, such
 * as `# @type=port`. Pure, and it does not use the file's values.
 *
 * @example
 * ```ts
 * import { parseSchema, validate } from "@x/dotenv/schema";
 * import assert from "node:assert/strict";
 *
 * const schema = parseSchema("# @type=port\nPORT=\nNAME= # @optional");
 * assert.deepEqual(validate(schema, { PORT: "80" }), { PORT: 80, NAME: undefined });
 * ```
 *
 * @param source The text, or its bytes.
 * @param options The file's name, and how to read it.
 * @returns A schema for `loadConfig` and `validate`.
 * @throws {DotenvError} With the code `invalid-schema`, for anything that is
 * not supported.
 */
export function parseSchema(
  source: string | Uint8Array,
  options: ParseSchemaOptions = {},
): Record<string, Field> {
  if (typeof source !== "string" && !ArrayBuffer.isView(source)) {
    throw new TypeError(
      "Cannot parse the schema: pass a string or a Uint8Array",
    );
  }
  const { dialect, encoding } = PARSE_RULES;
  checkOptions("parse the schema", options, { path: TEXT, dialect, encoding });
  return schemaOf(decode(source, options, options.path), dialectOf(options));
}

export function schemaOf(
  source: SourceText,
  dialect: Dialect,
): Record<string, Field> {
  const header: Said = {};
  const keys = new Map<
    string,
    { said: Said; line: Line; description: string }
  >();
  // Most keys share a few types.
  const types = new Map<string, Field>();
  for (const block of outlineOf(source, dialect)) {
    const { line } = block;
    if (line) checkLine(line, source);
    const entry = line && keys.get(line.key);
    const said = line ? entry?.said ?? {} : header;
    if (block.optional) said.required = false;
    for (const decorator of block.decorators) {
      const why = flawOf(decorator, block) ?? record(decorator, said, types);
      if (why) {
        throw source.error("invalid-schema", why, decorator.start, line?.key);
      }
    }
    const description = block.description.join("\n").trim() ||
      (entry?.description ?? "");
    if (line) keys.set(line.key, { said, line, description });
  }
  return Object.fromEntries(
    Array.from(keys, ([key, { said, line, description }]) => {
      const {
        type = { type: String },
        required = header.required,
        secret = header.secret,
      } = said;
      const hasValue = line.kind === "assignment" && line.raw !== "";
      const optional = required === "infer" ? !hasValue : required === false;
      const field = Object.assign({}, type);
      if (optional) field.optional = true;
      if (secret !== undefined) field.secret = secret;
      if (description) field.description = description;
      return [key, field];
    }),
  );
}

/** What the decorators of a key, or of the header, have said so far. */
interface Said {
  type?: Field;
  required?: boolean | "infer";
  secret?: boolean;
}

function checkLine(
  { kind, key, raw, quote, start, end }: Line,
  source: SourceText,
): void {
  if (kind === "invalid") {
    const what = conflictIn(source.text.slice(start, end)) ??
      'this line is not KEY=value; correct it, or start it with "#"';
    throw source.error("invalid-schema", what, start);
  }
  if (kind !== "assignment" || quote !== "") return;
  // In an example, whose values are not used, a placeholder or JSON may have brackets.
  const list = source.path?.endsWith(".schema")
    ? /^\[|^\{\s*\w+=/
    : /^\[[^"]*,.*\]$/;
  const form = /^[A-Za-z]\w*\((?:.*[),])?$/s.test(raw)
    ? "a function call"
    : raw === "undefined"
    ? '"undefined"'
    : list.test(raw) && "a list or an object";
  if (!form) return;
  const what = `${key} has ${form} as its value, which is not supported; ` +
    "write the value itself, or none, and put text that looks so in quotes";
  throw source.error("invalid-schema", what, start, key);
}

/** Returns why a decorator cannot stand where it does, whatever it says. */
function flawOf(
  { name, value }: Decorator,
  { line, inHeader }: Block,
): string | undefined {
  if (UNSUPPORTED.includes(name)) return `@${name} is not supported; remove it`;
  if (!KNOWN.includes(name)) {
    const known = [...FOR_KEY, ...FOR_HEADER, ...HARMLESS];
    const guess = didYouMean(name.slice(0, 40), known, (each) => `@${each}`);
    return `@${name} is not supported${guess || "; remove it"}`;
  }
  if (value === undefined) {
    return `what follows @${name} cannot be read; close its quotes and brackets on this line, and put "#" before any prose`;
  }
  if (FOR_KEY.includes(name) && !line) {
    return `@${name} stands above no key; move it directly above one, or remove it`;
  }
  if (FOR_HEADER.includes(name) && !inHeader) {
    return `@${name} belongs in the header; put it above every key, and "# ---" below it`;
  }
}

/** Notes what a decorator says, or tells why that cannot be done. */
function record(
  decorator: Decorator,
  said: Said,
  types: Map<string, Field>,
): string | undefined {
  const { name, value } = decorator;
  if (HARMLESS.includes(name)) return;
  if (name === "type") {
    if (said.type) return "@type is given twice; remove one";
    try {
      said.type = types.get(value!) ?? fieldOfType(value!);
      types.set(value!, said.type);
    } catch (error) {
      if (!(error instanceof TypeFlaw)) throw error;
      return error.message;
    }
    return;
  }
  const on = name === "defaultRequired" && value === "=infer"
    ? "infer"
    : switchOf(decorator);
  if (on === undefined) {
    const choices = name === "defaultRequired"
      ? "true, false or infer"
      : "true or false";
    return `${
      value!.includes("(") ? "a condition in" : "this value of"
    } @${name} is not supported; give it ${choices}`;
  }
  const topic = /required|optional/i.test(name) ? "required" : "secret";
  const meaning = name === "optional" || name === "public" ? !on : on;
  if ((said[topic] ?? meaning) !== meaning) {
    return `@${name} contradicts another mark here; remove one`;
  }
  Object.assign(said, { [topic]: meaning });
}
