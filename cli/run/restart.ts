// `run --watch`: a new program for each change of a value.

import { catchSignals } from "../../host/child.ts";
import { endBy } from "../../host/exit.ts";
import { Family } from "../../host/family.ts";
import type { OnRead } from "../../host/read.ts";
import { type Signal, statusOf } from "../../host/spawn.ts";
import { runAsync, sleep } from "../../host/task.ts";
import { updates } from "../../watch/updates.ts";
import type { Call } from "../call/command.ts";
import { complainNow, notify } from "../call/output.ts";
import {
  endsPrograms,
  type Prepared,
  type Program,
  type Start,
  start,
} from "./program.ts";

/** How long a program has to end after a signal, in milliseconds. */
const GRACE = 3000;

/** A program, with all that it starts. */
class Job {
  readonly family = new Family();
  readonly program: Program;
  /** Whether we have asked it to end. */
  stopping = false;

  constructor(how: Start) {
    const { family } = this;
    this.program = start({ ...how, env: { ...how.env, ...family.env } });
    // The program itself reports a failure to start.
    if (this.program.child) family.follow(this.program.child).catch(() => {});
  }

  /**
   * Ends the program and all that it has started, and resolves when they are
   * gone. If it was `warned` by another signal, that gets its time first.
   */
  async stop({ warned = false } = {}): Promise<void> {
    const { family, program } = this;
    this.stopping = true;
    if (warned) await within(GRACE, () => !family.head);
    if (!family.signal("TERM")) program.kill("SIGTERM");
    const areGone = () => family.members().length === 0 && !family.head;
    if (!await within(GRACE, areGone)) family.kill();
    program.kill("SIGKILL");
    await program.status;
  }
}

async function within(limit: number, isDone: () => boolean): Promise<boolean> {
  const end = performance.now() + limit;
  while (!isDone()) {
    if (performance.now() > end) return false;
    await runAsync(sleep(25));
  }
  return true;
}

/**
 * Runs the program, and restarts it whenever a value changes. Ends only on a
 * signal, with the status of the program that was running. After SIGINT,
 * SIGQUIT or SIGHUP, the program first has its grace to act on that.
 */
export async function runAndRestart(
  call: Call,
  prepare: (onRead: OnRead) => Promise<Prepared>,
): Promise<number> {
  let latest!: Prepared;
  const load = async (onRead: OnRead) => {
    latest = await prepare(onRead);
    return latest.values;
  };
  const quit = new AbortController();
  let job: Job | undefined;
  let running: Program | undefined;
  catchSignals((signal, delivered) => {
    const isLast = endsPrograms(signal) && !quit.signal.aborted;
    // Now, while they still have their parents.
    if (isLast) job?.family.members();
    // The first SIGTERM goes to all of them, below.
    if (!delivered && !(isLast && signal === "SIGTERM")) running?.kill(signal);
    if (isLast) quit.abort(signal);
  });
  const onError = ({ message }: Error): void =>
    complainNow(`${message}\nThe last good values stay.`);

  for await (const { changed } of updates(load, onError, quit.signal)) {
    if (running) notify(call, `${changed.join(", ")} changed; restarting`);
    await job?.stop();
    if (quit.signal.aborted) break;
    const next = new Job(latest.start);
    job = next;
    running = next.program;
    running.status.then((status) => {
      if (next.stopping || quit.signal.aborted) return;
      running = undefined;
      complainNow(
        `the program ended with status ${status}; waiting for a change`,
      );
    }, () => quit.abort());
  }
  await job?.stop({ warned: quit.signal.reason !== "SIGTERM" });
  // With no program running, the signal that we got ourselves counts.
  const received = quit.signal.reason as Signal;
  const status = await running?.status ?? statusOf(null, received);
  endBy(running ? running.child?.fatalSignal() : received);
  return status;
}
