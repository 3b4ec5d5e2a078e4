// The last line of a secret in base64 ends in "=", and so reads as a key if the
// value has no quotes. A command that shows no value must not print such a key.

import type { LoadOptions } from "../../loader/options.ts";
import type { Survey } from "../../loader/stages.ts";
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

interface MaybeText {
  source?: SourceText | undefined;
}

/** The assignments of a load that `dotenv example` would leave out. */
export class FalseKeys {
  /** The keys of those assignments, except any that another line has too. */
  readonly names: Set<string> = new Set();
  /** The place of each such line, keyed by its `prefix`. */
  readonly #places = new Map<string, Place>();

  /**
   * Finds those assignments in a load's layers and in `more`, the files that
   * only name keys, such as examples.
   */
  constructor(
    { layers, options }: { layers: MaybeText[]; options: LoadOptions },
    more: MaybeText[] = [],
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
          const place = source.placeAt(line.start);
          this.#places.set(prefix(place), place);
        }
      }
    }
    for (const name of trueNames) this.names.delete(name);
  }

  isAt(place: Place): boolean {
    return this.#places.has(prefix(place));
  }

  places(): Place[] {
    return [...this.#places.values()];
  }

  /** Gives a message for each such line, which starts with its place. */
  messages(): string[] {
    return Array.from(this.#places.keys(), (place) => place + FALSE_KEY);
  }
}

/** Gives the keys that `--debug` must not print. */
export function unnamedKeysOf(survey: Survey): Set<string> | undefined {
  return survey.options.debug ? new FalseKeys(survey).names : undefined;
}
