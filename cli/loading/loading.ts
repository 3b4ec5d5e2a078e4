// The load that `run`, `get` and `print` start with.

import { runAsync } from "../../host/task.ts";
import { readStdin } from "../../host/terminal.ts";
import {
  lostModeFile,
  otherLoader,
  TURN_IT_OFF,
} from "../../loader/notices.ts";
import { configureAll } from "../../loader/opt_in.ts";
import type { Configuration, Hooks, Survey } from "../../loader/pipeline.ts";
import { type Call, UsageError } from "../call/command.ts";
import { FalseKeys } from "../example/false_keys.ts";
import { adviceOnFileList, noticesOf } from "./notices.ts";
import { complain, notifierFor, notify } from "../call/output.ts";
import type { SchemaFile } from "./schema.ts";
import { showAsExported } from "./as_exported.ts";

export interface Loaded {
  config: Configuration;
  schemaFile: SchemaFile | undefined;
}

/** What every load on the command line has: our prefix, stdin for "-", and notices about files. */
export async function hooksFor(
  call: Call,
  notices: typeof noticesOf = noticesOf,
  pinned?: string[],
): Promise<Hooks> {
  const files = call.flags.file as string[] | undefined ?? [];
  // Not a notice: `dotenv run -q -f a,b` would start with no values, in silence.
  const advice = adviceOnFileList(files, call.options);
  if (advice) await complain(advice);
  /** The notice of another loader, once given: `run --watch` must not repeat it. */
  let ofOtherLoader: string | undefined;
  return {
    label: "dotenv: ",
    pinned,
    unnamedKeys: (survey) => new FalseKeys(survey).names,
    onNotice: notifierFor(call),
    ignoresVariables: call.flags["ignore-env"] === true,
    stdin: files.includes("-") ? await readStdin() : undefined,
    onMissing: call.options.path
      ? ({ message }) => notify(call, message)
      : undefined,
    overruleValues: (values, options) => showAsExported(call, values, options),
    onSurvey(survey) {
      refuseLostMode(call, survey);
      for (const message of notices(survey, call)) notify(call, message);
    },
    onResolved(survey, values) {
      if (ofOtherLoader) return;
      ofOtherLoader = otherLoader(survey, values, pinned);
      if (ofOtherLoader) notify(call, `${ofOtherLoader}; ${TURN_IT_OFF}`);
    },
  };
}

/** `DOTENV_CONFIG_PATH=.env.production dotenv run --mode test` must not test on production's values. */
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

/**
 * Every stage but the export, and then the check against any `--schema`. With
 * `export`, that check is of what a program will see.
 */
export async function loadFor(
  { flags, options }: Call,
  hooks: Hooks,
): Promise<Loaded> {
  // Imported only here, to keep a plain `run` quick to start.
  const schemas = flags.schema === undefined
    ? undefined
    : await import("./schema.ts");
  const schemaFile = await schemas?.readSchema(String(flags.schema), options);
  const config = await runAsync(
    configureAll(options, { ...hooks, lowest: schemaFile?.lowest }),
  );
  if (schemas && schemaFile) {
    const meet = options.export ? schemas.meetForProgram : schemas.meet;
    await runAsync(meet(schemaFile.schema, config));
  }
  return { config, schemaFile };
}
