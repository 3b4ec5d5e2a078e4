// What each stage of pipeline.ts takes and gives. Options come from the user;
// settings come from the code that runs the stages.

import type { Environment } from "../host/environment.ts";
import type { Task } from "../host/task.ts";
import type { KeyOptions, Keyring } from "../sources/keyring.ts";
import type { Assignments } from "../syntax/assignments.ts";
import type { Dialect } from "../syntax/dialect.ts";
import type { Origin } from "./export_history.ts";
import type { Fail, FileLookup, Files, FileSettings } from "./files.ts";
import type { LoadOptions } from "./options.ts";
import type { Plan } from "./plan.ts";
import type { ExampleKey } from "./safe.ts";
import type { Resolving, Values } from "./values.ts";

/** The settings of `surveyFiles`. */
export interface SurveySettings extends FileSettings, VariableWatchers {
  /** Takes each fault of any stage, and the load goes on past it. By default it is thrown. */
  fail?: Fail;
  /** Is told of each name in `path` that is missing, unless that is an error. */
  onMissing?: Fail | undefined;
  /** Gives a layer to go below the defaults. */
  lowest?: ((files: Files) => Task<FileLookup>) | undefined;
  /** Has the example file read if there is one, even without `safe`. */
  readsExample?: boolean;
  /** Says how private keys are read and used. */
  keys?: Pick<KeyOptions, "decrypterOf" | "onKeyMiss" | "readKeysFile">;
}

/** Callbacks that follow a load's use of the environment. */
export interface VariableWatchers {
  /** Is waited for before each step that starts to read variables. */
  beforeEnvironment?: () => Task<void>;
  /** Is told of each variable that is read, with a test of whether it has changed since. */
  onVariable?: (hasChanged: () => boolean, name: string) => void;
}

/** What a load has read, and where it has looked. */
export interface Survey {
  options: LoadOptions;
  dialect: Dialect;
  plan: Plan;
  origin: Origin;
  files: Files;
  /** Lists every layer that was looked for, lowest first. */
  layers: FileLookup[];
  /** Lists the layers that are defaults. */
  defaults: FileLookup[];
  examples: FileLookup[];
  assignments: Assignments;
  environment: Environment;
  keyring: Keyring;
  fail: Fail;
}

/** The settings of `resolveValues`. */
export type ResolveSettings = Pick<Resolving, "pinned" | "shell">;

/** The settings of `checkValues`. */
export interface CheckSettings {
  /** Names the variables that the caller will use, besides the keys of the result. They are warned of too. */
  alsoUses?: string[] | undefined;
  /** Names the keys that `debug` must not print. */
  unnamed?: Set<string> | undefined;
}

/** All that a load found out. */
export interface Configuration extends Survey {
  values: Values;
  /** Lists the keys that the examples name. */
  listed: ExampleKey[];
  /** Lists the keys that `safe` or `required` names, and that are set. */
  demanded: string[];
}
