import { DotenvError } from "../syntax/diagnostics.ts";
import { checkOptions } from "../syntax/options.ts";
import { type Curve, decrypterWith } from "./curve.ts";
import {
  ALTERED,
  BAD_KEY,
  CURVE_RULE,
  type Decrypted,
  isCiphertext,
  keysIn,
  WRONG_KEY,
} from "./ecies.ts";

/**
 * Decrypts one value. Any references in it are left as they are.
 *
 * @example
 * ```ts
 * import { decrypt, encrypt, generateKeyPair } from "@x/dotenv/secrets";
 * import assert from "node:assert/strict";
 *
 * const value = encrypt("s3cret", generateKeyPair().publicKey);
 * const { privateKey: other } = generateKeyPair();
 * assert.throws(() => decrypt(value, other), { code: "decrypt" });
 * ```
 *
 * @param value The value, with its `encrypted:` prefix.
 * @param privateKey The key in hex, or several with commas between.
 * @param options `curve` is for a runtime that lacks secp256k1.
 * @returns The text that was encrypted.
 * @throws {DotenvError} If the key is wrong, or the value was altered.
 */
export function decrypt(
  value: string,
  privateKey: string,
  options: { curve?: Curve | undefined } = {},
): string {
  if (typeof value !== "string" || typeof privateKey !== "string") {
    throw new TypeError(
      "Cannot decrypt: pass the value and the private key as strings",
    );
  }
  checkOptions("decrypt", options, { curve: CURVE_RULE });
  const result = withAny(keysIn(privateKey), value, options.curve);
  if ("text" in result) return result.text;
  const what = `the value cannot be decrypted: ${result.why}`;
  throw new DotenvError("decrypt", what);
}

function withAny(keys: string[], value: string, curve?: Curve): Decrypted {
  for (const key of keys) {
    const result = decrypterWith(curve)(key)(value);
    if (result) return result;
  }
  if (keys.length > 0) return { why: WRONG_KEY };
  return { why: isCiphertext(value) ? BAD_KEY : ALTERED };
}
