// Secrets out of a stream of bytes, wherever the chunks happen to end.

import { join } from "../../host/stream.ts";
import type { Secret } from "./rule.ts";

export const SHORTEST = 6;

interface Pattern {
  bytes: Uint8Array;
  label: Uint8Array;
}

/** Returns a secret and its lines, as far as they are long enough to hide. */
export function piecesOf(secret: string): string[] {
  const lines = secret.split(/[\r\n]+/).map((line) => line.trim());
  return [secret, ...lines].filter((text) => text.length >= SHORTEST);
}

/** Returns the ways in which a program is likely to print a secret. */
function spellingsOf(secret: string): string[] {
  return piecesOf(secret).flatMap((raw) => {
    const text = raw.toWellFormed();
    const hex = (character: string) => character.charCodeAt(0).toString(16);
    const json = JSON.stringify(text).slice(1, -1);
    const url = encodeURIComponent(text);
    const strict = url.replace(
      /[!'()*]/g,
      (each) => `%${hex(each).toUpperCase()}`,
    );
    return [
      text,
      json,
      json.replace(
        /[\x7f-\uffff]/g,
        (each) => `\\u${hex(each).padStart(4, "0")}`,
      ),
      json.replace(/[<>&]/g, (each) => `\\u00${hex(each)}`),
      json.replaceAll("/", "\\/"),
      url,
      strict,
      strict.replaceAll("%2F", "/"),
      strict.replaceAll("%20", "+"),
      encodeURI(text),
      new URLSearchParams({ a: text }).toString().slice(2),
    ];
  });
}

/** Hashes the four bytes at an offset to one of 65,536 slots. */
function slotAt(view: DataView, offset: number): number {
  return Math.imul(view.getInt32(offset, true), 0x9e3779b1) >>> 16;
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export class Redactor {
  /** The patterns to hide, grouped by their first byte, with the longest first. */
  readonly #patterns: Pattern[][] = Array.from({ length: 256 }, () => []);
  /**
   * The slots of each pattern at its first `#stride` offsets. So one look in
   * every `#stride` bytes meets each occurrence, and most bytes are never read.
   */
  readonly #slots = new Uint8Array(65536);
  readonly #stride: number;
  /** What may be the start of a secret. */
  #held: Uint8Array = new Uint8Array();
  /** How many bytes of `#held` a label stands for already. */
  #covered = 0;

  constructor(secrets: Secret[]) {
    const encoder = new TextEncoder();
    const labels = new Map<string, string>();
    for (const [key, secret] of secrets) {
      for (const text of spellingsOf(secret)) {
        if (!labels.has(text)) labels.set(text, `[${key}]`);
      }
    }
    const patterns = Array.from(labels, ([text, label]) => (
      { bytes: encoder.encode(text), label: encoder.encode(label) }
    )).sort((a, b) => b.bytes.length - a.bytes.length);
    this.#stride = Math.min(patterns.at(-1)?.bytes.length ?? Infinity, 64) - 3;
    for (const pattern of patterns) {
      this.#patterns[pattern.bytes[0]!]!.push(pattern);
      const view = viewOf(pattern.bytes);
      for (let at = 0; at < this.#stride; at++) {
        this.#slots[slotAt(view, at)] = 1;
      }
    }
  }

  /** Takes one more chunk, or none at the end, and returns the bytes that can now be shown. */
  push(chunk?: Uint8Array): Uint8Array {
    const bytes = join([this.#held, chunk ?? new Uint8Array()]);
    const view = viewOf(bytes);
    const parts: Uint8Array[] = [];
    let done = this.#covered;
    let at = 0;
    for (let checked = 0; at < bytes.length; at++) {
      if (at === checked) {
        at = this.#skip(view, at);
        checked = at + this.#stride;
      }
      const pattern = this.#patternAt(bytes, at, chunk !== undefined);
      if (!pattern) continue;
      const end = at + pattern.bytes.length;
      if (end > bytes.length) break;
      // Secrets that overlap each get their label, so that no tail shows.
      if (end <= done) continue;
      parts.push(bytes.subarray(done, Math.max(done, at)), pattern.label);
      done = end;
    }
    parts.push(bytes.subarray(done, Math.max(done, at)));
    this.#held = new Uint8Array(bytes.subarray(at));
    this.#covered = Math.max(done - at, 0);
    return join(parts);
  }

  /** Returns the start of the next stretch in which a secret may begin. */
  #skip(view: DataView, from: number): number {
    const slots = this.#slots;
    const stride = this.#stride;
    const last = view.byteLength - 4;
    let probe = from + stride - 1;
    while (probe <= last && slots[slotAt(view, probe)] === 0) probe += stride;
    return probe - stride + 1;
  }

  /** Returns the longest pattern at an offset; if `more` may come, also one that is cut short. */
  #patternAt(
    bytes: Uint8Array,
    at: number,
    more: boolean,
  ): Pattern | undefined {
    for (const pattern of this.#patterns[bytes[at]!]!) {
      const length = Math.min(pattern.bytes.length, bytes.length - at);
      let same = 1;
      while (same < length && pattern.bytes[same] === bytes[at + same]) same++;
      if (same === pattern.bytes.length || (more && same === length)) {
        return pattern;
      }
    }
  }
}
