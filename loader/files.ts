// A path to its text, once in each load however it is spelled.

import { isBlockedRead } from "../host/file_system.ts";
import { paths, publicPart } from "../host/paths.ts";
import { type OnRead, readFile } from "../host/read.ts";
import { step, type Task } from "../host/task.ts";
import type * as remote from "../sources/remote.ts";
import { decode, type DecodeOptions } from "../syntax/decode.ts";
import { DotenvError, SourceText } from "../syntax/diagnostics.ts";

/** The path that stands for standard input, and its identity. */
export const STDIN = "-";

/** A file that was looked for. There is one such object for each file. */
export interface FileLookup {
  /** What messages call it. For a URL, that has no query and no credentials. */
  path: string;
  /**
   * A text that identifies the file. It is the same for every spelling, and no other
   * file has it.
   */
  identity: string;
  /** Its text, if it was found. */
  source: SourceText | undefined;
}

export function isFound(file: FileLookup): boolean {
  return file.source !== undefined;
}

/** Takes a fault that the rest of the load could go on without. It throws, unless checking. */
export type Fail = (error: DotenvError) => void;

export type Remote = Pick<typeof remote, "fetchBytes" | "layerOf">;

/** What the code that runs a load decides about its reading. */
export interface FileSettings {
  /** Fetches URLs. Without it, none is fetched. */
  remote?: Remote | undefined;
  /** Holds what the path `-` stands for. */
  stdin?: Uint8Array | undefined;
  /** Is told of each file that is looked for, and each folder that is listed. */
  onRead?: OnRead | undefined;
  /** Is told of each path that is only tested for, as `.git` is. */
  onLook?: (path: string) => void;
  /** Makes an env file count as missing, if this host forbids synchronous reads. */
  skipsBlocked?: boolean;
}

export interface FileAccess extends FileSettings {
  /** The folder that relative paths start from. */
  cwd: string;
  decoding: DecodeOptions;
  cache: boolean | undefined;
  fail: Fail;
}

/** What loads with `cache` have read in this process. */
const cached = new Map<string, Uint8Array>();

export class Files {
  readonly access: FileAccess;
  readonly #known = new Map<string, FileLookup>();

  constructor(access: FileAccess) {
    this.access = access;
  }

  identity(path: string): string {
    return paths.identity(this.access.cwd, path);
  }

  read(path: string): Task<FileLookup> {
    const reading = readFile(path, this.access.onRead);
    return this.#once(this.identity(path), path, reading, decode);
  }

  stdin(): Task<FileLookup> {
    const bytes = () => this.access.stdin;
    return this.#once(
      STDIN,
      "stdin",
      step(bytes, () => Promise.resolve(bytes())),
      decode,
    );
  }

  /**
   * Fetches a URL as a file, or throws if `remote` is off. `cipher` holds the words
   * after the URL of a `# uses:` line.
   */
  fetch(url: string, cipher: string[] = []): Task<FileLookup> {
    const path = publicPart(url);
    const { remote } = this.access;
    if (!remote) {
      const what =
        'a URL is read only with "remote: true" in code, or --remote';
      throw new DotenvError("remote-disabled", what, { path });
    }
    return this.#once(
      [url, ...cipher].join(" "),
      path,
      remote.fetchBytes(url),
      (bytes, decoding) => remote.layerOf(bytes, cipher, path, decoding),
    );
  }

  /**
   * Gives the lookup of a file, and keeps it for the rest of the load. `reading` is
   * started only if the bytes are not at hand.
   */
  *#once(
    identity: string,
    path: string,
    reading: Task<Uint8Array | undefined>,
    toText: (bytes: Uint8Array, how: DecodeOptions, path: string) => SourceText,
  ): Task<FileLookup> {
    let file = this.#known.get(identity);
    if (file) return file;
    const { cache, decoding, fail, skipsBlocked } = this.access;
    try {
      const bytes = (cache && cached.get(identity)) || (yield* reading);
      if (cache && bytes) cached.set(identity, bytes);
      file = { path, identity, source: bytes && toText(bytes, decoding, path) };
    } catch (error) {
      if (!(error instanceof DotenvError)) throw error;
      if (skipsBlocked && isBlockedRead(error)) {
        return { path, identity, source: undefined };
      }
      fail(error);
      file = { path, identity, source: new SourceText("", path) };
    }
    this.#known.set(identity, file);
    return file;
  }
}
