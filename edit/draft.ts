// A text, and changes to its assignments, made without disturbing other lines.

import { MAX_SIZE, SourceText, tooLarge } from "../syntax/diagnostics.ts";
import type { Dialect, Quote } from "../syntax/dialect.ts";
import type { Forms } from "../syntax/quote.ts";
import { assignmentsOf, isBlank, type Line } from "../syntax/scanner.ts";
import { StrayQuotes } from "./strays.ts";

export class Draft {
  readonly source: SourceText;
  readonly dialect: Dialect;
  readonly assignments: Line[];
  /** The line end that the text uses. */
  readonly eol: string;
  readonly #changes = new Map<Line, Forms | null>();
  readonly #added: [key: string, forms: Forms][] = [];

  constructor(source: SourceText, dialect: Dialect) {
    this.source = source;
    this.dialect = dialect;
    this.assignments = assignmentsOf(source, dialect);
    this.eol = lineEndOf(source.text);
  }

  /** The quote that a value was typed with. */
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
    this.#changes.set(line, forms);
  }

  /** Adds an assignment on a line of its own, at the end. */
  append(key: string, forms: Forms): void {
    this.#added.push([key, forms]);
  }

  toString(): string {
    const { text } = this.source;
    const strays = new StrayQuotes(text, this.eol, this.dialect);
    let result = "";
    let done = 0;
    for (const line of this.assignments) {
      const forms = this.#changes.get(line);
      if (forms === undefined) {
        strays.add(line);
        continue;
      }
      const from = lineStart(text, line);
      const to = forms
        ? line.end
        : line.end + (text.startsWith("\r\n", line.end) ? 2 : 1);
      const lines = forms?.map((form) => withValue(text, line, from, form)) ??
        [""];
      result += text.slice(done, from) + strays.pass(lines, from, to);
      done = to;
    }
    result += text.slice(done);
    const ended = result === "" || result === "\ufeff" ||
      "\r\n".includes(result.at(-1)!);
    if (this.#added.length > 0 && !ended) result += this.eol;
    for (const [key, forms] of this.#added) {
      const lines = forms.map((form) => `${key}=${form}${this.eol}`);
      result += strays.pass(lines, text.length, text.length);
    }
    if (result.length > MAX_SIZE) throw tooLarge(this.source.path);
    if (result !== text) this.#verify(result);
    return result;
  }

  /** An open quote must not swallow a change, nor a change close one. */
  #verify(result: string): void {
    const after = assignmentsOf(new SourceText(result), this.dialect);
    const kept = this.assignments.filter((line) =>
      this.#changes.get(line) !== null
    );
    const isAt = (i: number, key: string, forms: string[]) =>
      after[i]?.key === key &&
      forms.includes(result.slice(after[i].valueStart, after[i].valueEnd));
    const spoilt = kept.find((line, i) =>
      !isAt(
        i,
        line.key,
        this.#changes.get(line) ??
          [this.source.text.slice(line.valueStart, line.valueEnd)],
      )
    );
    const whole = after.length === kept.length + this.#added.length &&
      this.#added.every((added, i) => isAt(kept.length + i, ...added));
    if (whole && !spoilt) return;
    const what =
      "the change would alter how other lines are read; first close the quote, or end the line, that is left open here";
    const offset = spoilt?.start ?? this.source.text.trimEnd().length;
    throw this.source.error("unwritable", what, offset);
  }
}

/** The first line end in a text, or LF. */
export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

/** Where a line starts, with its indent but without the byte-order mark. */
function lineStart(text: string, { start }: Line): number {
  while (start > 0 && isBlank(text.charCodeAt(start - 1))) start--;
  return start === 0 && text[0] === "\ufeff" ? 1 : start;
}

function withValue(
  text: string,
  line: Line,
  from: number,
  form: string,
): string {
  let before = text.slice(from, line.valueStart).replace(/\+=$/, "=");
  let after = text.slice(line.valueEnd, line.end);
  if (after.startsWith("#")) {
    if (line.quote === "" || !/^['"]/.test(form)) after = ` ${after}`;
  } else if (form !== "" && line.quote === "" && line.raw === "") {
    // "A = " is to become "A = 1".
    if (before.endsWith(" =") && after === " ") {
      [before, after] = [`${before} `, ""];
    }
  }
  return before + form + after;
}
