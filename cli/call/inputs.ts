// What several subcommands take from their flags.

import { Draft } from "../../edit/draft.ts";
import { inFolderOf, paths } from "../../host/paths.ts";
import { readFile } from "../../host/read.ts";
import { runAsync } from "../../host/task.ts";
import { checkedOptions } from "../../loader/rules.ts";
import { DotenvError, type LoadOptions } from "../../mod.ts";
import { decode } from "../../syntax/decode.ts";
import type { SourceText } from "../../syntax/diagnostics.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import { UsageError } from "./command.ts";

/** Returns the files that `FILE_FLAGS` name. If they are only read, "-" is stdin. */
export function targetsOf(
  options: LoadOptions,
  { onlyRead = false } = {},
): string[] {
  const { path = ".env", dir = "", mode } = checkedOptions(
    options,
    "use these flags",
  );
  if (mode === true) {
    throw new UsageError("--mode needs the name of a mode here");
  }
  return [path].flat().map((each) => {
    if (each === "-" && onlyRead) return each;
    if (!each || each === "-" || String(each).includes("*")) {
      throw new UsageError("--file must name one file here");
    }
    return paths.join(paths.from(String(dir)), paths.from(each)) +
      (mode ? `.${mode}` : "");
  });
}

/** Reads the text of a file that `targetsOf` has named, and throws if it is missing. */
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
  const what = `there is no such file${
    inFolderOf(path)
  }; create it, or name another`;
  throw new DotenvError("missing-file", what, { path });
}

export async function draftOf(
  path: string,
  options: LoadOptions,
): Promise<Draft> {
  return new Draft(await readTarget(path, options), dialectOf(options));
}
