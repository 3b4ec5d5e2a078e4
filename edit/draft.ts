// A text, and changes to its assignments, made without disturbing other lines.

import { MAX_SIZE, type SourceText, tooLarge } from "../syntax/diagnostics.ts";
import type { Dialect, Quote } from "../syntax/dialect.ts";
import {
  assignmentsOf,
  canClose,
  findQuote,
  isBlank,
  type Line,
} from "../syntax/scanner.ts";

/** Ways to write one value, quotes included, the best first. */
export type Forms = [string, ...string[]];

export class Draft {
  readonly source: SourceText;
  readonly dialect: Dialect;
  readonly assignments: Line[];
  /** The line end that the text uses. */
  readonly eol: string;
  readonly #changes = new Map<Line, Forms | null>();
  readonly #added: Forms[] = [];

  constructor(source: SourceText, dialect: Dialect) {
    this.source = source;
    this.dialect = dialect;
    this.assignments = assignmentsOf(source, dialect);
    this.eol = /\r\n?|\n/.exec(source.text)?.[0] ?? "\n";
  }

  /** Gives an assignment another value, or with `null` removes its lines. */
  change(line: Line, forms: Forms | null): void {
    this.#changes.set(line, forms);
  }

  /** Adds an assignment on a line of its own, at the end. */
  append(key: string, forms: Forms): void {
    this.#added.push(forms.map((form) => `${key}=${form}${this.eol}`) as Forms);
  }

  toString(): string {
    const { text } = this.source;
    const strays = new StrayQuotes(text, this.eol);
    let result = "";
    let done = 0;
    for (const line of this.assignments) {
      const forms = this.#changes.get(line);
      if (forms === undefined) {
        if (line.stray) strays.add(line);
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
    for (const lines of this.#added) {
      result += strays.pass(lines, text.length, text.length);
    }
    if (result.length > MAX_SIZE) throw tooLarge(this.source.path);
    return result;
  }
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
  let before = text.slice(from, line.valueStart);
  let after = text.slice(line.valueEnd, line.end);
  if (form !== "" && line.quote === "") {
    if (after.startsWith("#")) after = ` ${after}`;
    // "A = " is to become "A = 1".
    else if (line.raw === "" && before.endsWith(" =") && after === " ") {
      [before, after] = [`${before} `, ""];
    }
  }
  return before + form + after;
}

/**
 * A stray quote stays stray only while the next quote of its kind is no place
 * to end a value. Adding or removing a quote below it could close it, and it
 * would swallow the lines between.
 */
class StrayQuotes {
  readonly #text: string;
  readonly #eol: string;
  /** For each kind of stray quote, the offset of the next one of that kind. */
  readonly #next = new Map<Quote, number>();

  constructor(text: string, eol: string) {
    this.#text = text;
    this.#eol = eol;
  }

  add({ valueStart }: Line): void {
    const quote = this.#text[valueStart] as Quote;
    this.#next.set(quote, findQuote(this.#text, quote, valueStart + 1));
  }

  /**
   * What to put in the place of `from` to `to`: the first choice that closes
   * nothing, or else the first, below a comment whose quote takes the blow.
   */
  pass(choices: string[], from: number, to: number): string {
    for (const [quote, next] of this.#next) {
      if (next < from) this.#next.delete(quote);
      else if (next < to) {
        this.#next.set(quote, findQuote(this.#text, quote, to));
      }
    }
    const choice = choices.find((each) => this.#closedBy(each).length === 0) ??
      choices[0]!;
    const guards = this.#closedBy(choice)
      .map((quote) =>
        `# This ${quote} keeps a stray one above from closing.${this.#eol}`
      );
    const written = guards.join("") + choice;
    for (const quote of this.#next.keys()) {
      if (findQuote(written, quote, 0) < written.length) {
        this.#next.delete(quote);
      }
    }
    return written;
  }

  #closedBy(written: string): Quote[] {
    return [...this.#next].filter(([quote, next]) => {
      const inside = findQuote(written, quote, 0);
      return inside < written.length
        ? canClose(written, inside)
        : canClose(this.#text, next);
    }).map(([quote]) => quote);
  }
}
