// Bytes to text. A byte-order mark is kept, as U+FEFF, which is a blank.

import {
  type Listener,
  MAX_SIZE,
  SourceText,
  tooLarge,
} from "./diagnostics.ts";
import { dialectOf } from "./dialect.ts";
import type { DialectName } from "./options.ts";
import { Scanner } from "./scanner.ts";

/** What is added to a byte that is not UTF-8, so that it stands in the text as a lone surrogate. */
export const RAW_BYTE = 0xdc00;

export interface DecodeOptions extends Listener {
  encoding?: string | undefined;
  dialect?: DialectName | undefined;
  expand?: boolean | undefined;
}

/** Decodes and checks an input, so that the scanner can take it. */
export function decode(
  input: string | Uint8Array,
  options: DecodeOptions,
  path?: string,
): SourceText {
  if (input.length > MAX_SIZE) throw tooLarge(path);
  const text = typeof input === "string" ? input : toText(input, options, path);
  const source = new SourceText(text, path, options);
  if (text.includes("\0")) throw nulError(source);
  return source;
}

function nulError(source: SourceText): Error {
  const what = "this line holds a NUL character, so the file is binary or " +
    "mixes encodings; save all of it as UTF-8";
  return source.error("encoding", what, source.text.indexOf("\0"));
}

/**
 * Works out the encoding of some bytes. A byte-order mark is believed first, then
 * the caller's `label`, then a zero in the first bytes.
 */
export function encodingOf(bytes: Uint8Array, label?: string): string {
  const first = bytes[0];
  const second = bytes[1];
  if (first === 0xef && second === 0xbb && bytes[2] === 0xbf) return "utf-8";
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  if (label !== undefined) return new TextDecoder(label).encoding;
  if (second === 0) return "utf-16le";
  return first === 0 ? "utf-16be" : "utf-8";
}

function toText(
  bytes: Uint8Array,
  options: DecodeOptions,
  path?: string,
): string {
  const encoding = encodingOf(bytes, options.encoding);
  let text: string;
  try {
    const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
    if (encoding === "utf-8") return decoder.decode(bytes);
    // Streamed, because otherwise some Node versions misread windows-1252.
    text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return salvage(bytes, encoding, options, path);
  }
  if (encoding.startsWith("utf-16")) refuseAppended(bytes, text, path);
  return text;
}

/**
 * Throws if UTF-8 lines were added to a UTF-16 file, as by `echo A=1 >> .env`.
 * They would decode as East Asian text.
 */
function refuseAppended(bytes: Uint8Array, text: string, path?: string): void {
  for (const { 0: run, index } of text.matchAll(/[\u0100-\ufefe]{2,}/g)) {
    const end = index + run.length;
    const utf8 = new TextDecoder().decode(bytes.subarray(index * 2, end * 2));
    const ended = utf8.endsWith("\n") || end === text.length;
    const line =
      /(?:^|\n)[ \t]*(?:#[ -~]{2}.*\r?\n|(?:export )?[\w.-]+ *(?:=|: ))/;
    if (!ended || !line.test(utf8)) continue;
    const what = "UTF-8 text was added here to a UTF-16 file; remove it, " +
      "save the file as UTF-8, and add it again";
    throw new SourceText(text, path).error("encoding", what, index);
  }
}

/**
 * Decodes a UTF-8 file whose only invalid bytes are in comments. It throws for
 * any other bytes that are not valid.
 */
function salvage(
  bytes: Uint8Array,
  encoding: string,
  options: DecodeOptions,
  path?: string,
): string {
  const utf8 = encoding === "utf-8";
  const text = utf8
    ? decodeKeepingBytes(bytes)
    : new TextDecoder(encoding).decode(bytes);
  const source = new SourceText(text, path);
  const at = utf8 ? rawByteInCode(source, options) : text.indexOf("\ufffd");
  if (utf8 && at < 0) return text;
  const what = `this line is not valid ${encoding.toUpperCase()}; save the ` +
    'file as UTF-8, or name its encoding in the "encoding" option';
  throw source.error("encoding", what, Math.max(at, 0));
}

/** Returns the offset of the first raw byte that is outside every comment, or -1. */
function rawByteInCode(source: SourceText, options: DecodeOptions): number {
  const line = new Scanner(source, dialectOf(options));
  while (line.next()) {
    const at = source.text.slice(line.start, line.valueEnd).search(/\p{Cs}/u);
    if (at >= 0) return line.start + at;
  }
  return -1;
}

function decodeKeepingBytes(bytes: Uint8Array): string {
  let text = "";
  let points: number[] = [];
  for (let at = 0; at < bytes.length;) {
    const point = codePointAt(bytes, at);
    points.push(point < 0 ? RAW_BYTE + bytes[at]! : point);
    at += utf8Length(point);
    if (points.length === 4096 || at === bytes.length) {
      text += String.fromCodePoint(...points);
      points = [];
    }
  }
  return text;
}

/** Returns the code point whose UTF-8 form starts at `at`, or -1 if none does. */
function codePointAt(bytes: Uint8Array, at: number): number {
  const lead = bytes[at]!;
  if (lead < 0x80) return lead;
  const length = Math.clz32(~(lead << 24));
  let point = lead & (0x7f >> length);
  for (let i = 1; i < length; i++) {
    const byte = bytes[at + i] ?? 0;
    if (byte >> 6 !== 0b10) return -1;
    point = point << 6 | byte & 0x3f;
  }
  const shortest = length > 1 && utf8Length(point) === length;
  const surrogate = point >= 0xd800 && point <= 0xdfff;
  return shortest && !surrogate && point <= 0x10ffff ? point : -1;
}

function utf8Length(point: number): number {
  return point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
}
