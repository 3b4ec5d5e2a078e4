// What to tell someone who has just encrypted something.

import { builtin, granted, mayRead } from "../host/runtime.ts";
import { spawn } from "../host/spawn.ts";
import type { Encrypted } from "../secrets/files.ts";
import type { Call } from "./command.ts";
import { complain, notify } from "./output.ts";

export async function reportEncrypted(
  call: Call,
  { key, exposed, changed }: Encrypted,
): Promise<void> {
  for (const message of [...exposed, ...changed]) await complain(message);
  if (key?.notice) notify(call, key.notice);
  if (key) await warnIfTracked(key.keysPath);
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
