// Decrypting with a curve that the user passes.

import { builtin } from "../host/runtime.ts";
import {
  advisingDecrypterOf,
  type Agreement,
  type Decrypter,
  decrypterBy,
} from "./ecies.ts";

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
   * Returns the shared point, as 65 bytes, since `compressed` is always `false`. It
   * must throw for a public key that is not on the curve.
   */
  getSharedSecret(
    privateKey: Uint8Array,
    publicKey: Uint8Array,
    compressed: boolean,
  ): Uint8Array;
}

/** The length of a point that is not compressed. */
const POINT_BYTES = 65;

const ALTERED_OR_CURVE =
  'its text is cut or altered, or the option "curve" is not a working secp256k1; ' +
  "check the curve, and then restore the text";

/** Gives the function that makes a key's decrypter: with the user's curve, or else with the runtime's. */
export function decrypterWith(
  curve: Curve | undefined,
): (key: string) => Decrypter {
  return curve
    ? (key) => decrypterBy(byCurve(key, curve), ALTERED_OR_CURVE)
    : advisingDecrypterOf;
}

function byCurve(key: string, curve: Curve): Agreement {
  const { Buffer } = builtin("node:buffer");
  return (ephemeral) => {
    const own = Uint8Array.from(Buffer.from(key, "hex"));
    let point;
    try {
      point = curve.getSharedSecret(own, Uint8Array.from(ephemeral), false);
    } catch {
      // Its error is not shown, since it may quote the key.
      return;
    }
    if (point?.length === POINT_BYTES) return [point];
    throw new TypeError(
      'Cannot decrypt: "curve" must give a point of 65 bytes',
    );
  };
}
