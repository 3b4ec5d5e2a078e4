/**
 * Encrypted values, in the format of dotenvx. `load` decrypts them by itself;
 * this is for making them, and for reading one by hand.
 *
 * @example
 * ```ts
 * import { decrypt, encrypt, generateKeyPair } from "@x/dotenv/secrets";
 * import assert from "node:assert/strict";
 *
 * const { publicKey, privateKey } = generateKeyPair();
 * assert.equal(decrypt(encrypt("s3cret", publicKey), privateKey), "s3cret");
 * ```
 *
 * @module
 */

export type { Curve } from "./curve.ts";
export { decrypt } from "./decrypt.ts";
export { encrypt, generateKeyPair, type KeyPair } from "./encrypt.ts";
