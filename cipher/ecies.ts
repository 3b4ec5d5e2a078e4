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

const CURVE = "secp256k1";

/** Where each part of a decoded value starts. */
const NONCE = 65;
const TAG = 81;
const BODY = 97;

/** The text, or else why there is none and what to do. */
export type Decrypted = { text: string } | { why: string };

export const ALTERED =
  "its text is cut or altered; restore it, or set it again";

/** `keys` come from `keysIn`, which is slow enough to be worth calling once. */
export function tryDecrypt(value: string, keys: ECDH[]): Decrypted {
  const bytes = bytesOf(value);
  if (!bytes) return { why: ALTERED };
  if (keys.length === 0) {
    return { why: "the private key is not 64 hex digits; copy it again" };
  }
  const ephemeral = bytes.subarray(0, NONCE);
  if (!isOnCurve(ephemeral)) return { why: ALTERED };
  for (const own of keys) {
    const x = own.computeSecret(ephemeral);
    // Of the two points that may be the shared one, the tag accepts only one.
    for (const parity of [2, 3]) {
      const plain = authenticated(bytes, aesKey(ephemeral, pointAt(x, parity)));
      if (plain) return asText(plain);
    }
  }
  return {
    why:
      "the private key is wrong, or the text was altered; use the key that belongs to its public key",
  };
}

function isOnCurve(point: Uint8Array): boolean {
  try {
    return uncompressed(point).length > 0;
  } catch {
    return false;
  }
}

/** The decrypted bytes, if the tag agrees with this key. */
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

function bytesOf(value: string): Buffer | undefined {
  const bytes = builtin("node:buffer").Buffer.from(
    value.slice(ENCRYPTED.length),
    "base64",
  );
  // Buffer skips over what is not base64, so only a perfect copy will do.
  return bytes.length >= BODY && ENCRYPTED + bytes.toString("base64") === value
    ? bytes
    : undefined;
}

/** The valid keys in a comma-separated list. */
export function keysIn(privateKeys: string): ECDH[] {
  return privateKeys.split(",").flatMap((text) => {
    const pair = newPair();
    try {
      if (!/^[\da-f]{64}$/i.test(text.trim())) return [];
      pair.setPrivateKey(text.trim(), "hex");
      return [pair];
    } catch {
      return [];
    }
  });
}

/** A pair that has no keys yet. */
export function newPair(): ECDH {
  // Before that, Deno's ECDH cannot take a key back, and may crash the process.
  if (onDenoBefore("2.7.5")) throw tooOld("encrypted values need Deno 2.7.5");
  const crypto = builtinIfAny("node:crypto");
  try {
    if (crypto) return crypto.createECDH(CURVE);
  } catch {
    // It has the module, but not this curve.
  }
  const what = "this runtime lacks the secp256k1 curve, so it cannot decrypt " +
    "or encrypt; use Deno or Node, or give it plain values";
  throw new DotenvError("unsupported", what);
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

/** ECDH gives only a point's x. Its y is even (parity 2) or odd (3). */
export function pointAt(x: Uint8Array, parity: number): Buffer {
  return uncompressed(builtin("node:buffer").Buffer.from([parity, ...x]));
}

export function aesKey(ephemeral: Uint8Array, shared: Uint8Array): Uint8Array {
  const secret = Uint8Array.of(...ephemeral, ...shared);
  return new Uint8Array(
    builtin("node:crypto").hkdfSync("sha256", secret, "", "", 32),
  );
}
