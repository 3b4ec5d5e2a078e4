// Input that another party produces, and that may be endless or never come.

import { MAX_SIZE } from "../syntax/diagnostics.ts";

export const TIME_LIMIT = 10_000;

/** A failure in our own words, which are safe to show. */
export class Failure extends Error {}

export const TOO_SLOW = "it took over 10 s";
export const TOO_LARGE = "it gave over 16 MiB";

/** Runs `work` with a signal that aborts when the time is up. */
export async function withinLimit<T>(
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), TIME_LIMIT);
  try {
    return await work(controller.signal);
  } catch (error) {
    throw controller.signal.aborted ? new Failure(TOO_SLOW) : error;
  } finally {
    clearTimeout(timer);
  }
}

/** Reads all of a stream, up to the size limit. */
export async function collect(
  stream: ReadableStream<Uint8Array>,
  options: { signal?: AbortSignal } = {},
): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const write = (chunk: Uint8Array): void => {
    if ((size += chunk.length) > MAX_SIZE) throw new Failure(TOO_LARGE);
    chunks.push(chunk);
  };
  await stream.pipeTo(new WritableStream({ write }), options);
  return join(chunks);
}

/** Returns the text, less one final line end; nothing if it is not UTF-8. */
export function valueIn(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes).replace(
      /\r?\n$/,
      "",
    );
  } catch {
    return undefined;
  }
}

/** Chunks as one, with no copy if only one holds anything. */
export function join(chunks: Uint8Array[]): Uint8Array {
  const size = chunks.reduce((sum, { length }) => sum + length, 0);
  const only = chunks.find(({ length }) => length === size);
  if (only) return only;
  const bytes = new Uint8Array(size);
  let at = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return bytes;
}

/**
 * Turns a Node stream into a web stream. It reads only when asked, so a slow
 * reader holds up the writer.
 */
export function toWeb(
  stream: import("node:stream").Readable,
): ReadableStream<Uint8Array> {
  const chunks = stream[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: () => void stream.destroy(),
  }, { highWaterMark: 0 });
}
