// The one loader: options, files to read, layers, values, checks, export.
// A stage that no option asks for is not called, and so is never compiled.

import { Environment, type EnvironmentOptions } from "../host/environment.ts";
import type { OnRead, readFile } from "../host/read.ts";
import { cwd, host } from "../host/runtime.ts";
import type { Task } from "../host/task.ts";
import { Keyring } from "../sources/keyring.ts";
import type { Assignments } from "../syntax/assignments.ts";
import { type Diagnostic, raise } from "../syntax/diagnostics.ts";
import { type Dialect, dialectOf } from "../syntax/dialect.ts";
import { demandFiles, findFiles, findPlain, findUp } from "./choose.ts";
import { askToExport, checkWritable, type Exportable } from "./export.ts";
import { ExportHistory, type Origin } from "./export_history.ts";
import { type Fail, type FileLookup, Files, type Remote } from "./files.ts";
import { assignmentsIn, layersOf } from "./layers.ts";
import type { LoadOptions } from "./options.ts";
import {
  originOf,
  type Plan,
  planOf,
  suffixesOf,
  warnOfModeInFile,
} from "./plan.ts";
import { profileOptions } from "./profile.ts";
import {
  printFiles,
  printHidden,
  WarningPrinter,
  warnOfCiphertext,
} from "./report.ts";
import {
  checkExport,
  checkKeys,
  demandExample,
  type ExampleKey,
  exampleKeysIn,
} from "./safe.ts";
import {
  cureOfUnlisted,
  mayHoldCiphertext,
  resolveValues,
  type Shell,
  type Values,
} from "./values.ts";

/** What the caller of the pipeline, rather than its user, decides. */
export interface Hooks extends Watchers, Changes {}

/** These are only told. They change no value, though one may end the load by throwing. */
interface Watchers {
  /** Of each file that is looked for, and each folder that is listed. */
  onRead?: OnRead | undefined;
  /** Of each path that is only tested for, as `.git` is. */
  onLook?: ((path: string) => void) | undefined;
  /** Of each name in `path` that is missing, unless that is an error. */
  onMissing?: Fail | undefined;
  /** Of what was found, before any value is worked out. */
  onSurvey?: (survey: Survey) => void;
  /** Of each variable that is read, with a test of whether it has changed since. */
  onVariable?: (hasChanged: () => boolean, name: string) => void;
  /** Of a private key that did not fit, where another did. */
  onNotice?: (message: string) => void;
  /** Of the values, before they are checked. */
  onResolved?: (survey: Survey, values: Values) => void;
}

/** These change what a load reads, gives or says. */
interface Changes {
  // Which files are read, and how
  /** Gives a layer to go below the defaults. */
  lowest?: ((files: Files) => Task<FileLookup>) | undefined;
  /** Reads the example file if there is one, even without `safe`. */
  readsExample?: boolean;
  /** What the path `-` stands for. */
  stdin?: Uint8Array | undefined;
  /** An env file counts as missing, if this host forbids synchronous reads. */
  skipsBlocked?: boolean;
  /** Reads a file of private keys, in place of `readFile`. */
  readKeysFile?: typeof readFile;
  /** Without it, no URL is fetched. */
  remote?: Remote;

  // Which values the keys get
  /** Is waited for before each stage that starts to read variables. */
  beforeEnvironment?: () => Task<void>;
  /** No variable counts as a value. The mode, the home folder and private keys are still found. */
  ignoresVariables?: boolean;
  /** Variables that win over the files even with `override`. */
  pinned?: string[] | undefined;
  /** May give lines their values beforehand. Those are then not decrypted. */
  presetValues?: (survey: Survey) => void;
  /** Without it, no command is run. */
  shell?: Shell;
  /** May let variables overrule more of the values, before those are checked. */
  overruleValues?: (values: Values, options: LoadOptions) => void;

  // What becomes of faults and warnings
  /** Takes each fault, and the load goes on past it. */
  takeFault?: Fail;
  /** Variables that the caller will use, besides the keys of the result. They are warned of too. */
  alsoUses?: string[];
  /** A runtime that cannot decrypt advises the option `curve`. */
  advisesCurve?: boolean;
  /** Gives the keys that `debug` must not name. */
  unnamedKeys?: ((survey: Survey) => Set<string>) | undefined;
  /** What goes before each warning that is printed. */
  label?: string;
}

/** What a load has read, and where it has looked. */
export interface Survey
  extends Pick<Configuration, "options" | "layers" | "defaults"> {
  plan: Plan;
  files: Files;
  assignments: Assignments;
  environment: Environment;
  keyring: Keyring;
  origin: Origin;
}

/** All that a load found out. */
export interface Configuration extends Exportable {
  dialect: Dialect;
  /** The one file of private keys, if that is named. */
  keysFile: string | undefined;
  /** Every layer that was looked for, lowest first. */
  layers: FileLookup[];
  /** Those of the layers that are defaults. */
  defaults: FileLookup[];
  examples: FileLookup[];
  /** The keys that the examples name. */
  listed: ExampleKey[];
}

/** Checked options, with those of their profile below them. */
export function* withProfile(
  options: LoadOptions,
  onRead?: OnRead,
): Task<LoadOptions> {
  const { profile, dir } = options;
  if (!profile) return options;
  return { ...yield* profileOptions(profile, dir, onRead), ...options };
}

