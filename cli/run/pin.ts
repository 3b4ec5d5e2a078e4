// `run -e KEY=VALUE`.

import { writeEnv } from "../../host/environment.ts";
import { host } from "../../host/runtime.ts";
import type { LoadOptions } from "../../loader/options.ts";
import { KEY } from "../../syntax/dialect.ts";
import { UsageError } from "../call/command.ts";
import { flagsForFiles } from "../loading/notices.ts";

/** Sets each variable, and gives their names. */
export function pin(pairs: string[], { override }: LoadOptions): string[] {
  const files = pairs.filter((pair) => !pair.includes("="));
  if (files.length > 0) {
    throw new UsageError(
      "-e takes KEY=VALUE; name files with -f, where the later wins:\n" +
        `  dotenv run ${flagsForFiles(files, override)} -- COMMAND`,
    );
  }
  return pairs.map((pair) => {
    const key = pair.slice(0, pair.indexOf("="));
    if (!KEY.test(key)) {
      throw new UsageError(
        '-e needs a key of letters, digits, "_", "." and "-" before its "="',
      );
    }
    writeEnv(host.env, key, pair.slice(key.length + 1));
    return key;
  });
}
