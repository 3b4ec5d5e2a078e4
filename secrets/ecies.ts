// The format is ECIES on secp256k1, as dotenvx writes it. After the prefix, in
// base64: an ephemeral public key (65 bytes), a nonce (16), a tag (16), and the
// AES-256-GCM ciphertext.

import type { Buffer } from "node:buffer";
import type { ECDH } from "node:crypto";
import {
  builtin,
  builtinIfAny,
  onDenoBefore,
  tooOld,
} from "../host/runtime.ts";
import { DotenvError } from "../syntax/diagnostics.ts";
import { ENCRYPTED } from "../syntax/dialect.ts";
import type { Rule } from "../syntax/options.ts";

const CURVE = "secp256k1";

/** Where each part of a decoded value starts. */
const NONCE = 65;
const TAG = 81;
export const BODY = 97;

/** The text, or else why there is none and what to do. */
export type Decrypted = { text: string } | { why: string };

export const ALTERED =
  "its text is cut or altered; restore it, or set it again";

export const WRONG_KEY =
  "the private key is wrong, or the text was altered; use the key that belongs to its public key";
export const BAD_KEY = "the private key is not 64 hex digits; copy it again";

export const CURVE_RULE: Rule = [
  "an object with getSharedSecret(), such as secp256k1 of @noble/curves",
  (value) => typeof Object(value).getSharedSecret === "function",
];

const PASS_A_CURVE =
  '. To decrypt here, pass secp256k1 of @noble/curves as the option "curve"';

/** Decrypts with one key. It gives nothing if that is not the value's key. */
export type Decrypter = (value: string) => Decrypted | undefined;

/** Makes the decrypter of a key from `keysIn`. That is slow enough to be worth doing once. */
export function decrypterOf(key: string): Decrypter {
  return decrypterBy(byRuntime(key, ""));
}

/** Does what `decrypterOf` does, for a user who writes code, and so could pass a curve where the runtime lacks it. */
export function advisingDecrypterOf(key: string): Decrypter {
  return decrypterBy(byRuntime(key, PASS_A_CURVE));
}

/** Makes a decrypter from a key agreement. `whyNoPoint` says what it means if that gives no point. */
export function decrypterBy(
  sharedPoints: Agreement,
  whyNoPoint = ALTERED,
): Decrypter {
  return (value) => {
    const bytes = bytesOf(value);
    if (!bytes) return { why: ALTERED };
    const ephemeral = bytes.subarray(0, NONCE);
    const points = sharedPoints(ephemeral);
    if (!points) return { why: whyNoPoint };
    for (const point of points) {
      const plain = authenticated(bytes, aesKey(ephemeral, point));
      if (plain) return asText(plain);
    }
  };
}

/** Gives the points that may be the shared one, or nothing if `ephemeral` is not on the curve. */
export type Agreement = (
  ephemeral: Uint8Array,
) => Iterable<Uint8Array> | undefined;

function byRuntime(key: string, cure: string): Agreement {
  const own = newPair(cure);
  own.setPrivateKey(key, "hex");
  // Of the two points with this x, the tag accepts only one.
  function* pointsAt(x: Uint8Array): Generator<Uint8Array> {
    yield pointAt(x, 2);
    yield pointAt(x, 3);
  }
  return (ephemeral) =>
    isOnCurve(ephemeral) ? pointsAt(own.computeSecret(ephemeral)) : undefined;
}

function isOnCurve(point: Uint8Array): boolean {
  try {
    return uncompressed(point).length > 0;
  } catch {
    return false;
  }
}

/** Returns the decrypted bytes, if the tag agrees with this key. */
function authenticated(bytes: Buffer, key: Uint8Array): Buffer | undefined {
  const cipher = builtin("node:crypto")
    .createDecipheriv("aes-256-gcm", key, bytes.subarray(NONCE, TAG));
  cipher.setAuthTag(bytes.subarray(TAG, BODY));
  const plain = cipher.update(bytes.subarray(BODY));
  try {
    cipher.final();
    return plain;
  } catch {
    return undefined;
  }
}

function asText(plain: Buffer): Decrypted {
  const text = plain.toString("utf8");
  return builtin("node:buffer").Buffer.from(text).equals(plain)
    ? { text }
    : { why: "it holds bytes that are not UTF-8 text; set it again" };
}

/** Whether a value has the form of an encrypted one, whatever its key. */
export function isCiphertext(value: string): boolean {
  return bytesOf(value) !== undefined;
}

export function bytesOf(value: string): Buffer | undefined {
  const bytes = builtin("node:buffer").Buffer.from(
    value.slice(ENCRYPTED.length),
    "base64",
  );
  // Buffer skips over what is not base64, so only a perfect copy will do.
  return bytes.length >= BODY && ENCRYPTED + bytes.toString("base64") === value
    ? bytes
    : undefined;
}

/** The order of the curve, in hex. A private key is a number above 0 and below this. */
const ORDER =
  "fffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141";

/** Returns the valid keys in a comma-separated list, in lower case. */
export function keysIn(privateKeys: string): string[] {
  return privateKeys.split(",").map((text) => text.trim().toLowerCase())
    .filter((key) => /^(?!0+$)[\da-f]{64}$/.test(key) && key < ORDER);
}

/**
 * Returns a pair that has no keys yet. If this runtime cannot make one, the error
 * ends with `cure`.
 */
export function newPair(cure = ""): ECDH {
  // Before that, Deno's ECDH cannot take a key back, and may crash the process.
  const isTooOld = onDenoBefore("2.7.5");
  const crypto = !isTooOld && builtinIfAny("node:crypto");
  try {
    if (crypto) return crypto.createECDH(CURVE);
  } catch {
    // It has the module, but not this curve.
  }
  const what = isTooOld
    ? tooOld("encrypted values need Deno 2.7.5").message
    : "this runtime lacks the secp256k1 curve, so it cannot decrypt " +
      "or encrypt; use Deno or Node, or give it plain values";
  throw new DotenvError("unsupported", what + cure);
}

export function uncompressed(point: Uint8Array): Buffer {
  return builtin("node:crypto").ECDH.convertKey(
    point,
    CURVE,
    undefined,
    undefined,
    "uncompressed",
  ) as Buffer;
}

/**
 * Returns the whole point for an x, which is all that ECDH gives. Its y is even
 * (parity 2) or odd (3).
 */
export function pointAt(x: Uint8Array, parity: number): Buffer {
  return uncompressed(builtin("node:buffer").Buffer.from([parity, ...x]));
}

export function aesKey(ephemeral: Uint8Array, shared: Uint8Array): Uint8Array {
  const secret = Uint8Array.of(...ephemeral, ...shared);
  return new Uint8Array(
    builtin("node:crypto").hkdfSync("sha256", secret, "", "", 32),
  );
}
