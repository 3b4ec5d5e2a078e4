// The load that `run`, `get` and `print` start with.

import { runAsync } from "../host/task.ts";
import { readStdin } from "../host/terminal.ts";
import { configureAll } from "../loader/opt_in.ts";
import type { LoadOptions } from "../loader/options.ts";
import type { Configuration, Hooks } from "../loader/pipeline.ts";
import type { Call } from "./command.ts";
import type { SchemaFile } from "./schema.ts";

export interface Loaded {
  config: Configuration;
  schemaFile: SchemaFile | undefined;
}

/** What every load on the command line has: our prefix, stdin for "-", and a word about a missing `--file`. */
export async function hooksFor({ path }: LoadOptions): Promise<Hooks> {
  const label = "dotenv: ";
  if (!path) return { label };
  return {
    label,
    stdin: [path].flat().includes("-") ? await readStdin() : undefined,
    onMissing: ({ message }) => console.warn(label + message),
  };
}

/**
 * Every stage but the export, and then the check against any `--schema`. With
 * `export`, that check is of what a program will see.
 */
export async function loadFor(
  { flags, options }: Call,
  hooks: Hooks,
): Promise<Loaded> {
  // Imported only here, to keep a plain `run` quick to start.
  const schemas = flags.schema === undefined
    ? undefined
    : await import("./schema.ts");
  const schemaFile = await schemas?.readSchema(String(flags.schema), options);
  const config = await runAsync(
    configureAll(options, { ...hooks, lowest: schemaFile?.lowest }),
  );
  if (schemas && schemaFile) {
    const meet = options.export ? schemas.meetForProgram : schemas.meet;
    await runAsync(meet(schemaFile.schema, config));
  }
  return { config, schemaFile };
}
