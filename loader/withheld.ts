// The notice for a variable that `restrictEnvAccessTo` lists, but that Deno has
// not granted. Whoever lists a name expects it to be read.

import { wouldPrompt } from "../host/runtime.ts";
import { printNotice } from "./notices.ts";
import type { Values } from "./values.ts";

/**
 * Prints a notice of the listed variables that Deno has not granted, and that a load
 * has a use for. One that was denied on purpose gets none. `used` has the keys of the
 * call's result, if those are not all.
 */
export function printWithheldNotice(
  { environment, assignments }: Values,
  used: string[] | undefined,
): void {
  const hasUse = (name: string) =>
    !used || used.includes(name) ||
    assignments.winners().some(({ raw }) => raw.includes(name));
  const names = [...environment.withheld].filter(hasUse).filter(wouldPrompt)
    .join();
  if (!names) return;
  printNotice(
    `"restrictEnvAccessTo" lists ${names}, which Deno has not granted, and which so counts as unset; ` +
      `grant --allow-env=${names}`,
  );
}
