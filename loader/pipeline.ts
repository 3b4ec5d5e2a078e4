// The one loader: choose files, read, merge, expand, check, export.

import { type Host, host as thisHost } from "../host/runtime.ts";
import { asyncStep, type Task } from "../host/task.ts";
import type { runCommand } from "../secrets/commands.ts";
import type * as remote from "../secrets/remote.ts";
import type { Diagnostic } from "../syntax/diagnostics.ts";
import { Chooser } from "./choose.ts";
import { Configuration } from "./configuration.ts";
import { Merger } from "./merge.ts";
import { type LoadOptions, settle } from "./options.ts";
import { profileOptions } from "./presets.ts";
import { type Fail, Reader } from "./reader.ts";
import { checkKeys } from "./safe.ts";

const MAX_PRINTED = 10;

/** What the caller of the pipeline, rather than its user, decides. */
export interface Setup {
  host?: Host;
  /** For `check`: gets each fault, while the load goes on, and reads the example too. */
  onFault?: Fail;
  runCommand?: typeof runCommand;
  remote?: Pick<typeof remote, "fetchBytes" | "layerOf">;
}

/** Every stage. */
export function* loadTask(
  options: LoadOptions,
  setup: Setup = {},
): Task<Record<string, string>> {
  return (yield* gather(options, setup)).finish();
}

/** Every stage but the export, which `finish()` does. */
export function* gather(given: LoadOptions, setup: Setup): Task<Configuration> {
  const { host = thisHost } = setup;
  const inCode = settle(given);
  // Fails at once under the sync driver, whether or not a URL comes up.
  if (inCode.remote) yield* asyncStep(() => Promise.resolve());
  const inProfile = yield* profileOptions(host, inCode);
  let warnings = 0;
  const onWarning = ({ message }: Diagnostic): void => {
    if (++warnings <= MAX_PRINTED) console.warn(message);
  };
  try {
    return yield* stages({ onWarning, ...inProfile, ...inCode }, host, setup);
  } finally {
    const more = warnings - MAX_PRINTED;
    if (more > 0) {
      console.warn(`dotenv: and ${more} more; "onWarning" gets them all`);
    }
  }
}

function* stages(
  options: LoadOptions,
  host: Host,
  setup: Setup,
): Task<Configuration> {
  const { onFault: fail = raise } = setup;
  const reader = new Reader(host, options, fail, setup.remote);
  const config = new Configuration(options, host, setup.runCommand);
  const chooser = new Chooser(options, reader, config.environment);
  const merger = new Merger(reader, config.resolver, config.dialect);

  const { layers, defaults } = yield* chooser.layers();
  for (const file of layers) yield* merger.add(file);
  const safe = options.safe ?? Boolean(options.example);
  if (safe || setup.onFault) config.examples = yield* chooser.examples(safe);
  config.defaults = defaults;
  config.files = [...merger.files];
  if (options.debug) debug(config);

  yield* config.expand(fail);
  checkKeys(config, fail);
  return config;
}

function raise(error: Error): never {
  throw error;
}

/** On stderr, like everything else that a load says. */
function debug(config: Configuration): void {
  for (const { path, source } of config.tried()) {
    console.error(`dotenv: ${path}: ${source ? "read" : "not found"}`);
  }
  for (const { key } of config.resolver.winners()) {
    const places = config.sourcesOf(key).map((source) =>
      source === "environment"
        ? "the environment"
        : `${source.path}:${source.line}`
    );
    if (places.length > 1) {
      console.error(`dotenv: ${key}: ${places.join(" hides ")}`);
    }
  }
}
