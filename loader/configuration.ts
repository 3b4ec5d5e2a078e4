// Precedence: the value that each key ends up with, between the merged files
// and the environment, and where it came from.

import type { Host } from "../host/runtime.ts";
import type { Step, Task } from "../host/task.ts";
import { Keyring, PRIVATE_KEY } from "../secrets/keyring.ts";
import { DotenvError } from "../syntax/diagnostics.ts";
import { type Dialect, dialectOf, ENCRYPTED } from "../syntax/dialect.ts";
import { type Assignment, historyOf, Resolver } from "../syntax/resolver.ts";
import { Environment } from "./environment.ts";
import type { Source } from "./explain.ts";
import type { LoadOptions } from "./options.ts";
import type { Setup } from "./pipeline.ts";
import type { Fail, Tried } from "./reader.ts";
import type { ExampleKey } from "./safe.ts";

export class Configuration {
  readonly options: LoadOptions;
  readonly dialect: Dialect;
  readonly environment: Environment;
  readonly resolver: Resolver<Step>;
  /** Every layer that was looked for, lowest first. */
  files: Tried[] = [];
  /** Those of the layers that are defaults. */
  defaults: Tried[] = [];
  examples: Tried[] = [];
  exampleKeys: ExampleKey[] = [];
  /** Keys that were left empty by a fault, when the load went on past it. */
  readonly broken = new Set<string>();
  /** The environment's values that beat the files. */
  readonly #overruled = new Map<Assignment, string>();
  /** Names that are in the result although no file spells them so. */
  readonly #extra = new Map<string, string>();

  constructor(
    options: LoadOptions,
    host: Host,
    runCommand: Setup["runCommand"],
  ) {
    this.options = options;
    this.dialect = dialectOf(options);
    this.environment = new Environment(host, options);
    const keyring = new Keyring(host, this.environment, options.privateKey);
    this.resolver = new Resolver(this.dialect, {
      fold: this.environment.fold,
      lookup: (name, asked) => this.environment.get(name, asked),
      overrule: (last) => this.#overrule(last),
      decrypt: (assignment) => keyring.decrypt(assignment),
      run: options.commands && runCommand
        ? ({ command, variables }, from) =>
          runCommand(
            command,
            Object.fromEntries([...this.#known(), ...variables]),
            from,
          )
        : undefined,
    });
  }

  /** The expand stage: gives each key of the files its value. */
  *expand(fail: Fail): Task<void> {
    const { resolver, environment } = this;
    // A prompt that came only at the export would be too late to let the
    // environment win.
    if (this.options.export) {
      for (const { key } of resolver.winners()) {
        if (!isPrivate(key)) environment.request(key);
      }
    }
    for (const last of resolver.winners()) {
      const outside = this.#overrule(last);
      if (outside !== undefined) this.#overruled.set(last, outside);
      else if (last.value === undefined) yield* this.#resolve(last, fail);
    }
  }

  /** Gives the value of a name, and puts it in the result if it has one. */
  include(name: string): string | undefined {
    const value = this.get(name);
    if (value !== undefined) this.#extra.set(name, value);
    return value;
  }

  /** The result. A key may come twice, with the same value. */
  *entries(): Generator<[string, string]> {
    for (const last of this.resolver.winners()) {
      const spellings = this.environment.ignoresCase ? historyOf(last) : [last];
      for (const { key } of spellings) yield [key, this.#valueOf(last)];
    }
    yield* this.#extra;
  }

  /** Every file that was looked for. */
  tried(): Tried[] {
    return [...new Set([...this.files, ...this.examples])];
  }

  /** The value of any name, whether or not a file has it. */
  get(name: string, asked = false): string | undefined {
    const last = this.resolver.find(name);
    return last ? this.#valueOf(last) : this.environment.get(name, asked);
  }

  /** Each place that sets a key, from the one that wins down. */
  sourcesOf(key: string): Source[] {
    const last = this.resolver.find(key);
    const places: Source[] = historyOf(last).map(({ source, offset }) => ({
      path: source.path!,
      line: source.lineAt(offset),
    }));
    if (this.environment.get(key) === undefined) return places;
    return last && this.#overrule(last) === undefined
      ? [...places, "environment"]
      : ["environment", ...places];
  }

  /** The export stage. Gives the result, after which this is of no more use. */
  finish(): Record<string, string> {
    const { export: exporting, override } = this.options;
    if (exporting) {
      this.environment.export(
        [...this.entries()].filter(([key]) => !isPrivate(key)),
        (key, before) => override || this.#isCiphertext(key, before),
      );
    }
    if (this.environment.ignoresCase) return Object.fromEntries(this.entries());
    const values = this.resolver.toValues((last) => this.#valueOf(last));
    for (const [name, value] of this.#extra) values[name] = value;
    return Object.setPrototypeOf(values, Object.prototype);
  }

  #valueOf(last: Assignment): string {
    return this.#overruled.get(last) ?? last.value!;
  }

  *#resolve(last: Assignment, fail: Fail): Task<void> {
    try {
      yield* this.resolver.resolve(last);
    } catch (error) {
      if (!(error instanceof DotenvError)) throw error;
      fail(error);
      for (const { key } of this.resolver.abandon()) this.broken.add(key);
    }
  }

  /** The environment's value, if it beats the files. */
  #overrule({ key }: Assignment): string | undefined {
    if (this.options.override || this.dialect.filesWin) return;
    const value = this.environment.get(key);
    return value && this.#isCiphertext(key, value) ? undefined : value;
  }

  /** A loader that cannot decrypt, such as `--env-file`, may have run first. */
  #isCiphertext(key: string, value: string): boolean {
    return value.startsWith(ENCRYPTED) &&
      historyOf(this.resolver.find(key)).some(({ raw }) => raw === value);
  }

  /** The variables that a command gets without naming them. */
  *#known(): Generator<[string, string]> {
    for (const last of this.resolver.winners()) {
      // A server must not get to choose PATH or LD_PRELOAD.
      if (last.source.fetched || isPrivate(last.key)) continue;
      const value = this.#overrule(last) ?? last.value;
      if (value !== undefined) yield [last.key, value];
    }
  }
}

function isPrivate(key: string): boolean {
  return key.toUpperCase().startsWith(PRIVATE_KEY);
}
