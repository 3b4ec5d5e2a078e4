import { catchSignals } from "../../host/child.ts";
import { allVariables } from "../../host/environment.ts";
import { endBy } from "../../host/exit.ts";
import type { OnRead } from "../../host/read.ts";
import { host } from "../../host/runtime.ts";
import { exportValues } from "../../loader/export.ts";
import type { Configuration, Survey } from "../../loader/stages.ts";
import { warnOfVariable } from "../../loader/report.ts";
import { resultOf } from "../../loader/result.ts";
import type { Diagnostic } from "../../syntax/diagnostics.ts";
import { readEnv } from "../../syntax/options.ts";
import {
  type Call,
  type Command,
  LOAD_FLAGS,
  SCHEMA_FLAG,
} from "../call/command.ts";
import { Loader, loadFor } from "../loading/loading.ts";
import { noticesOf, unusedKeys } from "../loading/notices.ts";
import { complainNow } from "../call/output.ts";
import { type Prepared, type Start, start } from "../run/program.ts";
import { withDefaultFlags } from "../call/variables.ts";

export const command: Command = {
  usage: "run [FLAGS] -- COMMAND [ARGUMENT ...]",
  summary: "Run a program with the variables, and no shell between",
  example: "dotenv run -f .env -f .env.local -- node server.js",
  operands: [1, Infinity],
  wraps: true,
  variables: "none",
  flags: {
    env: {
      short: "e",
      value: "KEY=VALUE",
      many: true,
      help: "a literal value, above all others; may be repeated",
    },
    "expand-args": { help: "replace ${NAME} in the arguments with its value" },
    watch: { help: "restart the program when a value changes" },
    redact: { help: "show [KEY] in place of each secret in the output" },
    schema: SCHEMA_FLAG,
    ...LOAD_FLAGS,
  },
  async run(typed) {
    const { flags } = typed;
    // Each flag's code is imported only if it is used, to keep `run` quick to start.
    const pinned = flags.env
      ? (await import("../run/pin.ts")).pin(
        flags.env as string[],
        typed.options,
      )
      : undefined;
    // After -e, since the program will see a DOTENV_CONFIG_* that is set by it.
    const call = withDefaultFlags(typed);
    const options = { ...call.options, export: true, cache: false };
    if (pinned && options.restrictEnvAccessTo) {
      options.restrictEnvAccessTo = [...options.restrictEnvAccessTo, ...pinned];
    }
    const loader = await Loader.of(call, {
      notices: noticesForProgram,
      pinned,
    });
    const prepare = (onRead?: OnRead) =>
      prepareProgram({ ...call, options }, loader, onRead);
    if (flags.watch) {
      return await (await import("../run/restart.ts")).runAndRestart(
        call,
        prepare,
      );
    }
    return await runOnce((await prepare()).start);
  },
};

/** Loads, checks and exports, so that the program can be started. */
async function prepareProgram(
  call: Call,
  loader: Loader,
  onRead?: OnRead,
): Promise<Prepared> {
  const { operands, flags } = call;
  const loaded = await loadFor(call, loader, { onRead });
  const { config } = loaded;
  let words = operands;
  if (flags["expand-args"]) {
    words = (await import("../run/expand.ts")).expandWords(
      words,
      config,
    );
  }
  const redacted = flags.redact
    ? await (await import("../run/relay.ts")).redacting(
      loaded,
      call,
      loader.stdin,
    )
    : { env: {} };
  exportValues(config);
  const values = resultOf(config.values, config.demanded);
  warnOfInherited(config, values);
  return { values, start: { name: operands[0]!, words, ...redacted } };
}

async function runOnce(how: Start): Promise<number> {
  catchSignals((signal, delivered) => {
    if (!delivered) program.kill(signal);
  });
  const program = start(how);
  const status = await program.status;
  endBy(program.child?.fatalSignal());
  return status;
}

function noticesForProgram(survey: Survey, call: Call): string[] {
  const notices = noticesOf(survey, call);
  return notices.length > 0 ? notices : unusedKeys(survey);
}

/** Warns of ciphertext that the program inherits, and that the load did not come upon. */
function warnOfInherited(
  { values: { referred }, options: { strict } }: Configuration,
  result: Record<string, string>,
): void {
  const onWarning = ({ message }: Diagnostic) => complainNow(message);
  for (const name of allVariables()) {
    const value = readEnv(host.env, name);
    if (value === result[name] || referred.has(name)) continue;
    warnOfVariable(name, value, { strict, onWarning });
  }
}
