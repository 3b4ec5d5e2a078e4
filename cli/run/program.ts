// The program that `run` starts.

import { codeOf, isMissing, isRefusal } from "../../host/read.ts";
import { type Child, type Signal, spawn } from "../../host/spawn.ts";
import { runAsync, sleep } from "../../host/task.ts";
import { complain } from "../output.ts";

/** If it cannot be started, that is said, and the status is a shell's. */
export type Program = Pick<Child, "kill" | "status">;

/** How long after a signal a stalled reader may keep us, in milliseconds. */
const PATIENCE = 1000;

/** With a `relay`, its output goes through that. */
export function start(
  [name, ...args]: string[],
  relay?: (child: Child) => Promise<void>,
): Program {
  let child: Child | undefined;
  let giveUp!: () => void;
  const signalled = new Promise<void>((resolve) => giveUp = resolve);
  const run = async (): Promise<number> => {
    const output = relay ? "piped" : "inherit";
    child = spawn(name!, args, {
      stdio: ["inherit", output, output],
      truePipes: !!relay,
    });
    const relayed = relay?.(child).catch((error) =>
      complain(`cannot pass on the output (${error.message})`)
    );
    const status = await child.status;
    if (relayed) {
      await Promise.race([
        relayed,
        signalled.then(() => runAsync(sleep(PATIENCE))),
      ]);
    }
    return status;
  };
  return {
    kill(signal) {
      child?.kill(signal);
      if (endsPrograms(signal)) giveUp();
    },
    status: run().catch((error) => notStarted(name!, error)),
  };
}

export function endsPrograms(signal: Signal): boolean {
  return !/^SIG(?:USR|WINCH)/.test(signal);
}

async function notStarted(name: string, error: Error): Promise<number> {
  if (isRefusal(error)) throw error;
  if (isMissing(error) || error.name === "NotFound") {
    await complain(`${name}: no such command; check its name and PATH`);
    return 127;
  }
  await complain(
    `${name}: cannot be started (${codeOf(error) ?? error.message})`,
  );
  return 126;
}
