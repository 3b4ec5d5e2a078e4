/**
 * The `dotenv` command. Run it with `--help` to see what it does.
 *
 * ```sh
 * deno install -g -A -n dotenv ./cli/mod.ts # in a clone
 * dotenv run -- deno task start
 * ```
 *
 * @module
 */

import { exit } from "../host/exit.ts";
import { args } from "../host/terminal.ts";
import { main } from "./main.ts";

export { main };

if (import.meta.main) main(args()).then(exit);
