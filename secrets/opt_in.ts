// What `commands` and `remote` need. The side-effect import is not given this,
// so no variable or file can make it run or fetch anything.

import type { Setup } from "../loader/pipeline.ts";
import { runCommand } from "./commands.ts";
import { fetchBytes, layerOf } from "./remote.ts";

export const OPT_IN: Setup = { runCommand, remote: { fetchBytes, layerOf } };
