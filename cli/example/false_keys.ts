// The last line of a secret in base64 ends in "=", and so reads as a key if the
// value has no quotes. A command that shows no value must not print such a key.

import type { Survey } from "../../loader/pipeline.ts";
import {
  type Place,
  prefix,
  type SourceText,
} from "../../syntax/diagnostics.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import { linesOf } from "../../syntax/scanner.ts";
import { restsOfValues } from "./rests.ts";

export const FALSE_KEY =
  "this line reads as a key, but may be the rest of the value above, so its name is left out; " +
  'put that value in quotes, or if this is an empty key, write KEY=""';

/** The assignments of a load that `dotenv example` would leave out. */
export class FalseKeys {
  /** Their keys, unless another line has them too. */
  readonly names: Set<string> = new Set();
  /** How a message about each starts. */
  readonly #places = new Set<string>();

  /** `more` are the files that only name keys, such as examples. */
  constructor(
    { layers, options }: Pick<Survey, "layers" | "options">,
    more: { source?: SourceText | undefined }[] = [],
  ) {
    const trueNames = new Set<string>();
    for (const { source } of [...layers, ...more]) {
      if (!source) continue;
      const lines = [...linesOf(source, dialectOf(options))];
      const rests = restsOfValues(lines, source);
      for (const line of lines) {
        if (line.kind !== "assignment") continue;
        if (!rests.has(line)) trueNames.add(line.key);
        else {
          this.names.add(line.key);
          this.#places.add(prefix(source.placeAt(line.start)));
        }
      }
    }
    for (const name of trueNames) this.names.delete(name);
  }

  isAt(place: Place): boolean {
    return this.#places.has(prefix(place));
  }

  /** One for each line. */
  messages(): string[] {
    return Array.from(this.#places, (place) => place + FALSE_KEY);
  }
}
