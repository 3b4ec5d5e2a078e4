// Exports of loads that overlap in time.
//
// A load reads the environment and may then wait, for a key file, a command or
// a validator, before it exports. If another load has exported meanwhile, its
// values are out of date, so it starts again. The environment then ends up as
// if the loads had run one after another.
//
// A command cannot be run again. So a new attempt reuses its output, and other
// loads wait with their export for as long as it runs.

import { host } from "../host/runtime.ts";
import { step, type Task } from "../host/task.ts";
import type { Diagnostic } from "../syntax/diagnostics.ts";
import type { Env } from "../syntax/options.ts";
import { exportValues } from "./export.ts";
import { ExportHistory } from "./export_history.ts";
import type { LoadOptions } from "./options.ts";
import { type Configuration, configure, type Hooks } from "./pipeline.ts";
import { Replay } from "./replay.ts";
import { WarningPrinter } from "./report.ts";

/** Makes a load's result from its values. If it throws, nothing is exported. */
export type Finish<T> = (config: Configuration) => Task<T>;

/** A validator that itself exports new values would otherwise start its load again for ever. */
const MOST_ATTEMPTS = 1000;

/** A load, `finish`, and the export, with no other export between them. */
export function* loadAndExport<T>(
  options: LoadOptions,
  hooks: Hooks,
  finish: Finish<T>,
): Task<T> {
  const replay = new Replay();
  for (let count = 1;; count++) {
    const attempt = new Attempt(options);
    const startsAgain = () => attempt.isOutOfDate() && count < MOST_ATTEMPTS;
    let outcome: { config: Configuration; result: T };
    try {
      const config = yield* attempt.configure(replay.wrap(hooks));
      outcome = { config, result: yield* finish(config) };
      yield* attempt.waitForCommands();
    } catch (error) {
      // The other export may have brought what was missing.
      if (startsAgain()) continue;
      attempt.reportWarnings(hooks.label);
      throw error;
    }
    if (startsAgain()) continue;
    attempt.reportWarnings(hooks.label);
    exportValues(outcome.config);
    return outcome.result;
  }
}

/** For each environment: the end of the load that is running commands, if one is. */
const runningCommands = new WeakMap<Env, Promise<void>>();

/** One try at a load. It holds its warnings back, since another try may follow. */
class Attempt {
  readonly #options: LoadOptions;
  readonly #env: Env;
  /** That of the history, when the environment was first read. */
  #revision: number | undefined;
  /** Lets other loads go on, if this one has made them wait. */
  #release: (() => void) | undefined;
  readonly #forListener: Diagnostic[] = [];
  readonly #printer = new WarningPrinter();

  constructor(options: LoadOptions) {
    this.#options = options;
    this.#env = options.env ?? host.env;
  }

  *configure(hooks: Hooks): Task<Configuration> {
    const onWarning = (warning: Diagnostic): void => {
      if (this.#options.onWarning) this.#forListener.push(warning);
      else this.#printer.add(warning);
    };
    try {
      return yield* configure({ ...this.#options, onWarning }, {
        ...hooks,
        beforeEnvironment: () => this.#start(),
      });
    } finally {
      // Not after `finish`: a validator may itself wait for another load.
      this.#release?.();
    }
  }

  /** A synchronous load cannot wait, and goes ahead. */
  *waitForCommands(): Task<void> {
    for (let running; (running = runningCommands.get(this.#env));) {
      const waited = yield* step(() => false, () => running.then(() => true));
      if (!waited) return;
    }
  }

  isOutOfDate(): boolean {
    return this.#revision !== undefined &&
      this.#revision !== ExportHistory.of(this.#env).revision;
  }

  reportWarnings(label: string | undefined): void {
    for (const warning of this.#forListener) this.#options.onWarning!(warning);
    this.#printer.print(label);
  }

  *#start(): Task<void> {
    if (this.#revision !== undefined) return;
    yield* this.waitForCommands();
    this.#revision = ExportHistory.of(this.#env).revision;
    if (!this.#options.commands || runningCommands.has(this.#env)) return;
    const ended = new Promise<void>((resolve) => {
      this.#release = () => {
        runningCommands.delete(this.#env);
        resolve();
      };
    });
    runningCommands.set(this.#env, ended);
  }
}
