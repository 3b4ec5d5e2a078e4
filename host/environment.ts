// The environment as one load may see it: name by name, and with a prompt
// only for what the caller asked for.

import { DotenvError } from "../syntax/diagnostics.ts";
import { type Env, isText, readEnv } from "../syntax/options.ts";
import { granted, host, onDeno } from "./runtime.ts";

export interface EnvironmentOptions {
  env?: Env | undefined;
  restrictEnvAccessTo?: readonly string[] | undefined;
}

/** Whether it is the process's own environment, and not a stand-in. */
export function isReal(env: Env): boolean {
  return env === host.env || (onDeno && env === Deno.env);
}

/**
 * Whether names in `env` ignore case. In the real environment on Windows,
 * `Path` and `PATH` are one variable.
 */
export function ignoresCase(env: Env): boolean {
  return host.windows && isReal(env);
}

export class Environment {
  readonly env: Env;
  readonly ignoresCase: boolean;
  /** Whether all variables are allowed, so that no name needs a permission query of its own. */
  readonly open: boolean;
  /** The names of `restrictEnvAccessTo` that were looked for, but could not be read without a prompt. */
  readonly withheld: Set<string> = new Set();
  readonly #listed: Set<string> | undefined;
  readonly #read: (name: string) => unknown;

  /**
   * Makes a view of an environment. `read` gives a variable, once it is known
   * that we may look at it.
   */
  constructor(
    { env = host.env, restrictEnvAccessTo }: EnvironmentOptions = {},
    read = (name: string): unknown => readEnv(env, name),
  ) {
    this.env = env;
    this.#read = read;
    this.open = !isReal(env) || granted({ name: "env" });
    this.ignoresCase = ignoresCase(env);
    this.#listed = restrictEnvAccessTo &&
      new Set(restrictEnvAccessTo.map((name) => this.fold(name)));
  }

  /** Returns the one spelling of a name. */
  fold(name: string): string {
    return this.ignoresCase ? name.toUpperCase() : name;
  }

  /** Returns a variable, if it can be read with no prompt. Otherwise it counts as unset. */
  get(name: string): string | undefined {
    if (this.open || this.#isGranted(name)) return this.demand(name);
    if (this.#listed?.has(this.fold(name))) this.withheld.add(name);
  }

  /** Reads a variable that the caller asked for, so Deno may prompt or refuse. */
  demand(name: string): string | undefined {
    const value = this.isListed(name) ? this.#read(name) : undefined;
    return isText(value) ? value : undefined;
  }

  /** Whether it is only for want of permission that a name cannot be read. */
  isHidden(name: string): boolean {
    return !this.open && this.isListed(name) && !this.#isGranted(name);
  }

  /**
   * Whether a variable may be written. One outside `restrictEnvAccessTo` may be
   * only if that needs no prompt.
   */
  mayWrite(name: string): boolean {
    return this.isListed(name) || this.#isGranted(name);
  }

  /** Returns the home folder, if we may know it. A stand-in need not repeat it. */
  home(): string | undefined {
    const name = host.windows ? "USERPROFILE" : "HOME";
    if (!this.isListed(name)) return;
    return this.get(name) ?? new Environment().get(name);
  }

  /** Whether `restrictEnvAccessTo` lets a name be read. */
  isListed(name: string): boolean {
    return this.#listed?.has(this.fold(name)) ?? true;
  }

  #isGranted(variable: string): boolean {
    return granted({ name: "env", variable });
  }
}

/** Returns the names of the environment; none, unless all may be read. */
export function allVariables(): string[] {
  if (!granted({ name: "env" })) return [];
  return Object.keys(onDeno ? Deno.env.toObject?.() ?? {} : host.env);
}

/** Whether the text of a variable turns a switch on. */
export function isOn(text: string): boolean {
  return !/^(?:false|0|no|off|)$/i.test(text);
}

/**
 * Returns whatever a variable holds, which in a Worker's `env` need not be text.
 * `undefined` is unset.
 */
export function variableIn(env: Env, name: string): unknown {
  // The `get` of URLSearchParams and Headers gives `null` for "not there".
  if (typeof env.get === "function") return env.get(name) ?? undefined;
  const value = (env as Record<string, unknown>)[name];
  // What every object inherits, such as `toString`, is no variable.
  return name in Object.prototype && !Object.hasOwn(env, name)
    ? undefined
    : value;
}

/** What an `Env` with `get` may have besides. */
interface Writable {
  set(name: string, value: unknown): void;
  delete?(name: string): void;
}

/** Sets a variable, or with no value deletes it. */
export function writeEnv(env: Env, name: string, value?: unknown): void {
  try {
    if (typeof env.get === "function") {
      writeByMethod(env as unknown as Writable, name, value);
    } else writeToRecord(env as Record<string, unknown>, name, value);
  } catch (error) {
    if ((error as Error).name !== "NotSupported") throw error;
    const what = `this runtime cannot set variables, such as ${name}; ` +
      'use the values that "await load()" returns, without "export"';
    throw new DotenvError("unsupported", what, { key: name });
  }
}

function writeByMethod(env: Writable, name: string, value?: unknown): void {
  if (value === undefined) env.delete?.(name);
  else env.set(name, value);
}

function writeToRecord(
  record: Record<string, unknown>,
  name: string,
  value?: unknown,
): void {
  if (value === undefined) delete record[name];
  else if (name !== "__proto__") record[name] = value;
  else Object.defineProperty(record, name, { value, ...ORDINARY });
}

const ORDINARY = { writable: true, enumerable: true, configurable: true };
