// Which comments and decorators belong to which key. Nothing is refused here,
// since the marks of any .env file are read this way too.

import type { SourceText } from "./diagnostics.ts";
import { type Dialect, OPTIONAL } from "./dialect.ts";
import { type Line, linesOf } from "./scanner.ts";
import { type Decorator, decoratorsIn, isNear } from "./decorators.ts";

const BLANK_LINE = /\n[^]*[\r\n]|\r[^]*\r/;

/** A run of comment lines, and the line directly below it. */
export interface Block {
  decorators: Decorator[];
  /** The comment lines that hold the decorators. */
  decoratorLines: Line[];
  description: string[];
  line: Line | undefined;
  /** Whether its line has our own `# optional`. */
  optional: boolean;
  /** Whether it stands above a `# ---` that comes before every key. */
  inHeader: boolean;
  /** Whether a divider stands directly below it. */
  divided?: boolean;
}

export function outlineOf(source: SourceText, dialect: Dialect): Block[] {
  const { text } = source;
  const blocks: Block[] = [];
  let open: Block | undefined;
  let headerLength = 0;
  let keys = false;
  let previousEnd = 0;
  for (const line of linesOf(source, dialect)) {
    if (
      line.start > previousEnd + 1 &&
      BLANK_LINE.test(text.slice(previousEnd, line.start))
    ) {
      open = undefined;
    }
    previousEnd = line.end;
    const comment = text.slice(line.valueEnd, line.end).trimStart();
    if (line.kind === "comment" && /^#\s*[-=*#]{3}/.test(comment)) {
      if (open) open.divided = true;
      if (!keys) headerLength = blocks.length;
      open = undefined;
      continue;
    }
    if (!open) {
      open = {
        decorators: [],
        decoratorLines: [],
        description: [],
        line: undefined,
        optional: false,
        inHeader: false,
      };
      blocks.push(open);
    }
    const decorators = comment.includes("@")
      ? decoratorsIn(comment, line.end - comment.length)
      : [];
    for (const each of decorators) open.decorators.push(each);
    if (line.kind !== "comment") {
      open.line = line;
      open.optional = comment !== "" && OPTIONAL.test(comment);
      keys = true;
      open = undefined;
    } else if (decorators.length === 0) {
      open.description.push(comment.replace(/^#+ ?/, "").trimEnd());
    } else open.decoratorLines.push(line);
  }
  for (const block of blocks.slice(0, headerLength)) block.inHeader = true;
  return blocks;
}

/** Returns what a decorator that takes true or false says; nothing for any other value. */
export function switchOf({ value }: Decorator): boolean | undefined {
  if (value === "" || value === "=true") return true;
  return value === "=false" ? false : undefined;
}

/** Whether `@sensitive` or `@public` makes a key secret. In doubt, it does. */
export function markOf({ decorators }: Block): boolean | undefined {
  const marks = decorators.filter(({ name }) =>
    name === "public" || isNear(name, "sensitive")
  );
  if (marks.length === 0) return;
  return marks.some((mark) => switchOf(mark) !== (mark.name === "public"));
}

/**
 * Returns the block that makes a key secret from above a divider, if there is one. A
 * divider stops `@public`, but must not uncover a secret.
 */
export function blockAboveDivider(
  blocks: Block[],
  index: number,
): Block | undefined {
  const above = blocks[index - 1];
  return above?.divided && markOf(above) ? above : undefined;
}

/** Returns what `@defaultSensitive` says of the keys that have no mark. */
export function defaultMarkOf(blocks: Block[]): boolean | undefined {
  const mark = blocks.flatMap(({ decorators }) => decorators)
    .findLast(({ name }) => name === "defaultSensitive");
  return mark && switchOf(mark) !== false;
}
