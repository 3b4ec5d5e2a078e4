// A text, and changes to its assignments, made without disturbing other lines.

import { isBlank } from "../syntax/characters.ts";
import { MAX_SIZE, SourceText, tooLarge } from "../syntax/diagnostics.ts";
import type { Dialect, Quote } from "../syntax/dialect.ts";
import type { Forms } from "../syntax/quote.ts";
import { assignmentsOf, type Line } from "../syntax/scanner.ts";
import { DecoratorLines, gapBelowDecorators, type Span } from "./decorators.ts";
import { StrayQuotes } from "./strays.ts";

export class Draft {
  readonly source: SourceText;
  readonly dialect: Dialect;
  readonly assignments: Line[];
  /** The line end that the text uses. */
  readonly eol: string;
  readonly #changes = new Map<Line, Forms | null>();
  readonly #added: { key: string; forms: Forms }[] = [];

  constructor(source: SourceText, dialect: Dialect) {
    this.source = source;
    this.dialect = dialect;
    this.assignments = assignmentsOf(source, dialect);
    this.eol = lineEndOf(source.text);
  }

  /** Returns the quote that a value was typed with. */
  styleOf({ quote, valueStart }: Line): Quote {
    if (!this.dialect.words) return quote;
    const first = this.source.text[valueStart];
    return first === "'" || first === '"' ? first : "";
  }

  /** Gives an assignment another value, or with `null` removes its lines. */
  change(line: Line, forms: Forms | null): void {
    if (this.dialect.words && line.stray) {
      const what =
        `${line.key} shares its line, so it cannot be changed; give it a line of its own`;
      throw this.source.error("unwritable", what, line.start, line.key);
    }
    if (line.alsoSets?.length) throw this.#setsOthers(line);
    this.#changes.set(line, forms);
  }

  /** Removes every assignment to some keys, with the decorators that belong to them. */
  remove(isRemoved: (key: string) => boolean): void {
    for (const line of this.assignments) {
      if (isRemoved(line.key)) this.change(line, null);
      else if (line.alsoSets?.some(({ key }) => isRemoved(key))) {
        throw this.#setsOthers(line);
      }
    }
  }

  #setsOthers(line: Line): Error {
    const what = `${line.key} cannot be changed: ${whyShared(line)}`;
    return this.source.error("unwritable", what, line.start, line.key);
  }

  /** Adds an assignment on a line of its own, at the end. */
  append(key: string, forms: Forms): void {
    this.#added.push({ key, forms });
  }

  toString(): string {
    const { text } = this.source;
    const strays = new StrayQuotes(text, this.eol, this.dialect);
    const decorators = new DecoratorLines(this.source, this.dialect, this.eol);
    let result = "";
    let done = 0;
    const replace = (from: number, to: number, choices: string[]): void => {
      result += text.slice(done, from) + strays.pass(choices, from, to);
      done = to;
    };
    const removeLines = (span: Span, replacement: string): void =>
      replace(lineStart(text, span), nextLineStart(text, span), [replacement]);

    for (const line of this.assignments) {
      const forms = this.#changes.get(line);
      if (forms === undefined) strays.add(line);
      else if (forms === null) {
        for (const each of decorators.removedWith(line)) {
          removeLines(each, each.replacement);
        }
      } else {
        const from = lineStart(text, line);
        const choices = forms.map((form) => withValue(text, line, from, form));
        replace(from, line.end, choices);
      }
    }
    result += text.slice(done);
    if (this.#added.length > 0) result += this.#beforeNewKeys(result);
    for (const { key, forms } of this.#added) {
      const lines = forms.map((form) => `${key}=${form}${this.eol}`);
      result += strays.pass(lines, text.length, text.length);
    }
    if (result.length > MAX_SIZE) throw tooLarge(this.source.path);
    if (result !== text) this.#verify(result);
    return result;
  }

  /** Returns what a text needs at its end, so that a key can start there with no decorator. */
  #beforeNewKeys(text: string): string {
    const { dialect, eol } = this;
    const lineEnd = /(?:^\ufeff?|[\r\n])$/.test(text) ? "" : eol;
    return lineEnd + gapBelowDecorators(text + lineEnd, dialect, eol);
  }

  /**
   * Throws unless the new text holds exactly the assignments that were meant.
   * An open quote must not swallow a change, nor a change close one.
   */
  #verify(result: string): void {
    const { text } = this.source;
    const kept = this.assignments.filter((line) =>
      this.#changes.get(line) !== null
    );
    const expected = [
      ...kept.map((line) => ({
        key: line.key,
        forms: this.#changes.get(line) ??
          [text.slice(line.valueStart, line.valueEnd)],
      })),
      ...this.#added,
    ];
    const found = assignmentsOf(new SourceText(result), this.dialect);
    const firstAltered = expected.findIndex(({ key, forms }, index) => {
      const line = found[index];
      return line?.key !== key ||
        !forms.includes(result.slice(line.valueStart, line.valueEnd));
    });
    if (firstAltered < 0 && found.length === expected.length) return;
    const what =
      "the change would alter how other lines are read; first close the quote, or end the line, that is left open here";
    const offset = kept[firstAltered]?.start ?? text.trimEnd().length;
    throw this.source.error("unwritable", what, offset);
  }
}

/** Returns why a shell's line such as `A=${B:=x}` must keep its text, and what to do. */
export function whyShared({ alsoSets = [] }: Line): string {
  const keys = alsoSets.map(({ key }) => key).join(", ");
  return `its value also sets ${keys}; set that on a line of its own, and here only refer to it`;
}

/** Returns the first line end in a text, or LF. */
export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

/** Returns where a line starts, with its indent but without the byte-order mark. */
function lineStart(text: string, { start }: Span): number {
  while (start > 0 && isBlank(text.charCodeAt(start - 1))) start--;
  return start === 0 && text[0] === "\ufeff" ? 1 : start;
}

function nextLineStart(text: string, { end }: Span): number {
  return end + (text.startsWith("\r\n", end) ? 2 : 1);
}

/** Returns the line from `from`, with another value in the place of its own. */
function withValue(
  text: string,
  line: Line,
  from: number,
  form: string,
): string {
  let before = text.slice(from, line.valueStart).replace(/\+=$/, "=");
  let after = text.slice(line.valueEnd, line.end);
  if (after.startsWith("#")) {
    // A comment may touch only a closing quote, and only where it is sure to be one.
    const mayTouch = line.quote !== "" && /^['"][^\r\n]*$/.test(form) &&
      !after.includes(form[0]!);
    if (!mayTouch) after = ` ${after}`;
  } else if (form !== "" && line.quote === "" && line.raw === "") {
    // "A = " is to become "A = 1".
    if (before.endsWith(" =") && after === " ") {
      before += " ";
      after = "";
    }
  }
  return before + form + after;
}
