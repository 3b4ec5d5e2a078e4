// The stable names of warnings and errors. docs/errors.md says what causes each.

/**
 * The `code` of a warning.
 *
 * @example
 * ```ts
 * import { parse, type WarningCode } from "@x/dotenv";
 *
 * const ignored: WarningCode = "smart-quote";
 * parse("A=1", {
 *   onWarning({ code, message }) {
 *     if (code !== ignored) console.warn(message);
 *   },
 * });
 * ```
 */
export type WarningCode =
  | "ambiguous-hash"
  | "bad-reference"
  | "ciphertext"
  | "continuation"
  | "invalid-line"
  | "literal-dollar"
  | "missing-extends"
  | "no-effect"
  | "remote-disabled"
  | "shell-syntax"
  | "smart-quote"
  | "stray-quote"
  | "unset-reference"
  | "windows-path";

/**
 * The `code` of a `DotenvError`. Under `strict`, that may be a warning's.
 *
 * @example
 * ```ts
 * import { type ErrorCode, parse } from "@x/dotenv";
 * import assert from "node:assert/strict";
 *
 * const code: ErrorCode = "cycle";
 * assert.throws(() => parse("A=${B}\nB=${A}"), { code });
 * ```
 */
export type ErrorCode =
  | WarningCode
  | "command"
  | "cycle"
  | "decrypt"
  | "encoding"
  | "encrypt"
  | "invalid-config"
  | "invalid-env"
  | "invalid-schema"
  | "limit"
  | "missing-file"
  | "missing-variables"
  | "remote"
  | "required-reference"
  | "unknown-key"
  | "unknown-profile"
  | "unreadable"
  | "unsupported"
  | "unwritable";

/**
 * Any other string. In a union, editors still offer the other members, which
 * they would not beside a plain `string`.
 *
 * @internal
 */
export type OtherCode = string & Record<never, never>;
