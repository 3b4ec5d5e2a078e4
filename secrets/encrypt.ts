// Making keys and encrypted values. The format is described in ecies.ts.

import type { Buffer } from "node:buffer";
import type { ECDH } from "node:crypto";
import { builtin } from "../host/runtime.ts";
import { ENCRYPTED } from "../syntax/dialect.ts";
import {
  aesKey,
  BODY,
  bytesOf,
  newPair,
  pointAt,
  uncompressed,
} from "./ecies.ts";

/** The prime of secp256k1's field. */
const P = 2n ** 256n - 2n ** 32n - 977n;

/**
 * Two keys that belong together.
 *
 * @example
 * ```ts
 * import { generateKeyPair, type KeyPair } from "@x/dotenv/secrets";
 * import assert from "node:assert/strict";
 *
 * const pair: KeyPair = generateKeyPair();
 * assert.equal(pair.publicKey.length, 66);
 * ```
 */
export interface KeyPair {
  /** The public key, in hex. It encrypts, and may be committed. */
  publicKey: string;
  /** The private key, in hex. It decrypts, and must stay out of git. */
  privateKey: string;
}

/**
 * Makes a new pair of keys.
 *
 * @example
 * ```ts
 * import { generateKeyPair } from "@x/dotenv/secrets";
 * import assert from "node:assert/strict";
 *
 * assert.match(generateKeyPair().privateKey, /^[0-9a-f]{64}$/);
 * ```
 *
 * @returns The keys.
 */
export function generateKeyPair(): KeyPair {
  const pair = newPair();
  pair.generateKeys();
  return inHex(pair);
}

/** Derives the pair that a private key belongs to. The key must come from `keysIn`. */
export function pairOf(privateKey: string): KeyPair {
  const pair = newPair();
  pair.setPrivateKey(privateKey, "hex");
  return inHex(pair);
}

/** Whether two keys are a pair. The public one may be in either of its forms, or malformed. */
export function arePair(privateKey: string, publicKey: string): boolean {
  const own = pointOf(pairOf(privateKey).publicKey)!;
  return pointOf(publicKey)?.equals(own) ?? false;
}

/** Whether a value is the ciphertext of an empty text, which its length tells. */
export function isCiphertextOfEmpty(value: string): boolean {
  return bytesOf(value)?.length === BODY;
}

function inHex(pair: ECDH): KeyPair {
  return {
    publicKey: pair.getPublicKey("hex", "compressed"),
    privateKey: pair.getPrivateKey("hex").padStart(64, "0"),
  };
}

/**
 * Encrypts one value. The result is different every time.
 *
 * @example
 * ```ts
 * import { stringify } from "@x/dotenv";
 * import { encrypt, generateKeyPair } from "@x/dotenv/secrets";
 * import assert from "node:assert/strict";
 *
 * const TOKEN = encrypt("s3cret", generateKeyPair().publicKey);
 * assert.match(stringify({ TOKEN }), /^TOKEN='encrypted:/);
 * ```
 *
 * @param value The text.
 * @param publicKey The key, in hex.
 * @returns The value, with its `encrypted:` prefix.
 * @throws {TypeError} For a malformed key, or text that no variable can hold.
 */
export function encrypt(value: string, publicKey: string): string {
  const own = newPair();
  if (
    typeof value !== "string" || !value.isWellFormed() || value.includes("\0")
  ) {
    throw new TypeError(
      "Cannot encrypt: the value must be well-formed text with no NUL",
    );
  }
  const peer = pointOf(publicKey);
  if (!peer) {
    throw new TypeError(
      "Cannot encrypt: the public key must be a secp256k1 key in hex",
    );
  }
  const ephemeral = own.generateKeys();
  const { createCipheriv, randomBytes } = builtin("node:crypto");
  const nonce = randomBytes(16);
  const cipher = createCipheriv(
    "aes-256-gcm",
    aesKey(ephemeral, sharedPoint(own, peer)),
    nonce,
  );
  const body = [cipher.update(value, "utf8"), cipher.final()];
  const parts = [ephemeral, nonce, cipher.getAuthTag(), ...body];
  return ENCRYPTED +
    builtin("node:buffer").Buffer.concat(parts).toString("base64");
}

/** Returns the point that a public key stands for, if it is one. */
export function pointOf(publicKey: string): Buffer | undefined {
  if (!/^(?:0[23][\da-f]{64}|04[\da-f]{128})$/i.test(publicKey)) return;
  try {
    return uncompressed(builtin("node:buffer").Buffer.from(publicKey, "hex"));
  } catch {
    // It is not on the curve.
  }
}

/**
 * Returns the whole point kQ, of which ECDH gives only x. Of the two points with
 * that x, kQ is the one whose sum with Q has the x that ECDH gives for k + 1. With
 * the chord rule multiplied out, that test needs no division.
 */
function sharedPoint(own: ECDH, peer: Buffer): Buffer {
  const next = newPair();
  const k = BigInt(`0x${own.getPrivateKey("hex")}`);
  next.setPrivateKey((k + 1n).toString(16).padStart(64, "0"), "hex");
  const sumX = BigInt(`0x${next.computeSecret(peer).toString("hex")}`);
  const x = own.computeSecret(peer);
  const even = pointAt(x, 2);
  const [x1, y1] = coordinates(even);
  const [x2, y2] = coordinates(peer);
  const fits =
    ((sumX + x1 + x2) * (x2 - x1) ** 2n - (y2 - y1) ** 2n) % P === 0n;
  return fits ? even : pointAt(x, 3);
}

function coordinates(point: Buffer): [bigint, bigint] {
  return [
    BigInt(`0x${point.toString("hex", 1, 33)}`),
    BigInt(`0x${point.toString("hex", 33)}`),
  ];
}
