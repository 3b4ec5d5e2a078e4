import { planOf } from "../../loader/plan.ts";
import { checkedOptions } from "../../loader/rules.ts";
import type { Call } from "../call/command.ts";
import { notifierFor } from "../call/output.ts";
import type { FileOptions } from "./file_keys.ts";

/** Returns how the files that a call names are read, and where their keys are. */
export function fileOptionsOf(call: Call): FileOptions {
  const { flags, options } = call;
  const { dialect, encoding, privateKey } = options;
  const { keysFile } = planOf(checkedOptions(options, "use these flags"), "");
  const publicOnly = flags["public-only"] === true;
  return {
    dialect,
    encoding,
    privateKey,
    keysFile,
    publicOnly,
    onKeyMiss: notifierFor(call),
  };
}
