// `run --expand-args`.

import { host } from "../../host/runtime.ts";
import { loadedValue, type Values } from "../../loader/values.ts";
import { SourceText } from "../../syntax/diagnostics.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import { expandWith } from "../../syntax/references.ts";

/** A script needs single quotes to get `$` past sh, but cmd.exe leaves them on. */
const QUOTED = /^((?:[\w.-]+=)?)'([^']*\$[^']*)'$/;

export function expandWords(words: string[], values: Values): string[] {
  const source = new SourceText("", "--expand-args");
  return words.map((word, index) => {
    const key = index === 0 ? "the command" : `argument ${index}`;
    const raw = host.windows ? word.replace(QUOTED, "$1$2") : word;
    return expandWith(
      { key, raw, quote: "", source, offset: 0 },
      dialectOf({}),
      (name) => loadedValue(values, name),
    );
  });
}
