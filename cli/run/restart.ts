// `run --watch`: a new program for each change of a value.

import { catchSignals } from "../../host/child.ts";
import type { OnRead } from "../../host/read.ts";
import { type Signal, statusOf } from "../../host/spawn.ts";
import { updates } from "../../watch/updates.ts";
import { complain } from "../output.ts";
import { endsPrograms, type Program } from "./program.ts";

/** How long a program has to end after SIGTERM, in milliseconds. */
const GRACE = 3000;

/** Ends only on a signal, with the status of the program that was running. */
export async function runAndRestart(
  load: (onRead: OnRead) => Promise<Record<string, string>>,
  start: () => Program,
): Promise<number> {
  const quit = new AbortController();
  let running: Program | undefined;
  let stopping = false;
  catchSignals((signal, delivered) => {
    if (!delivered) running?.kill(signal);
    if (endsPrograms(signal)) quit.abort(signal);
  });
  const onError = ({ message }: Error): void =>
    void complain(`${message}\nThe last good values stay.`);

  for await (const { changed } of updates(load, onError, quit.signal)) {
    const old = running;
    if (old) {
      stopping = true;
      await complain(`${changed.join(", ")} changed; restarting`);
      await stop(old);
      stopping = false;
    }
    if (quit.signal.aborted) break;
    const program = running = start();
    program.status.then((status) => {
      if (stopping || quit.signal.aborted) return;
      running = undefined;
      complain(`the program ended with status ${status}; waiting for a change`);
    }, () => quit.abort());
  }
  return await running?.status ?? statusOf(null, quit.signal.reason as Signal);
}

async function stop(program: Program): Promise<void> {
  program.kill("SIGTERM");
  const timer = setTimeout(() => program.kill("SIGKILL"), GRACE);
  await program.status.finally(() => clearTimeout(timer));
}
