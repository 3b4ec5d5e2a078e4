// Blanks and line ends, and small searches in a text.

const LF = 0x0a;
const CR = 0x0d;
export const HASH = 0x23;
const TAB = 0x09;
const SPACE = 0x20;
const NO_BREAK_SPACE = 0xa0;
const BYTE_ORDER_MARK = 0xfeff;

/** Returns the code of the character at an offset. The end of the text reads as a line end. */
export function codeAt(text: string, offset: number): number {
  return offset < text.length ? text.charCodeAt(offset) : LF;
}

export function isLineEnd(code: number): boolean {
  return code === LF || code === CR;
}

export function isBlank(code: number): boolean {
  if (code <= SPACE) return code === SPACE || code === TAB;
  return code === NO_BREAK_SPACE || code === BYTE_ORDER_MARK;
}

export function skipBlanks(text: string, at: number): number {
  while (at < text.length && isBlank(text.charCodeAt(at))) at++;
  return at;
}

/** Returns where a character next comes, or else the text's length. */
export function find(text: string, character: string, from: number): number {
  const at = text.indexOf(character, from);
  return at < 0 ? text.length : at;
}

/** Returns what a sticky pattern matches at an offset; empty if nothing. */
export function matchAt(sticky: RegExp, text: string, at: number): string {
  sticky.lastIndex = at;
  return sticky.exec(text)?.[0] ?? "";
}
