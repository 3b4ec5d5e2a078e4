// Running git, so that it fetches nothing and means the same everywhere.

import { isRefusal } from "../../host/runtime.ts";
import { spawn } from "../../host/spawn.ts";
import { join } from "../../host/stream.ts";

const ENV = {
  // Our pathspecs mean the same, whatever the caller's settings.
  GIT_LITERAL_PATHSPECS: "0",
  GIT_GLOB_PATHSPECS: "0",
  GIT_NOGLOB_PATHSPECS: "0",
  // A partial clone would download what it lacks. An older git knows only the second.
  GIT_NO_LAZY_FETCH: "1",
  GIT_ALLOW_PROTOCOL: "",
  // We read one of its messages.
  LC_ALL: "C",
};

/** The error for an object that git needed and a partial clone does not have. */
export class NotInClone extends Error {}

export async function* gitOutput(
  args: string[],
  input = "",
): AsyncGenerator<Uint8Array> {
  let complaint = "";
  try {
    const child = spawn("git", args, {
      stdio: ["piped", "piped", "piped"],
      env: ENV,
    });
    const status = child.status.catch(() => 127);
    const stderr = new Response(child.output("stderr")).text();
    child.feed(input);
    yield* child.output("stdout");
    complaint = await stderr;
    if (await status === 0) return;
  } catch (error) {
    if (isRefusal(error)) throw error;
  }
  const why = complaint.split("\n")[0] || "it did not start";
  const message = `git failed (${why}); guard needs git, and a repository`;
  throw /promisor|lazy fetching/.test(complaint)
    ? new NotInClone(message)
    : new Error(message);
}

export async function gitText(...args: string[]): Promise<string> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of gitOutput(args)) chunks.push(chunk);
  return new TextDecoder().decode(join(chunks));
}

/** Returns the result of some work, or nothing if a partial clone lacks what it needs. */
export async function ifInClone<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (!(error instanceof NotInClone)) throw error;
  }
}
