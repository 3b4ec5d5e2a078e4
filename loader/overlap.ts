// Exports of loads that overlap in time.
//
// A load reads the environment and may then wait, for a key file, a command or
// a validator, before it exports. If another load has meanwhile changed what it
// read, or exported the same files, it starts again. The environment then ends
// up as if the loads had run one after another.
//
// A command cannot be run again. So a new attempt reuses its output, and other
// loads wait with their export for as long as it runs. In two cases its output
// may still come from before another load: that load is synchronous, and cannot
// wait; or it finishes while an async validator of the first is pending.
//
// Out of attempts, a load exports what it has, unless that would undo a newer
// export of the same files. If two loads fetch one URL, the later request counts.

import { host } from "../host/runtime.ts";
import { step, type Task } from "../host/task.ts";
import type { Diagnostic } from "../syntax/diagnostics.ts";
import type { Env } from "../syntax/options.ts";
import { exportValues } from "./export.ts";
import { ExportHistory } from "./export_history.ts";
import type { LoadOptions } from "./options.ts";
import { type External, externalOf } from "./external.ts";
import { type Answers, Replay } from "./replay.ts";
import { WarningPrinter } from "./report.ts";
import type { Configuration, VariableWatchers } from "./stages.ts";

/** Runs the three stages of a load. */
export type Stages = (
  options: LoadOptions,
  settings: External & VariableWatchers,
) => Task<Configuration>;

/** Makes a load's result from its values. If it throws, nothing is exported. */
export type Finish<T> = (config: Configuration) => Task<T>;

/**
 * The number of attempts that a load has, besides one more for each load that runs
 * beside it. A validator that itself exports would otherwise start it again for ever.
 */
const ATTEMPTS = 4;

/** What the loads that are under way in one environment share. */
interface Overlap {
  history: ExportHistory;
  loads: number;
  answers: Answers;
  /** The end of the load that is running commands, if one is. */
  runningCommands?: Promise<void> | undefined;
}

const overlaps = new WeakMap<Env, Overlap>();

/** Runs a load, `finish` and the export, with no other export between them. */
export function* loadAndExport<T>(
  options: LoadOptions,
  stages: Stages,
  finish: Finish<T>,
): Task<T> {
  const env = options.env ?? host.env;
  const overlap = overlaps.get(env) ??
    { history: ExportHistory.of(env), loads: 0, answers: new Map() };
  overlaps.set(env, overlap);
  overlap.loads++;
  try {
    return yield* attemptUntilCurrent(options, stages, finish, overlap);
  } finally {
    if (--overlap.loads === 0) overlaps.delete(env);
  }
}

function* attemptUntilCurrent<T>(
  options: LoadOptions,
  stages: Stages,
  finish: Finish<T>,
  overlap: Overlap,
): Task<T> {
  const { history, answers } = overlap;
  const replay = new Replay(answers);
  let mostAttempts = ATTEMPTS;
  for (let count = 1;; count++) {
    const attempt = new Attempt(options, overlap);
    const began = history.now();
    const mayStartAgain = (): boolean => {
      mostAttempts = Math.max(mostAttempts, ATTEMPTS + overlap.loads - 1);
      return count < mostAttempts;
    };
    let outcome: { config: Configuration; result: T };
    try {
      const config = yield* attempt.run(
        stages,
        replay.wrap(externalOf(options)),
      );
      outcome = { config, result: yield* finish(config) };
      yield* attempt.waitForCommands();
    } catch (error) {
      // The other export may have brought what was missing.
      if (attempt.isOutOfDate() && mayStartAgain()) continue;
      attempt.reportWarnings();
      throw error;
    }
    // Even a newer export that changed nothing may have seen other files than we did.
    const isOvertaken = history.hasNewer(outcome.config.origin, began) &&
      (count === 1 || attempt.othersHaveWritten());
    if ((isOvertaken || attempt.isOutOfDate()) && mayStartAgain()) continue;
    attempt.reportWarnings();
    // An older reading of some files never replaces a newer one.
    if (!isOvertaken) exportValues(outcome.config, began);
    return outcome.result;
  }
}

/** One try at a load. It holds its warnings back, since another try may follow. */
class Attempt {
  readonly #options: LoadOptions;
  readonly #overlap: Overlap;
  /** The revision that the history had when the environment was first read. */
  #revision: number | undefined;
  /** For each variable that it has read, a test of whether that has changed. */
  readonly #reads: (() => boolean)[] = [];
  /** Lets other loads go on, if this one has made them wait. */
  #release: (() => void) | undefined;
  readonly #forListener: Diagnostic[] = [];
  readonly #printer = new WarningPrinter();

  constructor(options: LoadOptions, overlap: Overlap) {
    this.#options = options;
    this.#overlap = overlap;
  }

  *run(stages: Stages, external: External): Task<Configuration> {
    const onWarning = (warning: Diagnostic): void => {
      if (this.#options.onWarning) this.#forListener.push(warning);
      else this.#printer.add(warning);
    };
    try {
      return yield* stages({ ...this.#options, onWarning }, {
        ...external,
        beforeEnvironment: () => this.#start(),
        onVariable: (hasChanged) => this.#reads.push(hasChanged),
      });
    } finally {
      // Not after `finish`: a validator may itself wait for another load.
      this.#release?.();
    }
  }

  /** Waits until no load is running commands. A synchronous load cannot wait, and goes ahead. */
  *waitForCommands(): Task<void> {
    for (let running; (running = this.#overlap.runningCommands);) {
      const waited = yield* step(() => false, () => running.then(() => true));
      if (!waited) return;
    }
  }

  isOutOfDate(): boolean {
    return this.othersHaveWritten() &&
      this.#reads.some((hasChanged) => hasChanged());
  }

  othersHaveWritten(): boolean {
    return this.#revision !== undefined &&
      this.#revision !== this.#overlap.history.revision;
  }

  reportWarnings(): void {
    for (const warning of this.#forListener) this.#options.onWarning!(warning);
    this.#printer.print();
  }

  *#start(): Task<void> {
    if (this.#revision !== undefined) return;
    yield* this.waitForCommands();
    const overlap = this.#overlap;
    this.#revision = overlap.history.revision;
    if (!this.#options.commands || overlap.runningCommands) return;
    overlap.runningCommands = new Promise<void>((resolve) => {
      this.#release = () => {
        overlap.runningCommands = undefined;
        resolve();
      };
    });
  }
}
