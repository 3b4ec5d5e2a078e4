// URLs in `path`, and `# uses:`, with `remote: true`.

import { download } from "../host/download.ts";
import { publicPart } from "../host/paths.ts";
import { builtin, isRefusal } from "../host/runtime.ts";
import { Failure } from "../host/stream.ts";
import { step, type Task } from "../host/task.ts";
import { decode, type DecodeOptions } from "../syntax/decode.ts";
import { DotenvError, type SourceText } from "../syntax/diagnostics.ts";
import { dialectOf, KEY } from "../syntax/dialect.ts";
import { quoteTemplate } from "../syntax/quote.ts";

/**
 * Makes a step that throws in a synchronous load. It is for fetching, which has
 * no blocking form.
 */
export function asyncStep<T>(async: () => Promise<T>): Task<T> {
  return step(() => {
    throw new TypeError(
      'Cannot load: "remote" works only in the async functions, such as load()',
    );
  }, async);
}

export function fetchBytes(url: string): Task<Uint8Array> {
  return asyncStep(async () => {
    try {
      if (!URL.canParse(url)) throw new Failure("it is not a valid URL");
      return await download(new URL(url));
    } catch (error) {
      if (isRefusal(error)) throw error;
      // The runtime's own message, and so its error, holds the whole URL.
      const why = error instanceof Failure
        ? error.message
        : "the connection failed";
      const what = `cannot fetch it: ${why}; check the URL and the server`;
      throw new DotenvError("remote", what, { path: publicPart(url) });
    }
  });
}

/** Makes a layer from a fetched body. `cipher` holds the five words after the URL of `# uses:`. */
export function layerOf(
  body: Uint8Array,
  cipher: string[],
  path: string,
  options: DecodeOptions,
): SourceText {
  let source = cipher.length > 0
    ? decode(decipher(body, cipher, path), options, path)
    : decode(body, options, path);
  if (source.text.trimStart().startsWith("{")) {
    source = decode(fromJson(source, options), options, path);
  }
  source.fetched = true;
  return source;
}

/**
 * Decrypts a body with the cipher that `# uses:` names. This format has no
 * authentication. It is read for those who have it, and never written.
 */
function decipher(
  body: Uint8Array,
  [algorithm, input, encoding, key, iv]: string[],
  path: string,
): string {
  const { Buffer } = builtin("node:buffer");
  try {
    let text = new TextDecoder().decode(body);
    if (/^(?:hex|base64)/.test(input!)) text = text.replace(/\s/g, "");
    const bytes = Buffer.from(text, input as "hex");
    // Buffer stops in silence at the first character that it does not expect.
    if (bytes.length !== Buffer.byteLength(text, input as "hex")) {
      throw new Error();
    }
    const cipher = builtin("node:crypto").createDecipheriv(
      algorithm!,
      key!,
      iv!,
    );
    const plain = Buffer.concat([cipher.update(bytes), cipher.final()]);
    return /^utf-?8$/i.test(encoding!)
      ? new TextDecoder("utf-8", { fatal: true }).decode(plain)
      : plain.toString(encoding as "latin1");
  } catch {
    const what =
      'cannot decrypt it; check the algorithm, encodings, key and IV after "# uses:"';
    throw new DotenvError("decrypt", what, { path });
  }
}

const JSON_STRING_OR_NUMBER = /".*?(?<!\\)(?:\\\\)*"|-?\d[\d.e+-]*/gis;

/** Returns a flat JSON object as .env text, so that the one scanner can read it. */
function fromJson({ text, path }: SourceText, options: DecodeOptions): string {
  try {
    JSON.parse(text.trim());
    // Numbers are kept as typed, since a double would round a long one.
    const exact = text.trim().replace(
      JSON_STRING_OR_NUMBER,
      (token) => token[0] === '"' ? token : `"${token}"`,
    );
    return Object.entries(JSON.parse(exact)).map(([key, value]) => {
      const form = quoteTemplate(
        key,
        String(value ?? ""),
        dialectOf(options),
        { bare: true },
      );
      const flat = value === null || typeof value !== "object";
      if (!KEY.test(key) || !flat || !form?.isWellFormed()) {
        throw new Error();
      }
      return `${key}=${form}`;
    }).join("\n");
  } catch {
    const what =
      "it is not a flat JSON object of keys and values that a .env file can hold; correct it at its source";
    throw new DotenvError("remote", what, { path });
  }
}
