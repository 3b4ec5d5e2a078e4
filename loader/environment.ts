// The environment as one load may see it: name by name, and with a prompt
// only for what the caller asked for.

import { type Host, recordVariables, type Variables } from "../host/runtime.ts";
import type { LoadOptions } from "./options.ts";

export class Environment {
  /** On Windows, `Path` and `PATH` are one variable. */
  readonly ignoresCase: boolean;
  readonly #host: Host;
  readonly #variables: Pick<Variables, "get"> & Partial<Variables>;
  readonly #listed: Set<string> | undefined;
  /** No name needs a permission query of its own. */
  readonly #open: boolean;

  constructor(host: Host, options: LoadOptions) {
    const { env = host.env, restrictEnvAccessTo } = options;
    this.#host = host;
    this.#variables = typeof env.get === "function"
      ? env as Variables
      : recordVariables(env as Record<string, string | undefined>);
    this.#open = env !== host.env || host.mayUse();
    this.ignoresCase = host.windows && env === host.env;
    this.#listed = restrictEnvAccessTo &&
      new Set(restrictEnvAccessTo.map(this.fold));
    if (options.export && typeof this.#variables.set !== "function") {
      throw new TypeError(
        'Cannot load: to export, "env" must be a record or have set()',
      );
    }
  }

  readonly fold = (name: string): string =>
    this.ignoresCase ? name.toUpperCase() : name;

  /** A variable. Unless it was `asked` for, no permission means no value. */
  get(name: string, asked = false): string | undefined {
    if (!this.#isListed(name) || !(asked || this.#isGranted(name))) return;
    return this.#variables.get(name) ?? undefined;
  }

  /** Whether it is only for want of permission that a name cannot be read. */
  isHidden(name: string): boolean {
    return this.#isListed(name) && !this.#isGranted(name);
  }

  /** Gets the runtime's prompt or error for a name out of the way. */
  request(name: string): void {
    if (this.isHidden(name)) this.get(name, true);
  }

  /** The home folder, if we may know it. A stand-in need not repeat it. */
  home(): string | undefined {
    const name = this.#host.windows ? "USERPROFILE" : "HOME";
    if (!this.#isListed(name)) return;
    return this.get(name) ?? new Environment(this.#host, {}).get(name);
  }

  /** Sets all of the values, or none. */
  export(
    values: [string, string][],
    overwrites: (name: string, before: string) => boolean,
  ): void {
    const variables = this.#variables as Variables;
    const undo: [string, string | undefined][] = [];
    try {
      for (const [name, value] of values) {
        if (!this.#isListed(name) && !this.#isGranted(name)) continue;
        // Read even if it is not listed, but only so as not to overwrite it.
        const before = variables.get(name) ?? undefined;
        if (before !== undefined && !overwrites(name, before)) continue;
        variables.set(name, value);
        undo.push([name, before]);
      }
    } catch (error) {
      for (const [name, before] of undo.reverse()) {
        if (before === undefined) this.#variables.delete?.(name);
        else variables.set(name, before);
      }
      throw error;
    }
  }

  #isListed(name: string): boolean {
    return this.#listed?.has(this.fold(name)) ?? true;
  }

  #isGranted(name: string): boolean {
    return this.#open || this.#host.mayUse(name);
  }
}
