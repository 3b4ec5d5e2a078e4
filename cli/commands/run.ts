import { catchSignals } from "../../host/child.ts";
import { endBy } from "../../host/exit.ts";
import type { OnRead } from "../../host/read.ts";
import { host } from "../../host/runtime.ts";
import { allVariables } from "../../host/terminal.ts";
import { exportValues, programValue } from "../../loader/export.ts";
import type { Configuration, Hooks } from "../../loader/pipeline.ts";
import { warnOfVariable } from "../../loader/report.ts";
import { MissingEnvVarsError } from "../../loader/safe.ts";
import { resultOf } from "../../loader/values.ts";
import type { Diagnostic } from "../../syntax/diagnostics.ts";
import { isPrivateKey } from "../../syntax/names.ts";
import { readEnv } from "../../syntax/options.ts";
import {
  type Call,
  type Command,
  LOAD_FLAGS,
  SCHEMA_FLAG,
} from "../command.ts";
import { hooksFor, loadFor } from "../loading.ts";
import { complain } from "../output.ts";
import { type Prepared, type Start, start } from "../run/program.ts";

export const command: Command = {
  usage: "run [FLAGS] -- COMMAND [ARGUMENT ...]",
  summary: "Run a program with the variables, and no shell between",
  example: "dotenv run -f .env -f .env.local -- node server.js",
  operands: [1, Infinity],
  wraps: true,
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
  async run(call) {
    const { flags } = call;
    const options = { ...call.options, export: true, cache: false };
    // Each flag's code is imported only if it is used, to keep `run` quick to start.
    const pinned = flags.env
      ? (await import("../run/pin.ts")).pin(flags.env as string[], options)
      : undefined;
    if (pinned && options.restrictEnvAccessTo) {
      options.restrictEnvAccessTo = [...options.restrictEnvAccessTo, ...pinned];
    }
    const hooks = { ...await hooksFor(options), pinned };
    const prepare = (onRead?: OnRead) =>
      prepareProgram({ ...call, options }, { ...hooks, onRead });
    if (flags.watch) {
      return await (await import("../run/restart.ts")).runAndRestart(prepare);
    }
    return await runOnce((await prepare()).start);
  },
};

/** Loads, checks and exports, so that the program can be started. */
async function prepareProgram(call: Call, hooks: Hooks): Promise<Prepared> {
  const { operands, flags } = call;
  const loaded = await loadFor(call, hooks);
  const { config } = loaded;
  checkDemandedKeys(config);
  let words = operands;
  if (flags["expand-args"]) {
    words = (await import("../run/expand.ts")).expandWords(
      words,
      config.values,
    );
  }
  const redacted = flags.redact
    ? await (await import("../run/relay.ts")).redacting(loaded)
    : { env: {} };
  await hintAtFile(config);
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

/** The load has checked its own result, but the program may get other values. */
function checkDemandedKeys(config: Configuration): void {
  const { listed, options: { required = [], allowEmptyValues } } = config;
  const keys = listed.filter(({ optional }) => !optional).map(({ key }) => key);
  const missing = [...new Set([...keys, ...required])].filter((key) => {
    // A private key in a file is for us, and is never exported.
    if (isPrivateKey(key)) return false;
    const value = programValue(config, key);
    return allowEmptyValues ? value === undefined : !value;
  });
  if (missing.length === 0) return;
  const message = `the program would get no value for ${missing.join(", ")}; ` +
    "unset any empty variable of that name, or use --override";
  throw new MissingEnvVarsError(message, missing);
}

/** dotenvx picks the file by the name of the key, and people expect the same. */
async function hintAtFile({ layers, defaults }: Configuration): Promise<void> {
  if (layers.some((file) => file.source && !defaults.includes(file))) return;
  for (const name of allVariables()) {
    const mode = /^DOTENV_PRIVATE_KEY_(\w+)$/.exec(name)?.[1]?.toLowerCase()
      .replaceAll("_", ".");
    if (!mode || layers.some(({ path }) => path.endsWith(`.env.${mode}`))) {
      continue;
    }
    await complain(
      `no file was found, but ${name} is set; to load .env.${mode}, add -f .env.${mode} or --mode ${mode}`,
    );
  }
}

/** Ciphertext that the program inherits, and that the load did not come upon. */
function warnOfInherited(
  { values: { referred }, options: { strict } }: Configuration,
  result: Record<string, string>,
): void {
  const onWarning = ({ message }: Diagnostic) => void complain(message);
  for (const name of allVariables()) {
    const value = readEnv(host.env, name);
    if (value === result[name] || referred.has(name)) continue;
    warnOfVariable(name, value, { strict, onWarning });
  }
}
