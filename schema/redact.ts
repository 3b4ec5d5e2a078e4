// What a validator says is worth passing on, but it often quotes the value,
// perhaps cut, escaped or in another case. Blanking exact copies would miss
// those, so a message is either kept whole or dropped.

/** Where the common libraries start to describe their input. */
const ECHO = /[\s,:;]?\s?(?:\(was |(?:but )?\b(?:received|got)\b).*/is;

/** Returns an issue's message, up to where it describes the input. */
function messageOf(issue: unknown): string {
  const { message } = Object(issue);
  if (typeof message !== "string") return "";
  return message.replace(ECHO, "").replace(/\s+/g, " ").trim();
}

/** Whether an issue's message has enough in common with `text` to be a quotation of it. */
export function mayQuote(issue: unknown, text: string): boolean {
  return mayEcho(messageOf(issue).toLowerCase(), text.toLowerCase());
}

/**
 * Returns what a validator's issue or a thrown error says, with nothing of `text`. A
 * message that a decoy got too does not depend on the value, and so is safe: a list
 * of choices may hold "production" though the value is "prod".
 */
export function reasonFor(
  issue: unknown,
  text: string,
  issuesOfDecoy: readonly unknown[],
): string | undefined {
  const message = messageOf(issue);
  const isConstant =
    issuesOfDecoy.some((each) => messageOf(each) === message) &&
    !containsWhole(message, text);
  if (message && (isConstant || !mayQuote(issue, text))) return message;
  const { expected, format, type, code } = Object(issue);
  // These come from the schema, not from the input.
  const rule = [expected, format, type, code].find((word) =>
    typeof word === "string" && /^[a-z_ ]{1,40}$/.test(word) &&
    !word.includes(text.trim().toLowerCase())
  );
  return rule && `it breaks the rule "${rule}"`;
}

/**
 * Whether a message holds the whole of a text. A validator may have the value
 * by another way than its argument.
 */
function containsWhole(message: string, text: string): boolean {
  const spaced = (text: string) => ` ${wordsOf(text).join(" ")} `;
  return spaced(message).includes(spaced(text)) ||
    (text.length >= 12 && message.includes(text));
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
  return text.match(/[\p{L}\p{N}]{1,9999}/gu) ?? [];
}
