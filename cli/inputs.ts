// What several subcommands take from their flags.

import { Environment } from "../host/environment.ts";
import { paths } from "../host/paths.ts";
import { readFile } from "../host/read.ts";
import { builtin } from "../host/runtime.ts";
import { runAsync } from "../host/task.ts";
import { checkedOptions } from "../loader/rules.ts";
import { DotenvError, type LoadOptions } from "../mod.ts";
import type { Schema } from "../schema/mod.ts";
import { decode } from "../syntax/decode.ts";
import type { SourceText } from "../syntax/diagnostics.ts";
import { UsageError } from "./command.ts";

/** The files that `FILE_FLAGS` name. */
export function targetsOf(options: LoadOptions): string[] {
  const { path = ".env", dir = "", mode } = checkedOptions(
    options,
    "use these flags",
  );
  if (mode === true) {
    throw new UsageError("--mode needs the name of a mode here");
  }
  return [path].flat().map((each) => {
    if (!each || String(each).includes("*")) {
      throw new UsageError("--file must name one file here");
    }
    return paths.join(paths.from(String(dir)), paths.from(each)) +
      (mode ? `.${mode}` : "");
  });
}

/** The text of one of those files. */
export async function readTarget(
  path: string,
  options: LoadOptions,
): Promise<SourceText> {
  const bytes = await runAsync(readFile(path));
  if (bytes) {
    return decode(bytes, {
      dialect: options.dialect,
      encoding: options.encoding,
    }, path);
  }
  const what = "there is no such file; create it, or name another";
  throw new DotenvError("missing-file", what, { path });
}

/** A variable that no file sets. */
export function variable(
  name: string,
  options: LoadOptions,
): string | undefined {
  return name === "" ? undefined : new Environment(options).get(name, true);
}

/** The default export of a module. */
export async function importSchema(path: string): Promise<Schema> {
  const url = builtin("node:url").pathToFileURL(path).href;
  const module = await import(url).catch((error: Error) => {
    const what = `cannot import the schema (${error.message.split("\n")[0]})`;
    throw new DotenvError("unreadable", what, { path });
  });
  if (module.default) return module.default;
  throw new UsageError(
    `${path} has no default export; add "export default" to its schema`,
  );
}
