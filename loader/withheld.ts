// The notice for a variable that `restrictEnvAccessTo` lists, but that Deno has
// not granted. Whoever lists a name expects it to be read.

import type { Environment } from "../host/environment.ts";
import { wouldPrompt } from "../host/runtime.ts";
import { notice } from "./notices.ts";

/** Prints that notice for the names that a load has looked for. One that was denied on purpose gets none. */
export function printWithheldNotice({ withheld }: Environment): void {
  const names = [...withheld].filter(wouldPrompt).join();
  if (!names) return;
  notice(
    `dotenv: "restrictEnvAccessTo" lists ${names}, which Deno has not granted, and which so counts as unset; ` +
      `grant --allow-env=${names}`,
  );
}
