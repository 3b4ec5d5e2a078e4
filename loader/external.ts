// How a load runs commands and fetches URLs. The side-effect import does not
// reach this file, so no variable or file can make it do either.

import { runCommand } from "../sources/commands.ts";
import { fetchBytes, layerOf } from "../sources/remote.ts";
import { isPrivateKey } from "../syntax/names.ts";
import type { Substitution } from "../syntax/references.ts";
import { COMMAND_SYNTAX } from "../syntax/substitution.ts";
import type { Remote } from "./files.ts";
import type { LoadOptions } from "./options.ts";
import type { Shell, Values } from "./values.ts";

/** The means of `commands` and `remote`. Each is unset unless its option is on. */
export interface External {
  shell: Shell | undefined;
  remote: Remote | undefined;
}

export const SHELL: Shell = {
  ...COMMAND_SYNTAX,
  run: (substitution, values, from) =>
    runCommand(substitution.command, variablesFor(substitution, values), from),
};

export function externalOf({ commands, remote }: LoadOptions): External {
  return {
    shell: commands ? SHELL : undefined,
    remote: remote ? { fetchBytes, layerOf } : undefined,
  };
}

/** Gives the variables that a command gets: those that it names, and each key whose value is known by now. */
export function variablesFor(
  { variables }: Substitution,
  { assignments, overruled }: Values,
): Record<string, string> {
  const inherited: [string, string][] = [];
  for (const last of assignments.winners()) {
    // A server must not get to choose PATH or LD_PRELOAD.
    if (last.source.fetched || isPrivateKey(last.key)) continue;
    const value = overruled.get(last) ?? last.value;
    if (value !== undefined) inherited.push([last.key, value]);
  }
  return Object.fromEntries([...inherited, ...variables]);
}
