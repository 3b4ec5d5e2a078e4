// The read stage: a path to its text, once in each load however it is spelled.

import { readFile } from "../host/read.ts";
import type { Host } from "../host/runtime.ts";
import type { Task } from "../host/task.ts";
import { decode } from "../syntax/decode.ts";
import { DotenvError, SourceText } from "../syntax/diagnostics.ts";
import type { LoadOptions } from "./options.ts";
import { Paths } from "./paths.ts";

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
  readonly #cwd: string;

  constructor(host: Host, options: LoadOptions, fail: Fail) {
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

  *read(path: string): Task<Tried> {
    const identity = this.identity(path);
    let file = this.#tried.get(identity);
    if (file) return file;
    try {
      file = { path, source: yield* this.#text(path, identity) };
    } catch (error) {
      if (!(error instanceof DotenvError)) throw error;
      this.fail(error);
      file = { path, source: new SourceText("", path) };
    }
    this.#tried.set(identity, file);
    return file;
  }

  *#text(path: string, identity: string): Task<SourceText | undefined> {
    const { cache } = this.#options;
    const bytes = (cache && cached.get(identity)) ||
      (yield* readFile(this.host, path));
    if (cache && bytes) cached.set(identity, bytes);
    return bytes && decode(bytes, this.#options, path);
  }
}

export function isFound(file: Tried): boolean {
  return file.source !== undefined;
}
