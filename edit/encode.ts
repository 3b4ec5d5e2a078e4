// Text back to bytes, in the encoding that it was read with.

import { RAW_BYTE } from "../syntax/decode.ts";

/**
 * Turns a text into bytes in an encoding. A character that the encoding lacks
 * comes out wrong, so the caller must read the result back.
 */
export function encode(text: string, encoding: string): Uint8Array {
  if (encoding === "utf-8") return encodeUtf8(text);
  if (!encoding.startsWith("utf-16")) return encodeSingleByte(text, encoding);
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let i = 0; i < text.length; i++) {
    view.setUint16(i * 2, text.charCodeAt(i), encoding === "utf-16le");
  }
  return new Uint8Array(view.buffer);
}

/**
 * Encodes a text as UTF-8. The lone surrogates that stand for raw bytes become
 * those bytes again.
 */
function encodeUtf8(text: string): Uint8Array {
  const encoder = new TextEncoder();
  const bytes = new Uint8Array(text.length * 3);
  let size = 0;
  for (const [index, part] of text.split(/(\p{Cs})/u).entries()) {
    if (index % 2 === 1) bytes[size++] = part.charCodeAt(0) - RAW_BYTE;
    else size += encoder.encodeInto(part, bytes.subarray(size)).written;
  }
  return bytes.subarray(0, size);
}

/**
 * Encodes a text with one byte for each character. Runtimes encode only UTF-8,
 * so the decoder's table is read backward.
 */
function encodeSingleByte(text: string, encoding: string): Uint8Array {
  const table = new Map<string, number>();
  for (let byte = 255; byte > 0; byte--) {
    const decoder = new TextDecoder(encoding);
    table.set(decoder.decode(Uint8Array.of(byte), { stream: true }), byte);
  }
  return Uint8Array.from(text, (character) => table.get(character) ?? 0x3f);
}
