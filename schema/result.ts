// The object that a program gets: masked when logged, frozen, perhaps strict.

import { DotenvError } from "../syntax/diagnostics.ts";
import type { CheckedField } from "./fields.ts";

/** The key of the method that Deno, Node and Bun all ask how to show an object. */
const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** What others look for on any object, to learn what kind it is. */
const PROBES = [
  // `await`, `JSON.stringify` and module loaders
  ...["then", "toJSON", "__esModule"],
  // The matchers of Jest and Vitest, and their printers
  ...["asymmetricMatch", "nodeType", "tagName", "hasAttribute", "inspect"],
  ...["_isMockFunction"],
];

/**
 * Matches the keys that libraries mark their objects with, such as React's
 * `$$typeof` and Immutable's `@@__IMMUTABLE_LIST__@@`.
 */
const MARKER = /^(?:\$\$|@@)/;

/**
 * Builds the configuration object from the fields' values. Reading a key that
 * is `postponed` calls its function instead.
 */
export function typedResultOf(
  values: Map<CheckedField, unknown>,
  postponed: Map<string, () => never>,
  { mutable, strictKeys }: Partial<Record<"mutable" | "strictKeys", unknown>>,
): Record<string, unknown> {
  const config = Object.fromEntries(
    [...values].map(([{ key }, value]) => [key, value]),
  );
  const secrets = [...values.keys()].filter(({ secret }) => secret);
  for (const [key, get] of postponed) {
    const set = (value: unknown) =>
      void Object.defineProperty(config, key, { value, writable: true });
    Object.defineProperty(config, key, mutable ? { get, set } : { get });
  }
  if (secrets.length + postponed.size > 0) {
    Object.defineProperty(config, INSPECT, {
      value: () => masked(config, secrets),
    });
  }
  if (!mutable) {
    Object.freeze(config);
    for (const [field, value] of values) {
      // Only what was made here: a validator's output or a default may be shared.
      if (field.list) Object.freeze(value);
      if (field.type !== "json") continue;
      const defaults = field.list
        ? field.default as unknown[] ?? []
        : [field.default];
      freezeAll(value, defaults);
    }
  }
  return strictKeys ? new Proxy(config, { get: getKnown }) : config;
}

function masked(
  config: Record<string, unknown>,
  secrets: CheckedField[],
): unknown {
  const shown = Object.fromEntries(
    Object.keys(config).map((
      key,
    ) => [key, Object.getOwnPropertyDescriptor(config, key)!.value]),
  );
  for (const { key } of secrets) {
    if (shown[key] !== undefined) shown[key] = "[secret]";
  }
  return shown;
}

function freezeAll(root: unknown, except: unknown[]): void {
  const pending = [root];
  for (const value of pending) {
    if (typeof value !== "object" || !value || except.includes(value)) continue;
    for (const child of Object.values(Object.freeze(value))) {
      pending.push(child);
    }
  }
}

function getKnown(
  config: Record<string, unknown>,
  key: string | symbol,
): unknown {
  if (typeof key === "symbol" || key in config) return Reflect.get(config, key);
  if (PROBES.includes(key) || MARKER.test(key)) return;
  const what = `${key} is not in the schema; add it there, or correct the name`;
  throw new DotenvError("unknown-key", what, { key });
}
