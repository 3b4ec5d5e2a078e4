// The file that `--schema` names: a module, or an example file with decorators.

import { paths } from "../../host/paths.ts";
import { builtin } from "../../host/runtime.ts";
import type { Task } from "../../host/task.ts";
import type { Declared } from "../leaks/marks.ts";
import { programValue } from "../../loader/export.ts";
import type { FileLookup, Files } from "../../loader/files.ts";
import type { LoadOptions } from "../../loader/options.ts";
import type { Configuration, SurveySettings } from "../../loader/stages.ts";
import { fieldsOf } from "../../schema/fields.ts";
import { inputOf } from "../../schema/load.ts";
import { schemaOf } from "../../schema/notation/parse.ts";
import type { Schema } from "../../schema/types.ts";
import { type Input, validateTask } from "../../schema/validate.ts";
import { DotenvError, SourceText } from "../../syntax/diagnostics.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import { isPrivateKey } from "../../syntax/names.ts";
import { linesOf } from "../../syntax/scanner.ts";
import { UsageError } from "../call/command.ts";
import { readTarget } from "../call/inputs.ts";

export interface SchemaFile extends Declared {
  /**
   * Gives the schema's own values as the lowest layer. It is set only for a
   * `.schema` file, whose values are defaults.
   */
  lowest?: SurveySettings["lowest"];
}

export function isModule(path: string): boolean {
  return /\.(?:[cm]?[jt]s|[jt]sx)$/i.test(path);
}

export async function readSchema(
  given: string,
  options: LoadOptions,
): Promise<SchemaFile> {
  const path = paths.from(given);
  if (isModule(path)) return { schema: await importSchema(path) };
  const source = await readTarget(path, options);
  const schema = schemaOf(source, dialectOf(options));
  if (!path.endsWith(".schema")) return { schema, source };
  return { schema, source, lowest: (files) => valuesLayer(path, files) };
}

/** Throws an `InvalidEnvError` unless the load's result meets the schema. */
export function meet(schema: Schema, config: Configuration): Task<unknown> {
  return check(schema, inputOf(config.values), config);
}

/**
 * Throws an `InvalidEnvError` unless the environment that a program gets from
 * the load meets the schema.
 */
export function meetForProgram(
  schema: Schema,
  config: Configuration,
): Task<unknown> {
  const loaded = inputOf(config.values);
  // A private key in a file is for us, and is never exported.
  const get = (name: string) =>
    isPrivateKey(name) ? loaded.get(name) : programValue(config, name);
  const isAsLoaded = (name: string) => get(name) === loaded.get(name);
  return check(schema, {
    get,
    // Otherwise the environment's value is at fault, and no line of a file.
    placeOf: (name) => isAsLoaded(name) ? loaded.placeOf?.(name) : undefined,
    whyEmpty: (name) => isAsLoaded(name) ? loaded.whyEmpty?.(name) : undefined,
  }, config);
}

function check(
  schema: Schema,
  input: Input,
  { options: { allowEmptyValues } }: Configuration,
): Task<unknown> {
  return validateTask(fieldsOf(schema), input, { allowEmptyValues });
}

/** What Deno says of a bare name that it cannot resolve. */
const NEEDS_IMPORT_MAP = /not a dependency|not prefixed with/;
const IMPORT_MAP_ADVICE =
  "; if your import map has that name, a global command does not see it, so start the project's own, " +
  'as "deno run -A --cached-only @x/dotenv/cli"';

async function importSchema(path: string): Promise<Schema> {
  const url = builtin("node:url").pathToFileURL(path).href;
  const module = await import(url).catch((error: Error) => {
    const [why = ""] = error.message.split("\n");
    const cure = NEEDS_IMPORT_MAP.test(why) ? IMPORT_MAP_ADVICE : "";
    const what = `cannot import the schema (${why})${cure}`;
    throw new DotenvError("unreadable", what, { path });
  });
  if (module.default) return module.default;
  throw new UsageError(
    `${path} has no default export; add "export default" to its schema`,
  );
}

/** Returns the file with only the keys that have a value, each on the line that it had. */
function* valuesLayer(path: string, files: Files): Task<FileLookup> {
  const { source, identity } = yield* files.read(path);
  const { decoding } = files.access;
  let text = "";
  for (const line of source ? linesOf(source, dialectOf(decoding)) : []) {
    if (
      line.kind !== "assignment" || line.raw === "" || line.start < text.length
    ) continue;
    text +=
      source!.text.slice(text.length, line.start).replace(/[^\r\n]/g, " ") +
      source!.text.slice(line.start, line.end);
  }
  return { path, identity, source: new SourceText(text, path, decoding) };
}
