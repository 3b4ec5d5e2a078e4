// The built-in types. Each reads a text exactly or refuses it: none guesses.

import { expectedUrl, isConnectionString, isStandardUrl } from "./url.ts";

export const REFUSED = Symbol("refused");

export interface Kind {
  /** What the text must be, as it reads after "must be". */
  expected: string;
  /** Returns the value that a text stands for, or `REFUSED`. */
  read(text: string): unknown;
  /** A truer `expected` for a text that was refused, if there is one. */
  expectedOf?: ((text: string) => string | undefined) | undefined;
  /** The text for a default. Default: `String`. */
  write?(value: unknown): string;
}

const DECIMAL = /^[+-]?(\d+(?:\.\d+)?|\.\d+)(e[+-]?\d+)?$/i;
const INTEGER = /^[+-]?\d+$/;

function readNumber(text: string): unknown {
  const [, digits, exponent] = DECIMAL.exec(text) ?? [];
  const value = Number(text);
  if (!digits || !Number.isFinite(value)) return REFUSED;
  const rounded = !exponent && Math.abs(value) > Number.MAX_SAFE_INTEGER;
  const vanished = value === 0 && /[1-9]/.test(digits);
  return rounded || vanished ? REFUSED : value;
}

function readBoolean(text: string): unknown {
  if (/^(?:true|1|yes|on)$/i.test(text)) return true;
  return /^(?:false|0|no|off)$/i.test(text) ? false : REFUSED;
}

function readAuto(text: string): unknown {
  if (text === "true" || text === "false") return text === "true";
  const value = readNumber(text);
  return value !== REFUSED && String(value) === text ? value : text;
}

function orRefused(read: (text: string) => unknown): Kind["read"] {
  return (text) => {
    try {
      return read(text);
    } catch {
      return REFUSED;
    }
  };
}

function bytesKind(type: Uint8ArrayConstructor): Kind {
  return {
    expected: "base64, with its padding",
    read: orRefused((text) => {
      const binary = atob(text);
      if (btoa(binary) !== text) return REFUSED;
      return type.from(Array.from(binary, (byte) => byte.charCodeAt(0)));
    }),
    write: (bytes) =>
      btoa(
        Array.from(bytes as Uint8Array, (b) => String.fromCharCode(b)).join(""),
      ),
  };
}

const EMAIL =
  /^(?!\.|.*\.[.@])[^\s@<>()[\]\\,;:"]{1,64}@(?:[a-z\d-]{1,63}\.){1,126}[a-z][a-z\d-]{1,62}$/i;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

function matching(expected: string, pattern: RegExp): Kind {
  // Unlike test(), search() keeps no state between calls under the g flag.
  return {
    expected,
    read: (text) => text.search(pattern) >= 0 ? text : REFUSED,
  };
}

const KINDS = new Map<unknown, Kind>([
  [String, { expected: "text", read: (text) => text }],
  [Number, { expected: "a decimal number, such as 1.5", read: readNumber }],
  [BigInt, {
    expected: "an integer",
    read: (text) => INTEGER.test(text) ? BigInt(text) : REFUSED,
  }],
  [Boolean, {
    expected: "true/false, 1/0, yes/no or on/off",
    read: readBoolean,
  }],
  [URL, {
    expected: "a URL, with its scheme",
    read: (text) => isStandardUrl(text) ? new URL(text) : REFUSED,
    expectedOf: expectedUrl,
  }],
  ["url", {
    expected: "a URL, with its scheme",
    read: (text) =>
      isStandardUrl(text) || isConnectionString(text) ? text : REFUSED,
    expectedOf: (text) =>
      isConnectionString(text) ? undefined : expectedUrl(text),
  }],
  ["email", matching("an email address", EMAIL)],
  ["uuid", matching("a UUID", UUID)],
  ["integer", {
    expected: "a safe integer",
    read: (text) => INTEGER.test(text) ? readNumber(text) : REFUSED,
  }],
  ["port", {
    expected: "a port, from 0 to 65535",
    read: (text) => /^\d+$/.test(text) && +text <= 65535 ? +text : REFUSED,
  }],
  ["json", {
    expected: "valid JSON",
    read: orRefused(JSON.parse),
    write: (value) => JSON.stringify(value),
  }],
  ["auto", { expected: "text, a number or a boolean", read: readAuto }],
]);

/** Returns the kind that a type stands for; none for a validator or a user's function. */
export function kindOf(type: unknown): Kind | undefined {
  if (type instanceof RegExp) {
    return matching(`text that matches ${type}`, type);
  }
  if (Array.isArray(type) && type.length > 0 && type.every(isChoice)) {
    return {
      expected: `one of ${type.map((each) => JSON.stringify(each)).join(", ")}`,
      read: (text) => type.find((each) => String(each) === text) ?? REFUSED,
    };
  }
  // A subclass is Node's Buffer.
  const bytes = type === Uint8Array ||
    (typeof type === "function" && type.prototype instanceof Uint8Array);
  return bytes ? bytesKind(type as Uint8ArrayConstructor) : KINDS.get(type);
}

function isChoice(value: unknown): boolean {
  return typeof value === "string" || Number.isFinite(value);
}
