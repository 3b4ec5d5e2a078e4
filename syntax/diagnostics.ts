// Errors and warnings. A message says where, what and how to fix it. It never
// holds a value or the text of a line, since either may be a secret.

import type { ErrorCode, OtherCode, WarningCode } from "./codes.ts";

/**
 * Where something went wrong, as far as that is known.
 *
 * @example
 * ```ts
 * import { DotenvError, type Place } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const place: Place = { path: ".env", line: 3 };
 * assert.equal(new DotenvError("mine", "no", place).message, ".env:3: no");
 * ```
 */
export interface Place {
  /** The file, when the text came from one. */
  path?: string | undefined;
  /** The line, counted from 1. */
  line?: number | undefined;
  /** The key that the line assigns. */
  key?: string | undefined;
}

/**
 * A warning about a line that may not mean what its author thinks.
 *
 * @example
 * ```ts
 * import { type Diagnostic, parse } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const found: Diagnostic[] = [];
 * parse("A=1\noops", { onWarning: (warning) => found.push(warning) });
 * assert.equal(found[0]?.code, "invalid-line");
 * assert.equal(found[0]?.line, 2);
 * ```
 */
export interface Diagnostic {
  /** A stable name for the kind of warning, such as `"stray-quote"`. */
  code: WarningCode | OtherCode;
  /** Where, what and how to fix it. */
  message: string;
  /** The line, counted from 1; or 0, for a variable that no file sets. */
  line: number;
  /** The key that the line assigns. */
  key?: string;
  /** The file, when the text came from one. */
  path?: string;
}

/**
 * A fault in a file or its contents. A mistake in the calling code is a
 * `TypeError` instead.
 *
 * @example
 * ```ts
 * import { DotenvError, parse } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * assert.throws(
 *   () => parse("A=${B}\nB=${A}"),
 *   (error) => error instanceof DotenvError && error.code === "cycle",
 * );
 * ```
 */
export class DotenvError extends Error {
  /** A stable name for the kind of fault, such as `"cycle"`. */
  declare code: ErrorCode | OtherCode;
  /** The line, counted from 1. */
  declare line?: number;
  /** The key that the line assigns. */
  declare key?: string;
  /** The file, when the text came from one. */
  declare path?: string;

  /** Makes an error whose message is `what`, after its place. */
  constructor(code: ErrorCode | OtherCode, what: string, place: Place = {}) {
    super(prefix(place) + what);
    this.name = "DotenvError";
    this.code = code;
    locate(this, place);
  }
}

/** Throws an error. This is what is done with a fault, unless a caller wants to go on past it. */
export function raise(error: Error): never {
  throw error;
}

/** Returns the start of a message: `.env:12: `, or as much of it as is known. */
export function prefix({ path, line }: Place): string {
  if (path === undefined) return line === undefined ? "" : `line ${line}: `;
  return line === undefined ? `${path}: ` : `${path}:${line}: `;
}

function locate<T extends Place>(target: T, { line, key, path }: Place): T {
  if (line !== undefined) target.line = line;
  if (key !== undefined) target.key = key;
  if (path !== undefined) target.path = path;
  return target;
}

/** Where warnings go. */
export interface Listener {
  strict?: boolean | undefined;
  onWarning?: ((diagnostic: Diagnostic) => void) | undefined;
}

/** The most bytes in a file, and the most characters in a text. */
export const MAX_SIZE = 16 * 1024 * 1024;

export function tooLarge(path?: string): DotenvError {
  const what = "the text is over 16 MiB; keep large data in a file of its own";
  return new DotenvError("limit", what, { path });
}

/** A text and its name, which turns offsets into warnings and errors. */
export class SourceText {
  readonly text: string;
  readonly path: string | undefined;
  /** Whether the text came from a server, and so may not run a command or name a file. */
  fetched = false;
  readonly #listener: Listener;
  #lineStarts: number[] | undefined;

  constructor(text: string, path?: string, listener: Listener = {}) {
    this.text = text;
    this.path = path;
    this.#listener = listener;
  }

  /**
   * Returns the number of the line at an offset, counted from 1. Lines are
   * counted only when a message needs one, and only once.
   */
  lineAt(offset: number): number {
    const starts = this.#lineStarts ??= lineStarts(this.text);
    return countWhile(starts, (start) => start <= offset);
  }

  placeAt(offset: number, key?: string): Place & { line: number } {
    return { path: this.path, line: this.lineAt(offset), key };
  }

  error(
    code: ErrorCode,
    what: string,
    offset: number,
    key?: string,
  ): DotenvError {
    return new DotenvError(code, what, this.placeAt(offset, key));
  }

  /** Whether a warning would reach anyone. */
  isHeard(): boolean {
    return Boolean(this.#listener.onWarning || this.#listener.strict);
  }

  warn(code: WarningCode, what: string, offset: number, key?: string): void {
    const { strict, onWarning } = this.#listener;
    if (strict) throw this.error(code, what, offset, key);
    if (!onWarning) return;
    const place = this.placeAt(offset, key);
    const { line } = place;
    onWarning(locate({ code, message: prefix(place) + what, line }, place));
  }
}

function lineStarts(text: string): number[] {
  const starts = [0];
  const lineEnd = /\r\n?|\n/g;
  while (lineEnd.test(text)) starts.push(lineEnd.lastIndex);
  return starts;
}

/** Counts the leading items of a sorted list that pass a test, by binary search. */
export function countWhile<T>(items: T[], test: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(items[middle]!)) low = middle + 1;
    else high = middle;
  }
  return low;
}
