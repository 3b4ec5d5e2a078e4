// The choose stage: which files, in what order.

import { listFolder } from "../host/read.ts";
import type { Task } from "../host/task.ts";
import { DotenvError } from "../syntax/diagnostics.ts";
import type { Environment } from "./environment.ts";
import { findUp } from "./find_up.ts";
import { isMode, type LoadOptions } from "./options.ts";
import { isFound, isRemote, type Reader, type Tried } from "./reader.ts";

const EXAMPLE_OR_KEYS = /(^|\.)example(\.|$)|\.keys$|\.env\.keys/i;

export class Chooser {
  readonly #options: LoadOptions;
  readonly #reader: Reader;
  readonly #environment: Environment;
  readonly #names: string[];
  readonly #suffixes: string[];
  readonly #folders: string[];

  constructor(options: LoadOptions, reader: Reader, environment: Environment) {
    const { path = ".env", dir = "" } = options;
    this.#options = options;
    this.#reader = reader;
    this.#environment = environment;
    this.#names = [path].flat().flatMap((each) =>
      each && isRemote(each) ? String(each) : this.#toPaths(each)
    );
    if (
      this.#names.some((name) =>
        !isRemote(name) && reader.paths.split(name)[0].includes("*")
      )
    ) {
      throw new TypeError(
        `Cannot load: a "*" in "path" works only in a file's name; list folders in "dir"`,
      );
    }
    this.#folders = [dir].flat().map((each) => reader.paths.from(each));
    this.#suffixes = suffixesOf(options.mode, environment);
  }

  /** The files to layer, lowest first, and those of them that are defaults. */
  *layers(): Task<{ layers: Tried[]; defaults: Tried[] }> {
    if (this.#options.findUp) yield* this.#climb();
    const asked = this.#options.defaults !== undefined;
    const defaults = yield* this.#search(this.#defaultNames(), [""], asked);
    const files = yield* this.#search(this.#names, this.#suffixes);
    if (this.#options.mustExist) yield* this.#demand(files);
    // Of a file that is listed twice, the later place counts.
    const layers = [...new Set([...defaults, ...files].reverse())].reverse();
    return { layers, defaults };
  }

  /** The example files. In safe mode, at least one must exist. */
  *examples(safe: boolean): Task<Tried[]> {
    const files = yield* this.#search(this.#exampleNames(), [""], safe);
    if (safe && !files.some(isFound)) {
      const what = "safe mode needs this file; list the required keys in it, " +
        'or name another with "example"';
      this.#reader.fail(
        new DotenvError("missing-file", what, { path: files[0]!.path }),
      );
    }
    return files;
  }

  #defaultNames(): string[] {
    const { defaults = ".env.defaults" } = this.#options;
    return this.#toPaths(defaults);
  }

  #exampleNames(): string[] {
    return this.#toPaths(this.#options.example || ".env.example");
  }

  #toPaths(locations: LoadOptions["path"]): string[] {
    return [locations].flat().flatMap((each) =>
      each ? this.#reader.paths.from(each) : []
    );
  }

  /** Moves each folder up to the nearest that has one of the files. */
  *#climb(): Task<void> {
    const has = (folder: string) => this.#hasAny(folder);
    for (const [index, start] of this.#folders.entries()) {
      const found = findUp(start, has, this.#reader, this.#environment);
      this.#folders[index] = (yield* found) ?? start;
    }
  }

  *#hasAny(folder: string): Task<boolean> {
    for (const name of this.#names) {
      if (isRemote(name) || !this.#reader.paths.isRelative(name)) continue;
      const files = yield* this.#group(folder, name, this.#suffixes);
      if (files.some(isFound)) return true;
    }
    return false;
  }

  *#search(names: string[], suffixes: string[], asked = true): Task<Tried[]> {
    const { host, paths } = this.#reader;
    const files: Tried[] = [];
    for (const folder of this.#folders) {
      for (const name of names) {
        if (!asked && !host.mayRead(paths.join(folder, name))) continue;
        const group = yield* this.#group(folder, name, suffixes);
        files.push(...group);
        if (this.#options.pick === "first" && group.some(isFound)) return files;
      }
    }
    return files;
  }

  /** What one name stands for in one folder: its modes, or its matches. */
  *#group(folder: string, name: string, suffixes: string[]): Task<Tried[]> {
    if (isRemote(name)) return [yield* this.#reader.fetch(name)];
    const path = this.#reader.paths.join(folder, name);
    const wild = this.#reader.paths.split(name)[1].includes("*");
    const files: Tried[] = [];
    const candidates = wild
      ? yield* this.#matches(path)
      : suffixes.map((suffix) => path + suffix);
    for (const each of candidates) {
      files.push(yield* this.#reader.read(each));
      if (wild && this.#options.pick === "first" && files.some(isFound)) break;
    }
    return files;
  }

  *#matches(path: string): Task<string[]> {
    const { host, paths } = this.#reader;
    const [folder, pattern] = paths.split(path);
    const fold = (name: string) => host.windows ? name.toLowerCase() : name;
    // The defaults keep their own place, at the bottom.
    const taken = [...this.#defaultNames(), ...this.#exampleNames()]
      .flatMap((name) => this.#folders.map((each) => paths.join(each, name)))
      .map((each) => this.#reader.identity(each));
    return (yield* listFolder(host, folder || "."))
      .filter((name) => fits(fold(name), fold(pattern)))
      .filter((name) => !EXAMPLE_OR_KEYS.test(name))
      .sort()
      .map((name) => folder + name)
      .filter((each) => !taken.includes(this.#reader.identity(each)));
  }

  /** Each name must be in some folder; with `pick: "first"`, any one will do. */
  *#demand(files: Tried[]): Task<void> {
    if (this.#options.pick === "first" && files.some(isFound)) return;
    for (const name of this.#names) {
      if ((yield* this.#search([name], [""])).some(isFound)) continue;
      const path = this.#reader.paths.join(this.#folders[0]!, name);
      const what = "there is no such file; create it, or correct the path";
      this.#reader.fail(new DotenvError("missing-file", what, { path }));
    }
  }
}

/** What a mode adds to a file's name, lowest layer first. */
function suffixesOf(
  mode: LoadOptions["mode"],
  environment: Environment,
): string[] {
  if (!mode) return [""];
  const name = mode === true ? modeOf(environment) : mode;
  if (!name) return ["", ".local"];
  if (!isMode(name)) {
    throw new TypeError(
      "Cannot load: the mode in DENO_ENV or NODE_ENV holds a path separator",
    );
  }
  // Tests should give the same result on every machine.
  const local = name === "test" ? [] : [".local"];
  return ["", `.${name}`, ...local, `.${name}.local`];
}

function modeOf(environment: Environment): string | undefined {
  // Permission for either name is enough.
  const asked = environment.isHidden("DENO_ENV") &&
    environment.isHidden("NODE_ENV");
  return environment.get("DENO_ENV", asked) ||
    environment.get("NODE_ENV", asked);
}

/** Whether a name fits a pattern with at least one `*`. */
function fits(name: string, pattern: string): boolean {
  const [first = "", ...middle] = pattern.split("*");
  const last = middle.pop()!;
  let at = first.length;
  for (const part of middle) {
    const found = name.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return name.startsWith(first) && name.slice(at).endsWith(last);
}
