// The program that `run` starts.

import { codeOf, isMissing, isRefusal } from "../../host/runtime.ts";
import { type Child, type Signal, spawn } from "../../host/spawn.ts";
import { runAsync, sleep } from "../../host/task.ts";
import { complain } from "../call/output.ts";

/**
 * A program that `run` has tried to start. If it cannot be started, that is
 * said, and the status is a shell's.
 */
export interface Program extends Pick<Child, "kill" | "status"> {
  /** The program's process. It is unset if the program did not start. */
  child: Child | undefined;
}

export interface Start {
  /** The program's name as it was typed, for messages. */
  name: string;
  words: string[];
  /** Variables on top of our own. */
  env: Record<string, string>;
  /** Passes its output on, and gives whether all could be written. */
  relay?: (child: Child) => Promise<boolean>;
}

/** What a load gives `run`: its values, and how to start the program with them. */
export interface Prepared {
  values: Record<string, string>;
  start: Start;
}

/** How long after a signal a stalled reader may keep us, in milliseconds. */
const PATIENCE = 1000;

export function start({ name, words, env, relay }: Start): Program {
  let child: Child | undefined;
  let giveUp!: () => void;
  const signalled = new Promise<void>((resolve) => giveUp = resolve);
  const run = async (): Promise<number> => {
    const output = relay ? "piped" : "inherit";
    child = spawn(words[0]!, words.slice(1), {
      stdio: ["inherit", output, output],
      env,
      truePipes: !!relay,
      here: true,
    });
    const relayed = relay?.(child) ?? true;
    const status = await child.status;
    const stalled = signalled.then(() => runAsync(sleep(PATIENCE)));
    return await Promise.race([relayed, stalled]) === false
      ? status || 1
      : status;
  };
  return {
    kill(signal) {
      child?.kill(signal);
      if (endsPrograms(signal)) giveUp();
    },
    status: run().catch((error) => notStarted(name, error)),
    child,
  };
}

export function endsPrograms(signal: Signal): boolean {
  return !/^SIG(?:USR|WINCH)/.test(signal);
}

async function notStarted(name: string, error: Error): Promise<number> {
  if (isRefusal(error)) throw error;
  if (isMissing(error)) {
    await complain(`${name}: no such command; check its name and PATH`);
    return 127;
  }
  await complain(
    `${name}: cannot be started (${codeOf(error) ?? error.message})`,
  );
  return 126;
}
