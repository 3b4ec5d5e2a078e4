// The read stage: a path to its text, once in each load however it is spelled.

import { readFile } from "../host/read.ts";
import type { Host } from "../host/runtime.ts";
import type { Task } from "../host/task.ts";
import { decode } from "../syntax/decode.ts";
import { DotenvError, SourceText } from "../syntax/diagnostics.ts";
import type { LoadOptions } from "./options.ts";
import { Paths } from "./paths.ts";
import type { Setup } from "./pipeline.ts";

/** A file that was looked for. There is one such object for each file. */
export interface Tried {
  path: string;
  /** Its text, if it was found. */
  source: SourceText | undefined;
}

/** What loads with `cache` have read in this process. */
const cached = new Map<string, Uint8Array>();

/** Takes a fault that the rest of the load could go on without. It throws, unless checking. */
export type Fail = (error: DotenvError) => void;

export class Reader {
  readonly fail: Fail;
  readonly host: Host;
  readonly paths: Paths;
  readonly #options: LoadOptions;
  readonly #tried = new Map<string, Tried>();
  readonly #remote: Setup["remote"];
  readonly #cwd: string;

  constructor(
    host: Host,
    options: LoadOptions,
    fail: Fail,
    remote: Setup["remote"],
  ) {
    this.#remote = options.remote ? remote : undefined;
    this.fail = fail;
    this.host = host;
    this.paths = new Paths(host.windows);
    this.#options = options;
    this.#cwd = host.cwd();
  }

  absolute(path: string): string {
    return this.paths.join(this.#cwd, path);
  }

  identity(path: string): string {
    return this.paths.identity(this.#cwd, path);
  }

  get mayFetch(): boolean {
    return this.#remote !== undefined;
  }

  read(path: string): Task<Tried> {
    const identity = this.identity(path);
    return this.#once(
      identity,
      path,
      readFile(this.host, path),
      (bytes) => decode(bytes, this.#options, path),
    );
  }

  /** `cipher` holds the words after the URL of a `# uses:` line. */
  fetch(url: string, cipher: string[] = []): Task<Tried> {
    const path = publicPart(url);
    const remote = this.#remote;
    if (!remote) {
      const what =
        'a URL is read only with "remote: true" in code, or --remote';
      throw new DotenvError("remote-disabled", what, { path });
    }
    return this.#once(
      [url, ...cipher].join(" "),
      path,
      remote.fetchBytes(url, path),
      (bytes) => remote.layerOf(bytes, cipher, path, this.#options),
    );
  }

  /** `reading` is started only if the bytes are not at hand. */
  *#once(
    identity: string,
    path: string,
    reading: Task<Uint8Array | undefined>,
    toText: (bytes: Uint8Array) => SourceText,
  ): Task<Tried> {
    let file = this.#tried.get(identity);
    if (file) return file;
    try {
      const { cache } = this.#options;
      const bytes = (cache && cached.get(identity)) || (yield* reading);
      if (cache && bytes) cached.set(identity, bytes);
      file = { path, source: bytes && toText(bytes) };
    } catch (error) {
      if (!(error instanceof DotenvError)) throw error;
      this.fail(error);
      file = { path, source: new SourceText("", path) };
    }
    this.#tried.set(identity, file);
    return file;
  }
}

/** Whether it is a URL of anything but a file. */
export function isRemote(location: string | URL): boolean {
  const text = String(location);
  return text.includes("://") && /^(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(text);
}

/** A URL without its credentials and its query, which may be secrets. */
function publicPart(url: string): string {
  if (!URL.canParse(url)) return "a URL";
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname}`;
}

export function isFound(file: Tried): boolean {
  return file.source !== undefined;
}
