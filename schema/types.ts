// Schemas as the compiler sees them. Nothing here exists at run time.

/**
 * The part of the Standard Schema interface that is used here. Zod, Valibot
 * and ArkType validators all have it.
 *
 * @example
 * ```ts
 * import { type StandardSchema, validate } from "@x/dotenv/schema";
 * import assert from "node:assert/strict";
 *
 * const length: StandardSchema<number> = {
 *   "~standard": { validate: (text) => ({ value: String(text).length }) },
 * };
 * assert.equal(validate({ A: length }, { A: "abc" }).A, 3);
 * ```
 */
export interface StandardSchema<Output = unknown> {
  /** What a validator offers to other libraries. */
  readonly "~standard": {
    readonly validate: (
      value: unknown,
    ) => Verdict<Output> | Promise<Verdict<Output>>;
    readonly types?: { readonly output: Output } | undefined;
  };
}

/**
 * What a Standard Schema answers.
 *
 * @internal
 */
export type Verdict<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly { readonly message: string }[] };

/**
 * What a variable must be. `String`, `Number`, `BigInt` and `Boolean` are
 * among the functions, but stand for strict readers of their own.
 *
 * @example
 * ```ts
 * import { type FieldType, validate } from "@x/dotenv/schema";
 * import assert from "node:assert/strict";
 *
 * const type = ((text) => text.toUpperCase()) satisfies FieldType;
 * assert.equal(validate({ A: type }, { A: "eu" }).A, "EU");
 * ```
 */
export type FieldType =
  | "integer"
  | "port"
  | "url"
  | "email"
  | "uuid"
  | "json"
  | "auto"
  | typeof URL
  | Uint8ArrayConstructor
  | { isBuffer(value: unknown): boolean }
  | RegExp
  | readonly (string | number)[]
  | StandardSchema
  | ((text: string) => unknown);

/**
 * The long form of a field.
 *
 * @example
 * ```ts
 * import { type Field, validate } from "@x/dotenv/schema";
 * import assert from "node:assert/strict";
 *
 * const ports = { name: "PORTS", type: Number, list: true } satisfies Field;
 * assert.deepEqual(validate({ ports }, { PORTS: "80, 443" }).ports, [80, 443]);
 * ```
 */
export interface Field {
  /** What the value, or each item of a list, must be. */
  type: FieldType;
  /**
   * The variable to read. By default it is the field's own key.
   *
   * @default {undefined}
   */
  name?: string | undefined;
  /**
   * If the variable is unset, the field is `undefined`, and that is no fault.
   *
   * @default {false}
   */
  optional?: boolean | undefined;
  /**
   * Makes the field required only if this holds, as in `(env) => env.MAIL ===
   * "smtp"`. `env` has the variables' texts, without the schema's defaults.
   * Without this, a field is required unless it is `optional` or has a
   * `default`.
   *
   * @default {undefined}
   */
  requiredWhen?:
    | ((env: Readonly<Record<string, string | undefined>>) => boolean)
    | undefined;
  /**
   * The field's value if the variable is unset or empty, in its final type.
   *
   * @default {undefined}
   */
  default?: unknown;
  /**
   * The value is a list, and `type` is that of each item.
   *
   * @default {false}
   */
  list?: boolean | undefined;
  /**
   * What a list is split at. Without it, both `,` and `;` split.
   *
   * @default {undefined}
   */
  separator?: string | undefined;
  /**
   * The least that a number may be.
   *
   * @default {-Infinity}
   */
  min?: number | undefined;
  /**
   * The most that a number may be.
   *
   * @default {Infinity}
   */
  max?: number | undefined;
  /**
   * The fewest characters in a text.
   *
   * @default {0}
   */
  minLength?: number | undefined;
  /**
   * The most characters in a text.
   *
   * @default {Infinity}
   */
  maxLength?: number | undefined;
  /**
   * What a text must start with.
   *
   * @default {""}
   */
  startsWith?: string | undefined;
  /**
   * What a text must end with.
   *
   * @default {""}
   */
  endsWith?: string | undefined;
  /**
   * A pattern that a text must match.
   *
   * @default {undefined}
   */
  matches?: RegExp | undefined;
  /**
   * The schemes that a URL may have, such as `"https"`. Without it, any will
   * do.
   *
   * @default {undefined}
   */
  protocols?: readonly string[] | undefined;
  /**
   * The value may instead be in the file that the variable `NAME_FILE` names.
   *
   * @default {false}
   */
  file?: boolean | undefined;
  /**
   * `console.log(config)` shows `[secret]` for it, and `template` leaves out
   * its default. `JSON.stringify(config)` and copies still show the value.
   *
   * @default {false}
   */
  secret?: boolean | undefined;
  /**
   * A comment for `template`.
   *
   * @default {""}
   */
  description?: string | undefined;
  /**
   * A heading for `template`.
   *
   * @default {""}
   */
  group?: string | undefined;
}

