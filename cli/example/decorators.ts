// The decorators that an example file takes over.

import { type Decorator, KNOWN } from "../../syntax/decorators.ts";
import {
  type Block,
  defaultMarkOf,
  markOf,
  outlineOf,
} from "../../syntax/outline.ts";
import { schemaOf } from "../../schema/notation/parse.ts";
import type { Schema } from "../../schema/types.ts";
import type { SourceText } from "../../syntax/diagnostics.ts";
import type { Dialect } from "../../syntax/dialect.ts";

/**
 * Lists the decorators of a block that an example file may keep. An unknown one
 * may be a value in disguise, and an `@example` a real secret.
 */
function kept(block: Block, sensitive: boolean | undefined): Decorator[] {
  const secret = markOf(block) ?? sensitive;
  return block.decorators.filter(({ name, value }) =>
    KNOWN.includes(name) &&
    (name !== "example" || (!secret && value !== undefined))
  );
}

/**
 * Maps the number of each line that has decorators to those to keep, and the
 * offset after them all.
 */
export function decoratorsByLine(
  source: SourceText,
  dialect: Dialect,
): Map<number, { texts: string[]; end: number }> {
  const blocks = outlineOf(source, dialect);
  const sensitive = defaultMarkOf(blocks);
  const lines = new Map<number, { texts: string[]; end: number }>();
  for (const block of blocks) {
    const keep = new Set(kept(block, sensitive));
    for (const each of block.decorators) {
      const number = source.lineAt(each.start);
      const { texts } = lines.get(number) ?? { texts: [] as string[] };
      if (keep.has(each)) texts.push(source.text.slice(each.start, each.end));
      // Words after an example that is dropped may be the rest of it.
      const spills = each.value === undefined && !keep.has(each);
      lines.set(number, { texts, end: spills ? Infinity : each.end });
    }
  }
  return lines;
}

/** Returns the schema of a file, with each key's decorators as a line of its description. */
export function decorated(source: SourceText, dialect: Dialect): Schema {
  const schema = schemaOf(source, dialect);
  const blocks = outlineOf(source, dialect);
  const sensitive = defaultMarkOf(blocks);
  for (const block of blocks) {
    if (!block.line) continue;
    const field = schema[block.line.key]!;
    const texts = kept(block, sensitive).map(({ start, end }) =>
      source.text.slice(start, end)
    );
    if (field.secret && markOf(block) === undefined) texts.push("@sensitive");
    field.description = [field.description, texts.join(" ")].filter(Boolean)
      .join("\n");
  }
  return schema;
}
