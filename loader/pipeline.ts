// The one loader: options, files to read, layers, values, checks, export.
// A stage that no option asks for is not called, and so is never compiled.

import { Environment, type EnvironmentOptions } from "../host/environment.ts";
import type { OnRead } from "../host/read.ts";
import { cwd, host } from "../host/runtime.ts";
import type { Task } from "../host/task.ts";
import type { Diagnostic } from "../syntax/diagnostics.ts";
import { type Dialect, dialectOf } from "../syntax/dialect.ts";
import { demandFiles, findFiles, findPlain, findUp } from "./choose.ts";
import {
  askToExport,
  checkWritable,
  earlierExport,
  type Origin,
  writeValues,
} from "./export.ts";
import {
  type Fail,
  type FileLookup,
  Files,
  isFound,
  type Remote,
} from "./files.ts";
import { assignmentsIn, layersOf } from "./layers.ts";
import type { LoadOptions } from "./options.ts";
import { type Plan, planOf, suffixesOf, warnOfModeInFile } from "./plan.ts";
import { profileOptions } from "./profile.ts";
import {
  keepWarning,
  printFiles,
  printHidden,
  printWarnings,
  type Warnings,
  warnOfCiphertext,
} from "./report.ts";
import {
  checkKeys,
  demandExample,
  type ExampleKey,
  exampleKeysIn,
} from "./safe.ts";
import { resolveValues, type Shell, type Values } from "./values.ts";

/** What the caller of the pipeline, rather than its user, decides. */
export interface Hooks {
  /** For `check`: gets each fault, while the load goes on, and reads the example too. */
  onFault?: Fail;
  /** Is told of each file that is looked for, and each folder that is listed. */
  onRead?: OnRead | undefined;
  /** Gives a layer to go below the defaults. */
  lowest?: ((files: Files) => Task<FileLookup>) | undefined;
  /** Is told of each name in `path` that is missing, unless that is an error. */
  onMissing?: Fail | undefined;
  /** What goes before each warning that is printed. */
  label?: string;
  /** What the path `-` stands for. */
  stdin?: Uint8Array | undefined;
  /** Variables that win over the files even with `override`. */
  pinned?: string[] | undefined;
  /** Variables that the caller will use, besides the keys of the result. */
  alsoUses?: string[];
  shell?: Shell;
  remote?: Remote;
}

/** All that a load found out. */
export interface Configuration {
  /** With those of the profile. */
  options: LoadOptions;
  dialect: Dialect;
  origin: Origin;
  /** The one file of private keys, if that is named. */
  keysFile: string | undefined;
  /** Every layer that was looked for, lowest first. */
  layers: FileLookup[];
  /** Those of the layers that are defaults. */
  defaults: FileLookup[];
  examples: FileLookup[];
  listed: ExampleKey[];
  values: Values;
  /** The keys that `safe` or `required` names, and that are set. */
  demanded: string[];
}

/** Every stage but the export. The options must have been checked. */
export function* configure(
  given: LoadOptions,
  hooks: Hooks,
): Task<Configuration> {
  const warnings: Warnings = { first: [], count: 0 };
  const onWarning = (warning: Diagnostic) => keepWarning(warnings, warning);
  const profile = given.profile &&
    (yield* profileOptions(given.profile, given.dir, hooks.onRead));
  try {
    return yield* stages({ onWarning, ...profile, ...given }, hooks);
  } finally {
    if (warnings.count > 0) printWarnings(warnings, hooks.label);
  }
}

function* stages(options: LoadOptions, hooks: Hooks): Task<Configuration> {
  const { mode, cache, privateKey, safe = Boolean(options.example) } = options;
  const { onFault, onRead, stdin, pinned, shell, remote } = hooks;
  const fail = onFault ?? raise;
  const dialect = dialectOf(options);
  if (options.export && options.env) checkWritable(options.env);

  // Options to the files to read
  const asked = planOf(options, cwd());
  const files = new Files({
    cwd: asked.cwd,
    decoding: options,
    cache,
    remote,
    stdin,
    onRead,
    fail,
  });
  const plan = mode || asked.findUp
    ? yield* refine(asked, options, files)
    : asked;
  const defaults = yield* findPlain(
    plan.defaults,
    plan,
    files,
    !!options.defaults,
  );
  if (hooks.lowest) defaults.unshift(yield* hooks.lowest(files));
  const chosen = defaults.concat(yield* findFiles(plan, files));
  const onMissing = options.mustExist ? fail : hooks.onMissing;
  if (onMissing) yield* demandFiles(plan, files, onMissing);

  // Files to layers
  const origin = {
    plan: asked,
    found: chosen.filter(isFound).map((file) => file.path),
  };
  const environment = environmentOf(options, origin);
  const layers = yield* layersOf(chosen, files, dialect);
  const assignments = assignmentsIn(layers, dialect, environment.ignoresCase);
  const examples = safe || onFault
    ? yield* findPlain([plan.example], plan, files, safe)
    : [];
  if (mode === true) warnOfModeInFile(assignments, environment);
  if (safe) demandExample(examples, fail);
  if (options.debug) printFiles([...layers, ...examples]);

  // Layers to values
  if (options.export && !environment.open) {
    askToExport(assignments, environment);
  }
  const filesWin = options.override || dialect.filesWin;
  const keys = { privateKey, keysFile: plan.keysFile, onRead };
  const how = { dialect, filesWin, pinned, keys, shell, fail };
  const values = yield* resolveValues(assignments, environment, how);
  if (options.debug) printHidden(values);

  // Checks
  const listed = examples.length > 0 ? exampleKeysIn(examples, dialect) : [];
  const demanded = listed.length > 0 || options.required
    ? checkKeys(values, listed, options, fail)
    : [];
  warnOfCiphertext(values, demanded.concat(hooks.alsoUses ?? []), options);
  return {
    options,
    dialect,
    origin,
    keysFile: asked.keysFile,
    layers,
    defaults,
    examples,
    listed,
    values,
    demanded,
  };
}

/** The export stands apart, so that a schema can be checked before it. */
export function exportValues(config: Configuration): void {
  const { options, values, demanded, origin } = config;
  if (options.export) writeValues(values, demanded, origin, options.override);
}

/** A plan with the files of its mode, in the folders that `findUp` leads to. */
function* refine(
  plan: Plan,
  options: EnvironmentOptions,
  files: Files,
): Task<Plan> {
  const environment = environmentOf(options, { plan, found: [] });
  if (plan.mode) {
    plan = { ...plan, suffixes: suffixesOf(plan.mode, environment) };
  }
  return plan.findUp ? yield* findUp(plan, environment.home(), files) : plan;
}

/** The environment as it would be had these files not been exported before. */
function environmentOf(
  options: EnvironmentOptions,
  origin: Origin,
): Environment {
  const earlier = earlierExport(options.env ?? host.env, origin);
  return new Environment(options, earlier?.changes);
}

function raise(error: Error): never {
  throw error;
}
