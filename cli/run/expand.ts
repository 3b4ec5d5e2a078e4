// `run --expand-args`.

import { Environment } from "../../host/environment.ts";
import { host } from "../../host/runtime.ts";
import type { Exportable } from "../../loader/export.ts";
import { knownProgramValue } from "../../loader/result.ts";
import {
  type Diagnostic,
  DotenvError,
  SourceText,
} from "../../syntax/diagnostics.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import { expandWith } from "../../syntax/references.ts";
import { complainNow } from "../call/output.ts";

/**
 * Matches an argument that has a `$` in single quotes, after any `NAME=`. A
 * script needs those quotes to get `$` past sh, but cmd.exe leaves them on.
 */
const QUOTED = /^((?:[\w.-]+=)?)'([^']*\$[^']*)'$/;

export function expandWords(words: string[], load: Exportable): string[] {
  return words.map((word, index) =>
    expandWord(
      host.windows ? word.replace(QUOTED, "$1$2") : word,
      index === 0 ? "the command" : `argument ${index}`,
      load,
    )
  );
}

/** Expands the references in one word of the command. `key` is what messages call the word. */
function expandWord(raw: string, key: string, load: Exportable): string {
  const { environment, assignments } = load.values;
  const real = new Environment();
  let lastName = "";
  const lookup = (name: string): string | undefined => {
    lastName = name;
    const mayRead = environment.isListed(name) || assignments.find(name);
    return mayRead ? knownProgramValue(load, name, real) : undefined;
  };
  // Any other "$" may well be meant for the program. A file's advice, to use
  // single quotes, would not help here.
  const onWarning = ({ code }: Diagnostic): void => {
    if (code !== "unset-reference") return;
    const cure = environment.isListed(lastName)
      ? "set it"
      : "add it to --restrict-env-access-to";
    const what =
      `--expand-args: ${key} refers to ${lastName}, which is not set, so that part is empty; ` +
      `${cure}, give it a default with ":-", or put a backslash before the "$"`;
    if (load.options.strict) throw new DotenvError(code, what);
    complainNow(what);
  };
  const source = new SourceText("", "--expand-args", { onWarning });
  const template = { key, raw, quote: "" as const, source, offset: 0 };
  return expandWith(template, dialectOf({}), lookup);
}
