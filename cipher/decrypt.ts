import { DotenvError } from "../syntax/diagnostics.ts";
import { keysIn, tryDecrypt } from "./ecies.ts";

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
 * @returns The text that was encrypted.
 * @throws {DotenvError} If the key is wrong, or the value was altered.
 */
export function decrypt(value: string, privateKey: string): string {
  if (typeof value !== "string" || typeof privateKey !== "string") {
    throw new TypeError(
      "Cannot decrypt: pass the value and the private key as strings",
    );
  }
  const result = tryDecrypt(value, keysIn(privateKey));
  if ("text" in result) return result.text;
  const what = `the value cannot be decrypted: ${result.why}`;
  throw new DotenvError("decrypt", what);
}