/**
 * The fields of a configuration.
 *
 * @example
 * ```ts
 * import { type Schema, validate } from "@x/dotenv/schema";
 * import assert from "node:assert/strict";
 *
 * const schema = { PORT: "port" } satisfies Schema;
 * assert.equal(validate(schema, { PORT: "80" }).PORT, 80);
 * ```
 */
export type Schema = { readonly [key: string]: FieldType | Field };

/**
 * The type of the configuration that a schema gives.
 *
 * @example
 * ```ts
 * import { defineSchema, type Infer, validate } from "@x/dotenv/schema";
 * import assert from "node:assert/strict";
 *
 * const schema = defineSchema({ STAGE: ["dev", "prod"] });
 * const config: Infer<typeof schema> = { STAGE: "dev" };
 * assert.deepEqual(validate(schema, { STAGE: "dev" }), config);
 * ```
 */
export type Infer<S> =
  // The intersection makes editors show the object, not this alias.
  & {
    -readonly [K in keyof S]: S[K] extends FieldType ? Item<S[K]>
      : Given<S[K]> | Absent<S[K]>;
  }
  & NonNullable<unknown>;

/**
 * What one text becomes.
 *
 * @internal
 */
export type Item<T> = T extends
  { "~standard": { types?: { output: infer O } | undefined } }
  ? (unknown extends O ? T extends StandardSchema<infer V> ? V : O : O)
  : T extends StandardSchema<infer V> ? V
  : T extends RegExp | "url" | "email" | "uuid" ? string
  : T extends "integer" | "port" ? number
  : T extends "auto" ? string | number | boolean
  : T extends readonly (infer Choice)[] ? Choice
  : T extends typeof URL ? URL
  : T extends { isBuffer(value: unknown): value is infer B } ? B
  : T extends Uint8ArrayConstructor ? Uint8Array
  : T extends (text: string) => infer R ? Awaited<R>
  : unknown;

/**
 * What a long field is when its variable is set.
 *
 * @internal
 */
export type Given<F> = F extends { type: infer T }
  ? F extends { list: infer L } ? L extends true ? Item<T>[] : Item<T> : Item<T>
  : unknown;

/**
 * `undefined` for a field that may be left unset, and has no default.
 *
 * @internal
 */
export type Absent<F> = F extends { default: NonNullable<unknown> | null }
  ? never
  : F extends { requiredWhen: NonNullable<unknown> } ? undefined
  : F extends { optional: infer O } ? true extends O ? undefined : never
  : never;

/**
 * What makes a wrong default, or a misspelled setting, a compile error.
 *
 * @internal
 */
export type Checked<S> = {
  [K in keyof S]: S[K] extends FieldType ? unknown
    : S[K] extends { type: unknown } ?
        & Omit<Field, "default">
        & { default?: Default<Given<S[K]>> | undefined }
        & { [Extra in Exclude<keyof S[K], keyof Field>]: never }
    : unknown;
};

/**
 * What may be the default of a value of this type.
 *
 * @internal
 */
export type Default<T> = T extends URL ? URL | string
  : T extends Uint8Array | ((...args: never) => unknown) ? T
  : T extends object ? { readonly [K in keyof T]: Default<T[K]> }
  : T;
