// `guard --install`: the pre-commit hook.

import { codeOf, fileError } from "../../host/read.ts";
import { builtin } from "../../host/runtime.ts";
import { commandLine } from "../../host/terminal.ts";
import { shellWord } from "../../syntax/quote.ts";
import { type Call, UsageError } from "../command.ts";
import { complain, printLines } from "../output.ts";
import type { Repository } from "./git.ts";

export async function install(
  { hooks, prefix }: Repository,
  flags: Call["flags"],
): Promise<number> {
  // By its full path: another `dotenv`, or none, may be on the hook's PATH.
  const words = [...commandLine(), "guard", ...argumentsOf(flags, prefix)];
  const line = `${
    words.map(shellWord)
      .join(" ")
  } || exit 1 # dotenv guard`;
  const { mkdirSync, readFileSync, writeFileSync } = builtin("node:fs");
  const path = `${hooks}/pre-commit`;
  try {
    mkdirSync(hooks, { recursive: true });
    writeFileSync(path, `#!/bin/sh\n${line}\n`, { flag: "wx", mode: 0o755 });
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw fileError("write", path, error);
    if (!readFileSync(path, "utf8").includes(line)) {
      await complain(
        `${path} exists, and was left as it is; add this line to it:`,
      );
      await printLines([line]);
      return 1;
    }
  }
  await complain(`${path} runs the guard before each commit`);
  return 0;
}

/** The flags given here, for a hook that runs at the top of the repository. */
function argumentsOf(
  { install: _, ...flags }: Call["flags"],
  prefix: string,
): string[] {
  if (flags["private-key"]) {
    throw new UsageError(
      "a hook must not hold the private key; leave out --private-key",
    );
  }
  const { isAbsolute, join } = builtin("node:path");
  return Object.entries({ ...prefix && { dir: ["."] }, ...flags }).flatMap((
    [name, values],
  ) =>
    [values].flat().map((value) => {
      if (typeof value !== "string") return `--${name}`;
      const moves = (name === "dir" || name === "schema") &&
        !isAbsolute(value) && !value.startsWith("~");
      return `--${name}=${moves ? join(prefix, value) : value}`;
    })
  );
}
