// What a load says by itself, all of it on stderr.

import { inFolderOf } from "../host/paths.ts";
import type { Task } from "../host/task.ts";
import {
  countWhile,
  type Diagnostic,
  DotenvError,
  type Listener,
  type Place,
} from "../syntax/diagnostics.ts";
import { ENCRYPTED, SOPS } from "../syntax/dialect.ts";
import { type FileLookup, STDIN } from "./files.ts";
import type { LoadOptions } from "./options.ts";
import { sourcesOf, type Values } from "./values.ts";

const MAX_PRINTED = 10;

/** Orders places by file and then line, with what belongs to no file last. */
export function byPlace(a: Place, b: Place): number {
  if (a.path === b.path) return (a.line ?? 0) - (b.line ?? 0);
  return (a.path ?? "\uffff") < (b.path ?? "\uffff") ? -1 : 1;
}

/** Keeps the first warnings by their place, and counts the rest. */
export class WarningPrinter {
  readonly #first: Diagnostic[] = [];
  #count = 0;

  add(warning: Diagnostic): void {
    const first = this.#first;
    const position = countWhile(first, (each) => byPlace(each, warning) <= 0);
    first.splice(position, 0, warning);
    if (first.length > MAX_PRINTED) first.pop();
    this.#count++;
  }

  /**
   * Prints the warnings that were kept, and how many more there are. `label` goes
   * before each warning.
   */
  print(label = ""): void {
    for (const { message } of this.#first) console.warn(label + message);
    const more = this.#count - this.#first.length;
    if (more > 0) {
      console.warn(
        `dotenv: and ${more} more; "dotenv check" or "onWarning" gets them all`,
      );
    }
  }
}

/** Runs a load, and then prints its warnings, unless `onWarning` takes them. `label` goes before each. */
export function* printingWarnings<T>(
  options: LoadOptions,
  load: (options: LoadOptions) => Task<T>,
  label?: string,
): Task<T> {
  let printer: WarningPrinter | undefined;
  const onWarning = (warning: Diagnostic): void => {
    printer ??= new WarningPrinter();
    printer.add(warning);
  };
  try {
    return yield* load({ onWarning, ...options });
  } finally {
    printer?.print(label);
  }
}

export function printFiles(lookups: FileLookup[]): void {
  for (const { path, identity, source } of new Set(lookups)) {
    const folder = identity === STDIN ? "" : inFolderOf(path);
    console.error(`dotenv: ${path}: ${source ? "read" : "not found"}${folder}`);
  }
}

/** Prints where each key that is set in several places gets its value, but for the `unnamed` keys. */
export function printHidden(values: Values, unnamed?: Set<string>): void {
  for (const { key } of values.assignments.winners()) {
    if (unnamed?.has(key)) continue;
    const places = sourcesOf(values, key).map((source) =>
      source === "environment"
        ? "the environment"
        : `${source.path}:${source.line}`
    );
    if (places.length > 1) {
      console.error(`dotenv: ${key}: ${places.join(" hides ")}`);
    }
  }
}

/** Warns of ciphertext in the files' keys, the variables that they refer to, and `others`. */
export function warnOfCiphertext(
  { assignments, environment, overruled, referred }: Values,
  others: string[],
  listener: Listener,
): void {
  for (const last of assignments.winners()) {
    const outside = overruled.get(last);
    // A file's own has been decrypted, or else that was an error.
    if (outside === undefined && !last.value?.includes(SOPS)) continue;
    const what = ciphertextIn(last.key, outside ?? last.value!);
    if (what) last.source.warn("ciphertext", what, last.offset, last.key);
  }
  if (referred.size + others.length === 0) return;
  for (const key of new Set([...referred, ...others])) {
    const last = assignments.find(key);
    if (last && (overruled.has(last) || !referred.has(key))) continue;
    warnOfVariable(key, environment.get(key), listener);
  }
}

/**
 * Warns if a variable holds ciphertext, or with `strict` throws. No line of a file is
 * to blame for it.
 */
export function warnOfVariable(
  key: string,
  value: string | undefined,
  { strict, onWarning }: Listener,
): void {
  const message = value && ciphertextIn(key, value);
  if (!message) return;
  if (strict) throw new DotenvError("ciphertext", message, { key });
  onWarning?.({ code: "ciphertext", message, line: 0, key });
}

/**
 * Gives the warning's text if a value is ciphertext. It looks past an opening quote,
 * since `docker run --env-file` leaves the quotes on.
 */
function ciphertextIn(key: string, value: string): string | undefined {
  const start = value[0] === "'" || value[0] === '"' ? 1 : 0;
  if (value.startsWith(SOPS, start)) {
    return `${key} is encrypted by sops, so the program would get the ciphertext; ` +
      'decrypt it first, as "sops exec-env" does';
  }
  if (
    value.startsWith(ENCRYPTED, start) && /^[^:]*:[\w+/]{2}\S*\s*$/.test(value)
  ) {
    return `${key} is "${ENCRYPTED}" text in the environment, which is not decrypted; ` +
      'unset it and load the file that holds it, or pass plain values, as "dotenv print --format docker" gives';
  }
}
