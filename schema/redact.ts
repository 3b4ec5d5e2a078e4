// What a validator says is worth passing on, but it often quotes the value,
// perhaps cut, escaped or in another case. Blanking exact copies would miss
// those, so a message is either kept whole or dropped.

/** Where the common libraries start to describe their input. */
const ECHO = /[\s,:;]?\s?(?:\(was |(?:but )?\b(?:received|got)\b).*/is;

/** What a validator's issue or a thrown error says, with nothing of `text`. */
export function reasonFor(issue: unknown, text: string): string | undefined {
  const { message, expected, format, type, code } = Object(issue);
  if (typeof message === "string") {
    const reason = message.replace(ECHO, "").replace(/\s+/g, " ").trim();
    if (reason && !mayEcho(reason.toLowerCase(), text.toLowerCase())) {
      return reason;
    }
  }
  // These come from the schema, not from the input.
  const rule = [expected, format, type, code].find((word) =>
    typeof word === "string" && /^[a-z_ ]{1,40}$/.test(word) &&
    !word.includes(text.trim().toLowerCase())
  );
  return rule && `it breaks the rule "${rule}"`;
}

function mayEcho(message: string, text: string): boolean {
  // A long word may be the value, encoded.
  if (message.length > 300 || /[\w+/=%]{20}/.test(message)) return true;
  if (text === "") return false;
  for (let at = 0; at + 4 <= message.length; at++) {
    if (text.includes(message.slice(at, at + 4))) return true;
  }
  const words = new Set(wordsOf(text));
  return message.includes(text) ||
    wordsOf(message).some((word) => words.has(word));
}

function wordsOf(text: string): string[] {
  return text.match(/[\p{L}\p{N}]+/gu) ?? [];
}
