import type { LoadOptions } from "../../loader/options.ts";
import type { Values } from "../../loader/values.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import type { Call } from "../call/command.ts";

/**
 * Lets the environment overrule the files, if a variable chose a dialect in
 * which the files win. With `--dialect std`, a command shows what `load`
 * returns, where the files win. But variables are for programs on `/load`, and
 * those keep what their environment had.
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
