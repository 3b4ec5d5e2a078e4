// The `DOTENV_CONFIG_*` variables, as the defaults of a command's flags.

import { runSync } from "../host/task.ts";
import type { LoadOptions } from "../loader/options.ts";
import { withProfile } from "../loader/pipeline.ts";
import type { Values } from "../loader/values.ts";
import { optionsFromVariables } from "../loader/variables.ts";
import { dialectOf } from "../syntax/dialect.ts";
import type { Call } from "./command.ts";

/** How a file is read, and never which one. */
export const FILE_OPTIONS = ["dialect", "encoding", "keysFile"];

/** A call with the options that no flag has set taken from variables: all, or `only` some. */
export function withVariables(call: Call, only?: string[]): Call {
  // What --profile sets counts as set by a flag.
  const typed = runSync(withProfile(call.options));
  const { options, variables } = optionsFromVariables((option) =>
    (only?.includes(option) ?? true) && !isSetByFlag(option, typed)
  );
  return { ...call, options: { ...options, ...call.options }, variables };
}

function isSetByFlag(option: string, options: LoadOptions): boolean {
  // --example turns safe mode on.
  return option in options || (option === "safe" && "example" in options);
}

/**
 * With `--dialect std`, a command shows what `load` returns, where the files
 * win. But variables are for programs on `/load`, and those keep what their
 * environment had.
 */
export function showAsExported(
  { flags, variables }: Call,
  values: Values,
  options: LoadOptions,
): void {
  const isFromVariable = variables.dialect ||
    (variables.profile && !flags.dialect);
  if (!isFromVariable || !dialectOf(options).filesWin || options.override) {
    return;
  }
  for (const last of values.assignments.winners()) {
    const outside = values.environment.get(last.key);
    if (outside === undefined || values.isRawCopy(last.key, outside)) continue;
    values.overruled.set(last, outside);
  }
}
