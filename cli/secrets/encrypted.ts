// What to tell someone who has just encrypted something.

import { builtin, granted, mayRead } from "../../host/runtime.ts";
import { spawn } from "../../host/spawn.ts";
import { runAsync } from "../../host/task.ts";
import type { Encrypted } from "./files.ts";
import { RetiredKeys } from "./retired.ts";
import { prefix } from "../../syntax/diagnostics.ts";
import type { Call } from "../call/command.ts";
import { readTarget } from "../call/inputs.ts";
import { fileOptionsOf } from "./options.ts";
import { complain, notify } from "../call/output.ts";

export async function reportEncrypted(
  call: Call,
  { key, exposed, changed }: Encrypted,
): Promise<void> {
  for (const message of [...exposed, ...changed]) await complain(message);
  if (key?.notice) notify(call, key.notice);
  if (key) await warnIfTracked(key.keysPath);
}

/** Gives a notice if a file that has just been written has a retired public key. */
export async function notifyIfRetired(call: Call, path: string): Promise<void> {
  const source = await readTarget(path, call.options).catch(() => undefined);
  const keys = new RetiredKeys(fileOptionsOf(call));
  const retired = source && await runAsync(keys.ofPublicKey(source));
  if (retired) notify(call, prefix(retired) + retired.message);
}

export async function warnIfTracked(keysPath: string): Promise<void> {
  if (!await gitWouldTake(keysPath)) return;
  await complain(
    `git does not ignore ${keysPath}; add it to .gitignore before you commit`,
  );
}

async function gitWouldTake(path: string): Promise<boolean> {
  const { basename, dirname } = builtin("node:path");
  if (!mayRead(path) || !builtin("node:fs").existsSync(path)) return false;
  if (!granted({ name: "run", command: "git" })) return false;
  try {
    const args = [
      "-C",
      dirname(path),
      "check-ignore",
      "--quiet",
      "--",
      basename(path),
    ];
    // 0 is ignored, and 128 is no repository.
    return await spawn("git", args, { stdio: ["null", "null", "null"] })
      .status === 1;
  } catch {
    // There is no git.
    return false;
  }
}
