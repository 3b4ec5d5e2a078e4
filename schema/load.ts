import { mayRead } from "../host/runtime.ts";
import { runAsync, runSync, type Task } from "../host/task.ts";
import { ExportHistory } from "../loader/export_history.ts";
import { loadWith, withOwnVariables } from "../loader/call.ts";
import type { LoadOptions } from "../loader/options.ts";
import type { Configuration } from "../loader/stages.ts";
import { choosesFiles } from "../loader/plan.ts";
import { checkedOptions, checkLoadOptions } from "../loader/rules.ts";
import { demandValue } from "../loader/result.ts";
import { hiddenByEmpty, sourcesOf, type Values } from "../loader/values.ts";
import { fieldsOf } from "./fields.ts";
import type { Checked, Infer, Schema } from "./types.ts";
import {
  type Input,
  VALIDATE_RULES,
  type ValidateOptions,
  validateTask,
} from "./validate.ts";

/**
 * Options of `loadConfig`: those of `load`, and those of `validate`.
 *
 * @example
 * ```ts
 * import { type ConfigOptions, loadConfig } from "@x/dotenv/schema";
 * import assert from "node:assert/strict";
 *
 * const options: ConfigOptions = { env: { A: "1" }, mutable: true };
 * assert.ok(!Object.isFrozen(await loadConfig({ A: Number }, options)));
 * ```
 */
export interface ConfigOptions extends LoadOptions, ValidateOptions {}

/**
 * The options of `loadConfig`, with an `env` whose values need not be text, as
 * a Worker's.
 *
 * @internal
 */
export type WithAnyEnv = Omit<ConfigOptions, "env"> & { env: object };

/**
 * Loads the files as `load` does, and checks and converts the schema's
 * variables. Those that no file sets come from the environment.
 *
 * On Deno it needs `--allow-env` for those variables. Unless an option names a
 * file, `.env` is read only if `--allow-read` is granted already.
 *
 * @example
 * ```ts
 * import { loadConfig } from "@x/dotenv/schema";
 * import assert from "node:assert/strict";
 *
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "DB_URL=postgres://db/shop");
 *
 * const config = await loadConfig(
 *   { database: { name: "DB_URL", type: URL, secret: true } },
 *   { path },
 * );
 * assert.equal(config.database.pathname, "/shop");
 * await Deno.remove(path);
 * ```
 *
 * @param schema The fields.
 * @param options The options of `load` and of `validate`.
 * @returns The value of each field.
 * @throws {InvalidEnvError} With every variable that is missing or wrong.
 * Nothing is exported then.
 * @throws {TypeError} For a malformed schema or option.
 */
export function loadConfig<const S extends Schema & Checked<S>>(
  schema: S,
  options: ConfigOptions | WithAnyEnv = {},
): Promise<Infer<S>> {
  return runAsync(configTask(schema, options as ConfigOptions)) as Promise<
    Infer<S>
  >;
}

/**
 * Does what {@linkcode loadConfig} does, synchronously. An async validator is
 * a `TypeError`.
 *
 * @example
 * ```ts
 * import { loadConfigSync } from "@x/dotenv/schema";
 * import assert from "node:assert/strict";
 *
 * const config = loadConfigSync({ PORT: "port" }, { env: { PORT: "80" } });
 * assert.equal(config.PORT, 80);
 * ```
 *
 * @param schema The fields.
 * @param options The options of `load` and of `validate`.
 * @returns The value of each field.
 */
export function loadConfigSync<const S extends Schema & Checked<S>>(
  schema: S,
  options: ConfigOptions | WithAnyEnv = {},
): Infer<S> {
  return runSync(configTask(schema, options as ConfigOptions)) as Infer<S>;
}

function* configTask(schema: unknown, given: ConfigOptions): Task<unknown> {
  const fields = fieldsOf(schema);
  checkLoadOptions("load", given, VALIDATE_RULES);
  const { mutable, partial, strictKeys, ...options } = given;
  // A deployment with no file should need no permission to look for one.
  const unread = namesNoFile(options) && !mayRead(".env") &&
    (!options.configFromEnv ||
      namesNoFile((yield* withOwnVariables(checkedOptions(options))).options));
  const alsoUses = fields.flatMap(({ name, file }) =>
    file ? [name, `${name}_FILE`] : name
  );
  const hint = unread
    ? "A .env file is read only with --allow-read."
    : undefined;
  return yield* loadWith(
    unread ? { ...options, path: null } : options,
    { alsoUses },
    (config) => {
      const { allowEmptyValues } = config.options;
      const get = (name: string) => variableOf(config, name);
      return validateTask(
        fields,
        { ...inputOf(config.values), get, hint },
        { allowEmptyValues, mutable, partial, strictKeys },
      );
    },
  );
}

function namesNoFile(options: LoadOptions): boolean {
  return !choosesFiles(options) && options.envPath === undefined &&
    options.mustExist !== true;
}

/**
 * Returns a variable's value after a load, which need not be text. The loader
 * sees only text, so a value of another type in `env` is given its rank here.
 */
function variableOf(config: Configuration, name: string): unknown {
  const { values, dialect, origin, options: { env, override } } = config;
  const fileWins = (override || dialect.filesWin) &&
    values.assignments.find(name) !== undefined;
  const given = env && !fileWins && !values.environment.isHidden(name) &&
      values.environment.isListed(name)
    ? ExportHistory.of(env).readWithout(origin, name)
    : undefined;
  return given === undefined || typeof given === "string"
    ? demandValue(values, name)
    : given;
}

/** Returns the values of a load, for a schema. */
export function inputOf(values: Values): Input {
  return {
    get: (name) => demandValue(values, name),
    whyEmpty: (name) => hiddenByEmpty(values, name),
    cureOfUnset: values.cureOfUnset,
    placeOf(name) {
      const [source] = sourcesOf(values, name);
      return source === "environment" ? undefined : source;
    },
  };
}
