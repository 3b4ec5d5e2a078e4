// Precedence: the value that each key ends up with, between the merged files
// and the environment, and where it came from.

import type { Host } from "../host/runtime.ts";
import { DotenvError } from "../syntax/diagnostics.ts";
import { type Dialect, dialectOf } from "../syntax/dialect.ts";
import { type Assignment, historyOf, Resolver } from "../syntax/resolver.ts";
import { Environment } from "./environment.ts";
import type { Source } from "./explain.ts";
import type { LoadOptions } from "./options.ts";
import type { Fail, Tried } from "./reader.ts";
import type { ExampleKey } from "./safe.ts";

export class Configuration {
  readonly options: LoadOptions;
  readonly dialect: Dialect;
  readonly environment: Environment;
  readonly resolver: Resolver;
  /** Every layer that was looked for, lowest first. */
  files: Tried[] = [];
  /** Those of the layers that are defaults. */
  defaults: Tried[] = [];
  examples: Tried[] = [];
  exampleKeys: ExampleKey[] = [];
  /** Keys that were left empty by a fault, when the load went on past it. */
  readonly broken = new Set<string>();
  /** No prototype until `finish()`, so that "__proto__" is an ordinary key. */
  readonly values: Record<string, string> = Object.create(null);

  constructor(options: LoadOptions, host: Host) {
    this.options = options;
    this.dialect = dialectOf(options);
    this.environment = new Environment(host, options);
    this.resolver = new Resolver(this.dialect, {
      fold: this.environment.fold,
      lookup: (name, asked) => this.environment.get(name, asked),
      overrule: (last) => this.#overrule(last),
    });
  }

  /** The expand stage: gives each key of the files its value. */
  expand(fail: Fail): void {
    const { resolver, environment, values } = this;
    // A prompt that came only at the export would be too late to let the
    // environment win.
    if (this.options.export) {
      for (const { key } of resolver.winners()) environment.request(key);
    }
    for (const last of resolver.winners()) {
      const value = this.#overrule(last) ?? last.value ??
        this.#resolve(last, fail);
      values[last.key] = value;
      if (!environment.ignoresCase) continue;
      for (const { key } of historyOf(last)) values[key] = value;
    }
  }

  /** Every file that was looked for. */
  tried(): Tried[] {
    return [...new Set([...this.files, ...this.examples])];
  }

  /** The value of any name, whether or not a file has it. */
  get(name: string, asked = false): string | undefined {
    const last = this.resolver.find(name);
    return last ? this.values[last.key] : this.environment.get(name, asked);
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

  /** The export stage. Gives the result of the load. */
  finish(): Record<string, string> {
    const { export: exporting, override } = this.options;
    if (exporting) this.environment.export(this.values, override);
    return Object.setPrototypeOf(this.values, Object.prototype);
  }

  #resolve(last: Assignment, fail: Fail): string {
    try {
      return this.resolver.resolve(last);
    } catch (error) {
      if (!(error instanceof DotenvError)) throw error;
      fail(error);
      for (const { key } of this.resolver.abandon()) this.broken.add(key);
      return "";
    }
  }

  /** The environment's value, if it beats the files. */
  #overrule({ key }: Assignment): string | undefined {
    if (this.options.override || this.dialect.filesWin) return;
    return this.environment.get(key);
  }
}
