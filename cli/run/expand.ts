// `run --expand-args`.

import { Environment } from "../../host/environment.ts";
import { host } from "../../host/runtime.ts";
import { type Exportable, knownProgramValue } from "../../loader/export.ts";
import { SourceText } from "../../syntax/diagnostics.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import { expandWith } from "../../syntax/references.ts";

/** A script needs single quotes to get `$` past sh, but cmd.exe leaves them on. */
const QUOTED = /^((?:[\w.-]+=)?)'([^']*\$[^']*)'$/;

export function expandWords(words: string[], load: Exportable): string[] {
  const environment = new Environment();
  const source = new SourceText("", "--expand-args");
  return words.map((word, index) => {
    const key = index === 0 ? "the command" : `argument ${index}`;
    const raw = host.windows ? word.replace(QUOTED, "$1$2") : word;
    return expandWith(
      { key, raw, quote: "", source, offset: 0 },
      dialectOf({}),
      (name) => knownProgramValue(load, name, environment),
    );
  });
}
