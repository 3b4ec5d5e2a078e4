import { canClose, closesValue, findQuote } from "../syntax/closing.ts";
import type { Dialect, Quote } from "../syntax/dialect.ts";
import type { Line } from "../syntax/scanner.ts";

/**
 * Keeps an edit from closing a stray quote above it. Such a quote stays stray
 * only while the next quote of its kind is no place to end a value. Adding or
 * removing a quote below it could close it, and it would swallow the lines
 * between.
 */
export class StrayQuotes {
  readonly #text: string;
  readonly #eol: string;
  readonly #dialect: Dialect;
  /** For each kind of stray quote, the offset of the next one of that kind. */
  readonly #next = new Map<Quote, number>();

  constructor(text: string, eol: string, dialect: Dialect) {
    this.#dialect = dialect;
    this.#text = text;
    this.#eol = eol;
  }

  /** Takes note of a line that stays, if its quote is open. */
  add({ valueStart, valueEnd, stray, raw }: Line): void {
    const { words, closing } = this.#dialect;
    const quote = this.#text[valueStart] as Quote;
    if (closing === "last" && "'\"`".includes(quote) && raw.endsWith("\\")) {
      this.#next.set(quote, findQuote(this.#text, quote, valueEnd));
    } else if (stray && !words) {
      this.#next.set(quote, findQuote(this.#text, quote, valueStart + 1));
    }
  }

  /**
   * Returns what to put in the place of `from` to `to`: the first choice that closes
   * nothing. If each would close a stray quote, it is the first choice, below a
   * comment that holds such a quote in a place where it cannot end a value.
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
    const comments = this.#closedBy(choice)
      .map((quote) =>
        `# This ${quote} keeps a stray one above from closing.${this.#eol}`
      );
    const written = comments.join("") + choice;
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
        // The wider test, since other loaders take any touching "#" for a comment.
        ? canClose(written, inside)
        : this.#closesFromAbove(next);
    }).map(([quote]) => quote);
  }

  /** Whether the quote at an offset would close one that is open on a line above. */
  #closesFromAbove(offset: number): boolean {
    const text = this.#text;
    let start = offset;
    while (start > 0 && !"\r\n".includes(text[start - 1]!)) start--;
    let end = offset;
    while (end < text.length && !"\r\n".includes(text[end]!)) end++;
    const lines = `\n${text.slice(start, end)}`;
    return closesValue(lines, 0, offset - start + 1, this.#dialect);
  }
}
