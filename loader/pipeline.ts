// The one loader: options → files to read → layers → values → checks → export.
// A stage that no option asks for is not called, and so is never compiled.

import { Environment } from "../host/environment.ts";
import { cwd } from "../host/runtime.ts";
import type { Task } from "../host/task.ts";
import type { Diagnostic } from "../syntax/diagnostics.ts";
import { type Dialect, dialectOf } from "../syntax/dialect.ts";
import { demandFiles, findFiles, findPlain } from "./choose.ts";
import { prepareExport, writeValues } from "./export.ts";
import { type Fail, type FileLookup, Files, type Remote } from "./files.ts";
import { findUp } from "./find_up.ts";
import { assignmentsIn, layersOf } from "./layers.ts";
import type { LoadOptions } from "./options.ts";
import { planOf, suffixesOf } from "./plan.ts";
import { profileOptions } from "./profile.ts";
import { printFiles, printHidden, printWarnings } from "./report.ts";
import { keysOf } from "./result.ts";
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
  shell?: Shell;
  remote?: Remote;
}

/** All that a load found out. */
export interface Configuration {
  /** With those of the profile. */
  options: LoadOptions;
  dialect: Dialect;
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
  const warnings: Diagnostic[] = [];
  const onWarning = (warning: Diagnostic) => void warnings.push(warning);
  const profile = given.profile &&
    (yield* profileOptions(given.profile, given.dir));
  try {
    return yield* stages({ onWarning, ...profile, ...given }, hooks);
  } finally {
    if (warnings.length > 0) printWarnings(warnings);
  }
}

function* stages(
  options: LoadOptions,
  { onFault, shell, remote }: Hooks,
): Task<Configuration> {
  const { mode, cache, privateKey, safe = Boolean(options.example) } = options;
  const fail = onFault ?? raise;
  const dialect = dialectOf(options);
  const environment = new Environment(options);
  const files = new Files({
    cwd: cwd(),
    decoding: options,
    cache,
    remote,
    fail,
  });

  // Options → files to read
  let plan = planOf(options, mode ? suffixesOf(mode, environment) : [""]);
  if (options.findUp) plan = yield* findUp(plan, environment.home(), files);
  const defaults = yield* findPlain(
    plan.defaults,
    plan,
    files,
    plan.defaultsAsked,
  );
  const chosen = defaults.concat(yield* findFiles(plan, files));
  if (options.mustExist) yield* demandFiles(plan, files);

  // → layers
  const layers = yield* layersOf(chosen, files, dialect);
  const assignments = assignmentsIn(layers, dialect, environment.ignoresCase);
  const examples = safe || onFault
    ? yield* findPlain([plan.example], plan, files, safe)
    : [];
  if (safe) demandExample(examples, fail);
  if (options.debug) printFiles([...layers, ...examples]);

  // → values
  if (options.export) prepareExport(assignments, environment);
  const filesWin = options.override || dialect.filesWin;
  const how = { dialect, filesWin, privateKey, shell, fail };
  const values = yield* resolveValues(assignments, environment, how);
  if (options.debug) printHidden(values);

  // → checks
  const listed = examples.length > 0 ? exampleKeysIn(examples, dialect) : [];
  const demanded = listed.length > 0 || options.required
    ? checkKeys(values, listed, options, fail)
    : [];
  return {
    options,
    dialect,
    layers,
    defaults,
    examples,
    listed,
    values,
    demanded,
  };
}

/** → export. It stands apart, so that a schema can be checked first. */
export function exportValues(
  { options, values, demanded }: Configuration,
): void {
  if (!options.export) return;
  writeValues(keysOf(values, demanded), values, options.override);
}

function raise(error: Error): never {
  throw error;
}
