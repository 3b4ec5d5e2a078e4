// A program's output, passed on without its secrets.

import { Environment } from "../../host/environment.ts";
import type { Child } from "../../host/spawn.ts";
import { runAsync, type Task } from "../../host/task.ts";
import { isTerminal, write } from "../../host/terminal.ts";
import { secretsOf } from "../leaks/local.ts";
import { Redactor } from "../leaks/redactor.ts";
import type { Secret } from "../leaks/rule.ts";
import { programValue } from "../../loader/export.ts";
import type { Configuration } from "../../loader/stages.ts";
import { type Call, optionsOf } from "../call/command.ts";
import type { Loaded } from "../loading/loading.ts";
import { loadQuietly } from "../loading/quiet.ts";
import { complain } from "../call/output.ts";
import type { Start } from "./program.ts";

/**
 * The limits on reading a pipe once the program has ended, in milliseconds and
 * in bytes. What a program leaves in the background may hold its pipes for
 * ever.
 */
const LAST_WAIT = 300;
const LAST_BYTES = 4 * 1024 * 1024;

/** Finds a load's secrets, and returns how to start a program so that its output holds none. */
export async function redacting(
  { config, schemaFile }: Loaded,
  call: Call,
  stdin: Uint8Array | undefined,
): Promise<Pick<Start, "env" | "relay">> {
  const warned = new Set<string>();
  const secretsIn = (load: Configuration) =>
    runAsync(secretsOf(load, schemaFile, "output", { warned }));
  const secrets = await secretsIn(config);
  if (Object.keys(call.variables).length > 0) {
    const other = await runAsync(withoutVariables(call, stdin));
    secrets.push(...await secretsIn(other));
  }
  const environment = new Environment();
  if (!environment.open) {
    await complain("inherited secrets are hidden only with all of --allow-env");
  }
  const setting = (name: string) =>
    environment.isHidden(name) ? undefined : programValue(config, name);
  // The program sees only a pipe, and would drop its colours.
  const colours = isTerminal("stdout") && !setting("NO_COLOR") &&
    setting("FORCE_COLOR") === undefined;
  return {
    env: colours ? { FORCE_COLOR: "1" } : {},
    async relay(child) {
      const names = ["stdout", "stderr"] as const;
      const copies = names.map((name) => copy(child, name, secrets));
      return !(await Promise.all(copies)).includes(false);
    },
  };
}

/**
 * Loads by the flags alone. A program's own `load()` obeys no variable, and may
 * print the values that this gives.
 */
function withoutVariables(
  { flags }: Call,
  stdin: Uint8Array | undefined,
): Task<Configuration> {
  // No command is run a second time.
  const options = { ...optionsOf(flags), debug: false, commands: false };
  return loadQuietly(options, { stdin });
}

/**
 * Passes one of the program's streams on, without its secrets. Gives `false` if
 * a read or a write failed. A pipe that its reader has closed is no failure.
 */
async function copy(
  child: Child,
  name: "stdout" | "stderr",
  secrets: Secret[],
): Promise<boolean> {
  const redactor = new Redactor(secrets);
  const reader = child.output(name).getReader();
  const close = () => reader.cancel().catch(() => {});
  let left: { wait: number; bytes: number } | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let reading = false;
  const onEnd = (): void => {
    left = { wait: LAST_WAIT, bytes: LAST_BYTES };
    if (reading) timer = setTimeout(close, left.wait);
  };
  child.status.then(onEnd, onEnd);

  try {
    for (let open = true; open;) {
      const start = left && performance.now();
      if (left) timer = setTimeout(close, left.wait);
      reading = true;
      const { value } = await reader.read();
      reading = false;
      clearTimeout(timer);
      if (left && start) {
        left.wait -= performance.now() - start;
        left.bytes -= value?.length ?? 0;
        if (left.wait < 0 || left.bytes < 0) await close();
      }
      const shown = redactor.push(value);
      open = (shown.length === 0 || await write(name, shown)) &&
        value !== undefined;
    }
    return true;
  } catch (error) {
    const why = (error as Error).message;
    await complain(`cannot pass on the output (${why})`).catch(() => {});
    return false;
  } finally {
    // If no more can be written, the program learns of it as it would without us.
    await close();
  }
}
