// The environment as one load may see it: name by name, and with a prompt
// only for what the caller asked for.

import { type Env, readEnv } from "../syntax/options.ts";
import { granted, host, onDeno } from "./runtime.ts";

export interface EnvironmentOptions {
  env?: Env | undefined;
  restrictEnvAccessTo?: readonly string[] | undefined;
}

/** What an export did to a variable. */
export interface Change {
  before: string | undefined;
  value: string | undefined;
}

/** By the folded name. */
export type Changes = Map<string, Change>;

export class Environment {
  readonly env: Env;
  /** On Windows, `Path` and `PATH` are one variable. */
  readonly ignoresCase: boolean;
  readonly #listed: Set<string> | undefined;
  /** No name needs a permission query of its own. */
  readonly open: boolean;
  readonly #ignored: Changes | undefined;

  /** Variables read as they did before the `ignored` changes, unless set since. */
  constructor(
    { env = host.env, restrictEnvAccessTo }: EnvironmentOptions,
    ignored?: Changes,
  ) {
    this.#ignored = ignored;
    this.env = env;
    const isReal = env === host.env || (onDeno && env === Deno.env);
    this.open = !isReal || granted({ name: "env" });
    this.ignoresCase = host.windows && isReal;
    this.#listed = restrictEnvAccessTo &&
      new Set(restrictEnvAccessTo.map((name) => this.fold(name)));
  }

  /** The one spelling of a name. */
  fold(name: string): string {
    return this.ignoresCase ? name.toUpperCase() : name;
  }

  /** A variable. Unless it was `asked` for, no permission means no value. */
  get(name: string, asked = false): string | undefined {
    if (this.#listed && !this.#isListed(name)) return;
    if (asked || this.open || this.#isGranted(name)) {
      const now = readEnv(this.env, name);
      return this.#ignored ? this.original(name, now) : now;
    }
  }

  /** What a variable that holds `now` counts as. */
  original(name: string, now: string | undefined): string | undefined {
    const change = this.#ignored?.get(this.fold(name));
    return change && change.value === now ? change.before : now;
  }

  /** Whether it is only for want of permission that a name cannot be read. */
  isHidden(name: string): boolean {
    return !this.open && this.#isListed(name) && !this.#isGranted(name);
  }

  /** A name outside the list is written only if that needs no prompt. */
  mayWrite(name: string): boolean {
    return this.#isListed(name) || this.#isGranted(name);
  }

  /** The home folder, if we may know it. A stand-in need not repeat it. */
  home(): string | undefined {
    const name = host.windows ? "USERPROFILE" : "HOME";
    if (!this.#isListed(name)) return;
    return this.get(name) ?? new Environment({}).get(name);
  }

  #isListed(name: string): boolean {
    return this.#listed?.has(this.fold(name)) ?? true;
  }

  #isGranted(variable: string): boolean {
    return granted({ name: "env", variable });
  }
}

/** What an `Env` with `get` may have besides. */
interface Writable {
  set(name: string, value: string): void;
  delete?(name: string): void;
}

export function isWritable(env: Env): boolean {
  return typeof env.get !== "function" || "set" in env;
}

/** Sets a variable, or with no value deletes it. */
export function writeEnv(env: Env, name: string, value?: string): void {
  const record = env as Record<string, string | undefined>;
  if (typeof env.get === "function") {
    if (value === undefined) (env as Partial<Writable>).delete?.(name);
    else (env as unknown as Writable).set(name, value);
  } else if (value === undefined) delete record[name];
  else if (name !== "__proto__") record[name] = value;
  else Object.defineProperty(record, name, { value, ...ORDINARY });
}

/** Takes back the changes that nothing has overwritten since. */
export function undo(env: Env, changes: Changes): void {
  changes.forEach(({ before, value }, name) => {
    if (readEnv(env, name) === value) writeEnv(env, name, before);
  });
}

const ORDINARY = { writable: true, enumerable: true, configurable: true };
