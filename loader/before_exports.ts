import { Environment } from "../host/environment.ts";
import { host } from "../host/runtime.ts";
import type { Env } from "../syntax/options.ts";
import { ExportHistory } from "./export_history.ts";

/**
 * Returns the environment as it was before any export. So a call chooses the same
 * files as the import did, and `watch` the same ones each time.
 */
export function beforeExports(env: Env = host.env): Environment {
  const history = ExportHistory.of(env);
  return new Environment({ env }, (name) => history.readOriginal(name));
}