/** Every stage but the export. The options must have come from `withProfile`. */
export function* configure(
  options: LoadOptions,
  hooks: Hooks,
): Task<Configuration> {
  let printer: WarningPrinter | undefined;
  const onWarning = (warning: Diagnostic): void => {
    printer ??= new WarningPrinter();
    printer.add(warning);
  };
  try {
    return yield* stages({ onWarning, ...options }, hooks);
  } finally {
    printer?.print(hooks.label);
  }
}

function* stages(options: LoadOptions, hooks: Hooks): Task<Configuration> {
  const { mode, cache, privateKey, curve, safe = Boolean(options.example) } =
    options;
  const { onRead, onNotice, readKeysFile, stdin, pinned, shell, remote } =
    hooks;
  const fail = hooks.takeFault ?? raise;
  const dialect = dialectFor(options);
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
    onLook: hooks.onLook,
    fail,
    skipsBlocked: hooks.skipsBlocked,
  });
  const plan = mode || asked.findUp
    ? yield* refine(asked, options, files, hooks)
    : asked;
  const defaults = yield* findPlain(plan.defaults, plan, files, {
    ifPermitted: !options.defaults,
  });
  if (hooks.lowest) defaults.unshift(yield* hooks.lowest(files));
  const chosen = defaults.concat(yield* findFiles(plan, files));
  const onMissing = options.mustExist ? fail : hooks.onMissing;
  if (onMissing) yield* demandFiles(plan, files, onMissing);

  // Files to layers
  const layers = yield* layersOf(chosen, files, dialect);
  const examples = safe || hooks.readsExample
    ? yield* findPlain([plan.example], plan, files, { ifPermitted: !safe })
    : [];
  if (options.debug) printFiles([...layers, ...examples]);

  // Layers to values
  if (hooks.beforeEnvironment) yield* hooks.beforeEnvironment();
  const origin = originOf(asked, chosen);
  const real = environmentOf(options, origin, hooks);
  const environment = hooks.ignoresVariables
    ? new Environment({ restrictEnvAccessTo: [] })
    : real;
  const keyring = new Keyring(real, {
    privateKey,
    curve,
    keysFile: plan.keysFile,
    onRead,
    readKeysFile,
    onNotice,
    advisesCurve: hooks.advisesCurve,
  });
  const assignments = assignmentsIn(layers, dialect, environment.ignoresCase);
  if (mode === true) warnOfModeInFile(assignments, real);
  const read = { layers, defaults, assignments };
  const survey = {
    options,
    plan,
    files,
    environment,
    keyring,
    origin,
    ...read,
  };
  hooks.onSurvey?.(survey);
  hooks.presetValues?.(survey);
  if (safe) demandExample(examples, plan, fail);
  if (options.export && !environment.open) {
    askToExport(assignments, environment);
  }
  const filesWin = options.override || dialect.filesWin;
  const how = { dialect, filesWin, pinned, keyring, shell, fail };
  const values = yield* resolveValues(assignments, environment, how);
  hooks.overruleValues?.(values, options);
  hooks.onResolved?.(survey, values);
  if (options.debug) printHidden(values, hooks.unnamedKeys?.(survey));

  // Checks
  const listed = examples.length > 0 ? exampleKeysIn(examples, dialect) : [];
  const demanded = listed.length > 0 || options.required
    ? checkKeys(values, listed, options, fail)
    : [];
  if (options.export && demanded.length > 0) {
    checkExport({ options, origin, values, demanded }, listed, fail);
  }
  const others = demanded.concat(hooks.alsoUses ?? []);
  if (others.length > 0 || mayHoldCiphertext(values)) {
    warnOfCiphertext(values, others, options);
  }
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

/** Gives the dialect of a load. Its messages name `restrictEnvAccessTo`, where that is why a name is unset. */
function dialectFor(options: LoadOptions): Dialect {
  if (!options.restrictEnvAccessTo) return dialectOf(options);
  const environment = new Environment(options);
  const cureOfUnset = (name: string) =>
    environment.isListed(name) ? undefined : cureOfUnlisted();
  return { ...dialectOf(options), cureOfUnset };
}

/** A plan with the files of its mode, in the folders that `findUp` leads to. */
function* refine(
  plan: Plan,
  options: EnvironmentOptions,
  files: Files,
  hooks: Hooks,
): Task<Plan> {
  if (hooks.beforeEnvironment) yield* hooks.beforeEnvironment();
  const environment = environmentOf(options, originOf(plan, []), hooks);
  if (plan.mode) {
    plan = { ...plan, suffixes: suffixesOf(plan.mode, environment) };
  }
  return plan.findUp ? yield* findUp(plan, environment.home(), files) : plan;
}

/** The environment as it would be had these files not been exported before. */
function environmentOf(
  options: EnvironmentOptions,
  origin: Origin,
  { onVariable }: Hooks,
): Environment {
  const history = ExportHistory.of(options.env ?? host.env);
  return new Environment(options, (name) => {
    const value = history.readWithout(origin, name);
    onVariable?.(() => history.readWithout(origin, name) !== value, name);
    return value;
  });
}
