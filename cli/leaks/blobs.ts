// The contents of many files in git, from one `git cat-file`.

import { join } from "../../host/stream.ts";
import { MAX_SIZE } from "../../syntax/diagnostics.ts";
import { gitOutput, gitText, NotInClone } from "./git_process.ts";

/** The size in bytes above which a file is taken not to be text. */
export const LARGEST = 4 * MAX_SIZE;

const LF = 0x0a;

/** Reads a stream by lines and by counts of bytes, wherever its chunks end. */
class BufferedReader {
  readonly #chunks: AsyncIterator<Uint8Array>;
  readonly #decoder = new TextDecoder();
  #buffer: Uint8Array = new Uint8Array();

  constructor(chunks: AsyncIterator<Uint8Array>) {
    this.#chunks = chunks;
  }

  /** The next line without its end, or nothing when the stream is over. */
  async line(): Promise<string | undefined> {
    const parts: Uint8Array[] = [];
    while (this.#buffer.length > 0 || await this.#fill()) {
      const end = this.#buffer.indexOf(LF);
      parts.push(this.#take(end < 0 ? Infinity : end + 1));
      if (end >= 0) return this.#decoder.decode(join(parts)).slice(0, -1);
    }
  }

  /** Passes the next `count` bytes to `use`, in parts. */
  async read(count: number, use?: (part: Uint8Array) => void): Promise<void> {
    while (count > 0 && (this.#buffer.length > 0 || await this.#fill())) {
      const part = this.#take(count);
      use?.(part);
      count -= part.length;
    }
  }

  #take(most: number): Uint8Array {
    const part = this.#buffer.subarray(0, most);
    this.#buffer = this.#buffer.subarray(part.length);
    return part;
  }

  async #fill(): Promise<boolean> {
    const { done, value } = await this.#chunks.next();
    if (!done) this.#buffer = value;
    return !done;
  }
}

/** Yields the bytes of each name in turn, or nothing if it is no file or too large. */
async function* catFile(
  names: string[],
): AsyncGenerator<Uint8Array | undefined> {
  // A line break would start another request, and such a name is no example's.
  const input = names.map((name) => `${name.replace(/[\r\n]/g, "?")}\n`).join(
    "",
  );
  const reader = new BufferedReader(
    gitOutput(["cat-file", "--batch", "--buffer"], input),
  );
  // An answer is "ID TYPE SIZE", the bytes and a line end; or else "NAME missing".
  for (let head; (head = await reader.line()) !== undefined;) {
    const [, type, size] = /^\w+ (\w+) (\d+)$/.exec(head) ?? [];
    const isWanted = type === "blob" && Number(size) <= LARGEST;
    const parts: Uint8Array[] = [];
    const keep = isWanted ? (part: Uint8Array) => parts.push(part) : undefined;
    if (type) await reader.read(Number(size) + 1, keep);
    yield isWanted ? join(parts).subarray(0, -1) : undefined;
  }
}

/**
 * Calls back for each name that is a file, unless that is too large to be text.
 * Gives the names of those that a partial clone lacks.
 */
export async function readBlobs(
  names: string[],
  onBlob: (index: number, bytes: Uint8Array) => void,
): Promise<Set<string>> {
  const lacking = new Set<string>();
  let pending = [...names.keys()];
  let present: Set<string> | undefined;
  while (pending.length > 0) {
    let answered = 0;
    try {
      for await (
        const bytes of catFile(pending.map((index) => names[index]!))
      ) {
        if (bytes) onBlob(pending[answered]!, bytes);
        answered++;
      }
      break;
    } catch (error) {
      if (!(error instanceof NotInClone)) throw error;
    }
    // git gives up at the first that it lacks. Ask again for those that may be here.
    lacking.add(names[pending[answered]!]!);
    present ??= await idsInClone();
    for (const name of names) {
      if (/^[\da-f]+$/.test(name) && !present.has(name)) lacking.add(name);
    }
    pending = pending.slice(answered + 1)
      .filter((index) => !lacking.has(names[index]!));
  }
  return lacking;
}

async function idsInClone(): Promise<Set<string>> {
  const flags = [
    "--batch-all-objects",
    "--unordered",
    "--batch-check=%(objectname)",
  ];
  return new Set((await gitText("cat-file", ...flags)).split("\n"));
}

/** Returns the files that exist, of some names such as `HEAD:path`. */
export async function blobsOf(
  names: string[],
): Promise<Map<string, Uint8Array>> {
  const unique = [...new Set(names)];
  const blobs = new Map<string, Uint8Array>();
  await readBlobs(unique, (index, bytes) => blobs.set(unique[index]!, bytes));
  return blobs;
}
