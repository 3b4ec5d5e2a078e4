// The program that `run` starts.

import { codeOf, isMissing, isRefusal } from "../../host/read.ts";
import { type Child, spawn } from "../../host/spawn.ts";
import { complain } from "../output.ts";

/** If it cannot be started, that is said, and the status is a shell's. */
export type Program = Pick<Child, "kill" | "status">;

export function start([name, ...args]: string[]): Program {
  let child: Child | undefined;
  const run = async (): Promise<number> => {
    child = spawn(name!, args, { stdio: ["inherit", "inherit", "inherit"] });
    return await child.status;
  };
  const status = run().catch((error) => notStarted(name!, error));
  return { kill: (signal) => child?.kill(signal), status };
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
