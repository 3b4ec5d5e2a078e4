/** Pieces that mean something to the scanner, and some that do not. */
export const PIECES = [
  ..."\"\"''`\\\\$$##{}()=:-+?|!  \t\n\n\rnrtAB_1é😀\u00a0\ufeff\u2028“",
  ...["\r\n", "${", "${A}", "$B", " #", "C:\\", "export ", "\\$", "$("],
];

/** A seeded source of choices, so that a failure can be run again. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = Math.imul(seed, 0x9e3779b1) || 1;
  }

  /** A whole number from 0 up to, but not including, `limit`. */
  below(limit: number): number {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return (this.#state >>> 0) % limit;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  text(maxPieces: number, pieces: readonly string[] = PIECES): string {
    const length = this.below(maxPieces + 1);
    return Array.from({ length }, () => this.pick(pieces)).join("");
  }
}
