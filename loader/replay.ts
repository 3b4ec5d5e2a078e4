// What one load must do only once, however many attempts it takes: run each
// command, and fetch each URL.

import type { Task } from "../host/task.ts";
import { type External, variablesFor } from "./external.ts";

type Outcome = { result: unknown } | { error: unknown };

interface Answer {
  /** Its rank among all requests. */
  request: number;
  bytes: Uint8Array;
}

/** For each URL, the answer to the latest request that overlapping loads have made. */
export type Answers = Map<string, Answer>;

let requests = 0;

function* ask(fetching: Task<Uint8Array>): Task<Answer> {
  const request = ++requests;
  return { request, bytes: yield* fetching };
}

export class Replay {
  readonly #answers: Answers;
  /** For each command or URL, the outcome of each time that it came up. */
  readonly #outcomes = new Map<string, Outcome[]>();
  readonly #byValues: boolean;

  /**
   * Starts a replay with no outcomes yet. With `byValues`, a command is known by all
   * the variables that it gets, and not by its file.
   */
  constructor(answers: Answers, { byValues = false } = {}) {
    this.#answers = answers;
    this.#byValues = byValues;
  }

  /** Gives the shell and the fetcher of one attempt. They repeat what earlier attempts were given. */
  wrap(external: External): External {
    const { shell, remote } = external;
    const counts = new Map<string, number>();
    const once = <T>(id: string, task: Task<T>): Task<T> => {
      // In `$(uuidgen)-$(uuidgen)`, the two are not the same.
      const index = counts.get(id) ?? 0;
      counts.set(id, index + 1);
      return this.#outcomeOf(id, index, task);
    };
    const wrapped = { ...external };
    if (shell) {
      wrapped.shell = {
        ...shell,
        run: (substitution, values, from) => {
          const context = this.#byValues
            ? JSON.stringify(
              Object.entries(variablesFor(substitution, values)).sort(),
            )
            : from.source.path;
          return once(
            [from.key, substitution.command, context].join("\0"),
            shell.run(substitution, values, from),
          );
        },
      };
    }
    if (remote) {
      wrapped.remote = {
        ...remote,
        fetchBytes: (url) =>
          this.#newest(url, once(url, ask(remote.fetchBytes(url)))),
      };
    }
    return wrapped;
  }

  /**
   * Records the answer to a request, and returns its bytes, unless another load has
   * an answer to a later one.
   */
  *#newest(url: string, asking: Task<Answer>): Task<Uint8Array> {
    const own = yield* asking;
    const other = this.#answers.get(url);
    const newest = other && other.request > own.request ? other : own;
    this.#answers.set(url, newest);
    return newest.bytes;
  }

  /**
   * Gives the result of one use of a command or URL, or throws its error. `task` is
   * started only if there is no outcome yet.
   */
  *#outcomeOf<T>(id: string, index: number, task: Task<T>): Task<T> {
    const outcomes = this.#outcomes.get(id) ?? [];
    this.#outcomes.set(id, outcomes);
    try {
      outcomes[index] ??= { result: yield* task };
    } catch (error) {
      outcomes[index] = { error };
    }
    const outcome = outcomes[index];
    if ("error" in outcome) throw outcome.error;
    return outcome.result as T;
  }
}
