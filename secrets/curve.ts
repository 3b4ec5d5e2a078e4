/**
 * The secp256k1 key agreement, for a runtime that lacks it. The `secp256k1` of
 * `@noble/curves` is one.
 *
 * @example
 * ```ts
 * import { type Curve, decrypt, encrypt, generateKeyPair } from "@x/dotenv/secrets";
 * import assert from "node:assert/strict";
 *
 * // With `import { secp256k1 } from "@noble/curves/secp256k1.js"`, pass that.
 * const read = (value: string, privateKey: string, curve?: Curve) =>
 *   decrypt(value, privateKey, { curve });
 *
 * const { publicKey, privateKey } = generateKeyPair();
 * assert.equal(read(encrypt("s3cret", publicKey), privateKey), "s3cret");
 * ```
 */
export interface Curve {
  /**
   * The shared point, as 65 bytes, since `compressed` is always `false`. It must
   * throw for a public key that is not on the curve.
   */
  getSharedSecret(
    privateKey: Uint8Array,
    publicKey: Uint8Array,
    compressed: boolean,
  ): Uint8Array;
}
