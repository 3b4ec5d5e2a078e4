// The stages of a load as a command runs them, with its flags and its notices.

import type { OnRead } from "../../host/read.ts";
import { Environment } from "../../host/environment.ts";
import { runAsync, type Task } from "../../host/task.ts";
import { readStdin } from "../../host/terminal.ts";
import { prepare } from "../../loader/call.ts";
import { unlessFailing } from "../../loader/notices.ts";
import type { LoadOptions } from "../../loader/options.ts";
import { otherLoader, TURN_IT_OFF } from "../../loader/other_loader.ts";
import { externalOf } from "../../loader/external.ts";
import {
  checkValues,
  resolveValues,
  surveyFiles,
} from "../../loader/pipeline.ts";
import { printingWarnings } from "../../loader/report.ts";
import type {
  Configuration,
  Survey,
  SurveySettings,
} from "../../loader/stages.ts";
import { lostModeFile } from "../../loader/unread.ts";
import type { Shell, Values } from "../../loader/values.ts";
import { type Call, UsageError } from "../call/command.ts";
import { complain, notifierFor, notify } from "../call/output.ts";
import { unnamedKeysOf } from "../example/false_keys.ts";
import { showAsExported } from "./as_exported.ts";
import { adviceOnFileList, noticesOf } from "./notices.ts";
import type { SchemaFile } from "./schema.ts";

/** What goes before each warning that a command prints. */
export const LABEL = "dotenv: ";

interface LoaderSettings {
  /** Lists the notices to give once the files are surveyed. */
  notices?: typeof noticesOf;
  /** Names the variables of `-e`, which win even with `override`. */
  pinned?: string[] | undefined;
}

/** Runs the stages for one command. Under `run --watch`, it does so many times. */
export class Loader {
  /** Holds what the path `-` stands for. */
  readonly stdin: Uint8Array | undefined;
  readonly #call: Call;
  readonly #settings: LoaderSettings;
  readonly #notifyOnce: (message: string) => void;
  #hasToldOfOtherLoader = false;

  private constructor(
    call: Call,
    settings: LoaderSettings,
    stdin: Uint8Array | undefined,
  ) {
    this.stdin = stdin;
    this.#call = call;
    this.#settings = settings;
    this.#notifyOnce = notifierFor(call);
  }

  /** Makes a command's loader, and reads stdin if `--file` names it. */
  static async of(call: Call, settings: LoaderSettings = {}): Promise<Loader> {
    const files = call.flags.file as string[] | undefined ?? [];
    // Not a notice: `dotenv run -q -f a,b` would start with no values, in silence.
    const advice = adviceOnFileList(files, call.options);
    if (advice) await complain(advice);
    const stdin = files.includes("-") ? await readStdin() : undefined;
    return new Loader(call, settings, stdin);
  }

  /** Surveys the files, and prints the notices about those that were not read. The options must have come from `prepare`. */
  *survey(options: LoadOptions, settings: SurveySettings = {}): Task<Survey> {
    const call = this.#call;
    const survey = yield* surveyFiles(options, {
      stdin: this.stdin,
      remote: externalOf(options).remote,
      keys: { onKeyMiss: this.#notifyOnce },
      onMissing: call.options.path
        ? ({ message }) => notify(call, message)
        : undefined,
      ...settings,
    });
    // The mode is chosen by now, and the keyring keeps the real environment.
    if (call.flags["ignore-env"]) {
      survey.environment = new Environment({ restrictEnvAccessTo: [] });
    }
    refuseLostMode(call, survey);
    const { notices = noticesOf } = this.#settings;
    for (const message of notices(survey, call)) notify(call, message);
    return survey;
  }

  /** Resolves the values, and tells once if another loader's have won. */
  *resolve(
    survey: Survey,
    shell: Shell | undefined = externalOf(survey.options).shell,
  ): Task<Values> {
    const { pinned } = this.#settings;
    const values = yield* resolveValues(survey, { pinned, shell });
    showAsExported(this.#call, values, survey.options);
    const what = !this.#hasToldOfOtherLoader &&
      unlessFailing(() => otherLoader(survey, values, pinned));
    if (what) {
      this.#hasToldOfOtherLoader = true;
      notify(this.#call, `${what}; ${TURN_IT_OFF}`);
    }
    return values;
  }

  /** Checks the values. Under `--debug`, it names no line that may be the rest of a secret. */
  check(survey: Survey, values: Values, alsoUses?: string[]): Configuration {
    const unnamed = unnamedKeysOf(survey);
    return checkValues(survey, values, { alsoUses, unnamed });
  }
}

/** Throws if a path from a variable would keep `--mode` from its file. `--mode test` must not test on production's values. */
function refuseLostMode(
  { flags, variables }: Call,
  survey: Survey,
): void {
  const lost = variables.path && flags.mode && lostModeFile(survey);
  if (!lost) return;
  throw new UsageError(
    `--mode would not read ${lost}, since ${variables.path} names another file; ` +
      "unset that variable, or add -f .env, or leave out --mode",
  );
}

export interface Loaded {
  config: Configuration;
  schemaFile: SchemaFile | undefined;
}

/**
 * Loads for `run`, `get` and `print`, and checks the result against any `--schema`.
 * With `export`, that check is of what a program will see.
 */
export async function loadFor(
  { flags, options }: Call,
  loader: Loader,
  { onRead, alsoUses }: { onRead?: OnRead | undefined; alsoUses?: string[] } =
    {},
): Promise<Loaded> {
  // Imported only here, to keep a plain `run` quick to start.
  const schemas = flags.schema === undefined
    ? undefined
    : await import("./schema.ts");
  const schemaFile = await schemas?.readSchema(String(flags.schema), options);
  function* stages(options: LoadOptions): Task<Configuration> {
    const lowest = schemaFile?.lowest;
    const survey = yield* loader.survey(options, { onRead, lowest });
    const values = yield* loader.resolve(survey);
    return loader.check(survey, values, alsoUses);
  }
  const prepared = await runAsync(prepare(options, onRead));
  const config = await runAsync(
    printingWarnings(prepared.options, stages, LABEL),
  );
  if (schemas && schemaFile) {
    const meet = options.export ? schemas.meetForProgram : schemas.meet;
    await runAsync(meet(schemaFile.schema, config));
  }
  return { config, schemaFile };
}
