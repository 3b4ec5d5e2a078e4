// The one loader, as three stages: survey the files, resolve the values, check
// them. Its callers run them in turn, and may act in between. A step that no
// option asks for is not called, and so is never compiled.

import { Environment, type EnvironmentOptions } from "../host/environment.ts";
import { cwd, host } from "../host/runtime.ts";
import type { Task } from "../host/task.ts";
import { Keyring } from "../sources/keyring.ts";
import { raise } from "../syntax/diagnostics.ts";
import { type Dialect, dialectOf } from "../syntax/dialect.ts";
import { demandFiles, findFiles, findPlain, findUp } from "./choose.ts";
import { askToExport } from "./export.ts";
import { ExportHistory, type Origin } from "./export_history.ts";
import { Files } from "./files.ts";
import { assignmentsIn, layersOf } from "./layers.ts";
import type { LoadOptions } from "./options.ts";
import {
  originOf,
  type Plan,
  planOf,
  suffixesOf,
  warnOfModeInFile,
} from "./plan.ts";
import { printFiles, printHidden, warnOfCiphertext } from "./report.ts";
import {
  checkExport,
  checkKeys,
  demandExample,
  exampleKeysIn,
} from "./safe.ts";
import type {
  CheckSettings,
  Configuration,
  ResolveSettings,
  Survey,
  SurveySettings,
} from "./stages.ts";
import {
  cureOfUnlisted,
  mayContainCiphertext,
  resolveAssignments,
  type Values,
} from "./values.ts";

/** Finds and scans the files. The options must have come from `withProfile`. */
export function* surveyFiles(
  options: LoadOptions,
  settings: SurveySettings,
): Task<Survey> {
  const { mode, cache, privateKey } = options;
  const { onRead, fail = raise } = settings;
  const dialect = dialectFor(options);

  // Options to the files to read
  const asked = planOf(options, cwd());
  const files = new Files({
    ...settings,
    cwd: asked.cwd,
    decoding: options,
    cache,
    fail,
  });
  const plan = mode || asked.findUp
    ? yield* refine(asked, options, files, settings)
    : asked;
  const defaults = yield* findPlain(plan.defaults, plan, files, {
    ifPermitted: !options.defaults,
  });
  if (settings.lowest) defaults.unshift(yield* settings.lowest(files));
  const chosen = defaults.concat(yield* findFiles(plan, files));
  const onMissing = options.mustExist ? fail : settings.onMissing;
  if (onMissing) yield* demandFiles(plan, files, onMissing);

  // Files to layers
  const layers = yield* layersOf(chosen, files, dialect);
  const examples = plan.safe || settings.readsExample
    ? yield* findPlain([plan.example], plan, files, { ifPermitted: !plan.safe })
    : [];
  if (options.debug) printFiles([...layers, ...examples]);

  // Layers to assignments, and what they will be resolved against
  if (settings.beforeEnvironment) yield* settings.beforeEnvironment();
  const origin = originOf(asked, chosen);
  const environment = environmentOf(options, origin, settings);
  const keyring = new Keyring(environment, {
    ...settings.keys,
    privateKey,
    keysFile: plan.keysFile,
    onRead,
  });
  const assignments = assignmentsIn(layers, dialect, environment.ignoresCase);
  if (mode === true) warnOfModeInFile(assignments, environment);
  return {
    options,
    dialect,
    plan,
    origin,
    files,
    layers,
    defaults,
    examples,
    assignments,
    environment,
    keyring,
    fail,
  };
}

/** Works out the value of each key, between the files and the environment. */
export function resolveValues(
  survey: Survey,
  { pinned, shell }: ResolveSettings = {},
): Task<Values> {
  const { options, dialect, plan, assignments, environment, keyring, fail } =
    survey;
  // Not a later check: a load that is sure to fail should run no command.
  if (plan.safe) demandExample(survey.examples, plan, fail);
  if (options.export && !environment.open) {
    askToExport(assignments, environment);
  }
  const filesWin = options.override || dialect.filesWin;
  const how = { dialect, filesWin, pinned, keyring, shell, fail };
  return resolveAssignments(assignments, environment, how);
}

/** Checks that the keys which are demanded are set, and warns of ciphertext. */
export function checkValues(
  survey: Survey,
  values: Values,
  { alsoUses = [], unnamed }: CheckSettings = {},
): Configuration {
  const { options, dialect, examples, fail } = survey;
  if (options.debug) printHidden(values, unnamed);
  const listed = examples.length > 0 ? exampleKeysIn(examples, dialect) : [];
  const demanded = listed.length > 0 || options.required
    ? checkKeys(values, listed, options, fail)
    : [];
  const config = { ...survey, values, listed, demanded };
  if (options.export && demanded.length > 0) checkExport(config, listed, fail);
  const others = demanded.concat(alsoUses);
  if (others.length > 0 || mayContainCiphertext(values)) {
    warnOfCiphertext(values, others, options);
  }
  return config;
}

/** Gives the dialect of a load. Its messages name `restrictEnvAccessTo`, where that is why a name is unset. */
function dialectFor(options: LoadOptions): Dialect {
  if (!options.restrictEnvAccessTo) return dialectOf(options);
  const environment = new Environment(options);
  const cureOfUnset = (name: string) =>
    environment.isListed(name) ? undefined : cureOfUnlisted();
  return { ...dialectOf(options), cureOfUnset };
}

/** Gives a plan with the files of its mode, in the folders that `findUp` leads to. */
function* refine(
  plan: Plan,
  options: EnvironmentOptions,
  files: Files,
  settings: SurveySettings,
): Task<Plan> {
  if (settings.beforeEnvironment) yield* settings.beforeEnvironment();
  const environment = environmentOf(options, originOf(plan, []), settings);
  if (plan.mode) {
    plan = { ...plan, suffixes: suffixesOf(plan.mode, environment) };
  }
  return plan.findUp ? yield* findUp(plan, environment.home(), files) : plan;
}

/** Gives the environment as it would be had these files not been exported before. */
export function environmentOf(
  options: EnvironmentOptions,
  origin: Origin,
  { onVariable }: SurveySettings = {},
): Environment {
  const history = ExportHistory.of(options.env ?? host.env);
  return new Environment(options, (name) => {
    const value = history.readWithout(origin, name);
    onVariable?.(() => history.readWithout(origin, name) !== value, name);
    return value;
  });
}
