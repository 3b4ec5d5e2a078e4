// The last line of a secret in base64 ends in "=", and so reads as a key if the
// value has no quotes. A command that shows no value must not print such a key.

import type { Survey } from "../loader/pipeline.ts";
import { historyOf } from "../syntax/assignments.ts";
import { type Place, prefix } from "../syntax/diagnostics.ts";
import { dialectOf } from "../syntax/dialect.ts";
import { linesOf } from "../syntax/scanner.ts";
import { restsOfValues } from "./example/rests.ts";

export const FALSE_KEY =
  "this line reads as a key, but may be the rest of the value above, so its name is left out; " +
  'put that value in quotes, or if this is an empty key, write KEY=""';

/** The assignments of a load that `dotenv example` would leave out. */
export class FalseKeys {
  /** How a message about each starts. */
  readonly #places = new Set<string>();

  constructor({ layers, options }: Pick<Survey, "layers" | "options">) {
    for (const { source } of layers) {
      if (!source) continue;
      const lines = [...linesOf(source, dialectOf(options))];
      for (const { kind, start } of restsOfValues(lines, source)) {
        if (kind !== "assignment") continue;
        this.#places.add(prefix(source.placeAt(start)));
      }
    }
  }

  isAt(place: Place): boolean {
    return this.#places.has(prefix(place));
  }

  /** The keys that no other line sets. */
  namesIn({ assignments }: Pick<Survey, "assignments">): Set<string> {
    const names = assignments.winners().filter((last) =>
      historyOf(last).every(({ source, offset }) =>
        this.isAt(source.placeAt(offset))
      )
    );
    return new Set(names.map(({ key }) => key));
  }

  /** One for each line. */
  messages(): string[] {
    return Array.from(this.#places, (place) => place + FALSE_KEY);
  }
}
