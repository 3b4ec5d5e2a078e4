// The format is ECIES on secp256k1, as dotenvx writes it. After the prefix, in
// base64: an ephemeral public key (65 bytes), a nonce (16), a tag (16), and the
// AES-256-GCM ciphertext.

import type { Buffer } from "node:buffer";
import type { ECDH } from "node:crypto";
import { builtin, onDenoBefore, unsupported } from "../host/runtime.ts";
import { DotenvError } from "../syntax/diagnostics.ts";
import { ENCRYPTED } from "../syntax/dialect.ts";

const CURVE = "secp256k1";

export function tryDecrypt(
  value: string,
  privateKeys: string,
): string | undefined {
  const bytes = bytesOf(value);
  if (!bytes) return;
  const ephemeral = bytes.subarray(0, 65);
  for (const own of keysIn(privateKeys)) {
    let x: Uint8Array | undefined;
    // Of the two points that may be the shared one, the tag accepts only one.
    for (const parity of [2, 3]) {
      try {
        x ??= own.computeSecret(ephemeral);
        const key = aesKey(ephemeral, pointAt(x, parity));
        const cipher = builtin("node:crypto")
          .createDecipheriv("aes-256-gcm", key, bytes.subarray(65, 81));
        cipher.setAuthTag(bytes.subarray(81, 97));
        const plain = cipher.update(bytes.subarray(97));
        cipher.final();
        return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true })
          .decode(plain);
      } catch {
        // Not this point, or not this key.
      }
    }
  }
}

/** Why `tryDecrypt` gave nothing, and what to do. */
export function whyNot(value: string, privateKeys: string): string {
  if (!bytesOf(value)) {
    return "its text is cut or altered; restore it, or set it again";
  }
  if (keysIn(privateKeys).length === 0) {
    return "the private key is not 64 hex digits; copy it again";
  }
  return "the private key is wrong, or the text was altered; use the key that belongs to its public key";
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
  return bytes.length >= 97 && ENCRYPTED + bytes.toString("base64") === value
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
  // Their ECDH cannot take a key back, and may crash the process.
  if (onDenoBefore("2.7.5")) {
    throw unsupported("encrypted values need Deno 2.7.5");
  }
  const crypto = builtin("node:crypto");
  try {
    return crypto.createECDH(CURVE);
  } catch {
    const what =
      "this runtime lacks the secp256k1 curve that encrypted values need; use Deno or Node";
    throw new DotenvError("unsupported", what);
  }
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
