// A decorator such as `# @public` belongs to the key below it. An edit must not
// hand it to another key, which could uncover a secret.

import { FOR_HEADER } from "../syntax/decorators.ts";
import { SourceText } from "../syntax/diagnostics.ts";
import type { Dialect } from "../syntax/dialect.ts";
import { type Block, blockAboveDivider, outlineOf } from "../syntax/outline.ts";
import type { Line } from "../syntax/scanner.ts";

/** One or more whole lines, without the indent and the last line end. */
export type Span = Pick<Line, "start" | "end">;

interface Removal extends Span {
  /** Whole lines to put in its place; usually none. */
  replacement: string;
}

export class DecoratorLines {
  readonly #source: SourceText;
  readonly #dialect: Dialect;
  readonly #eol: string;
  /** The blocks whose decorators reach each key, by the start of that key's line. */
  #blocks: Map<number, Block[]> | undefined;

  constructor(source: SourceText, dialect: Dialect, eol: string) {
    this.#source = source;
    this.#dialect = dialect;
    this.#eol = eol;
  }

  /** Lists what to take out to remove an assignment, in order. The assignment itself is last. */
  removedWith(line: Line): Removal[] {
    this.#blocks ??= this.#blocksByKey();
    const blocks = this.#blocks.get(line.start) ?? [];
    const decorators = blocks.flatMap((block) => block.decorators);
    const spans = [...blocks.flatMap((block) => block.decoratorLines), line];
    return spans.map(({ start, end }) => {
      // These speak for the whole file, and so stay.
      const kept = decorators
        .filter(({ name }) => FOR_HEADER.includes(name))
        .filter((each) => each.start >= start && each.start < end)
        .map((each) => this.#source.text.slice(each.start, each.end));
      const replacement = kept.length > 0
        ? `# ${kept.join(" ")}${this.#eol}`
        : "";
      return { start, end, replacement };
    });
  }

  #blocksByKey(): Map<number, Block[]> {
    const byKey = new Map<number, Block[]>();
    if (!this.#source.text.includes("@")) return byKey;
    const blocks = outlineOf(this.#source, this.#dialect);
    for (const [index, block] of blocks.entries()) {
      if (!block.line) continue;
      const above = blockAboveDivider(blocks, index);
      byKey.set(block.line.start, above ? [above, block] : [block]);
    }
    return byKey;
  }
}

/** Returns the lines that keep a key, added after a text, from getting a decorator left at its end. */
export function gapBelowDecorators(
  text: string,
  dialect: Dialect,
  eol: string,
): string {
  if (!text.includes("@")) return "";
  const blocks = outlineOf(new SourceText(`${text}NEW=`), dialect);
  if (blocks.at(-1)!.decorators.length > 0) return eol;
  // An empty line does not stop a "@sensitive" above a divider, but a comment does.
  return blockAboveDivider(blocks, blocks.length - 1) ? `#${eol}${eol}` : "";
}
