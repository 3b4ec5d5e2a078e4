// A secret that was copied from the example file, and never filled in.

import type { Task } from "../../host/task.ts";
import type { Configuration } from "../../loader/stages.ts";
import type { Assignment } from "../../syntax/assignments.ts";
import { assignmentsOf } from "../../syntax/scanner.ts";
import { clearTextOf } from "../leaks/clear.ts";
import { marksOf } from "../leaks/local.ts";
import type { Declared } from "../leaks/marks.ts";
import { secretsIn } from "../leaks/rule.ts";
import type { Finding } from "./finding.ts";

/** Notes each secret whose winning line gives the value that the example has. */
export function* unchangedSecrets(
  config: Configuration,
  declared: Declared | undefined,
): Task<Finding[]> {
  const unchanged = linesAsInExample(config);
  if (unchanged.size === 0) return [];
  const marks = yield* marksOf(config, declared);
  return [...unchanged]
    .filter(([{ key, value }]) =>
      secretsIn(key, value!, marks.get(key)).length > 0
    )
    .map(([{ key, source, offset }, example]) => ({
      code: "suspect-value",
      message:
        `${key} is a secret, and still has the value that ${example} shows; give it one of its own, or mark it "# @public"`,
      ...source.placeAt(offset, key),
    }));
}

/** Gives the winning lines whose value an example has too, each with that example's path. */
function linesAsInExample(
  { values, examples, dialect }: Configuration,
): Map<Assignment, string> {
  const unchanged = new Map<Assignment, string>();
  for (const { source, path } of examples) {
    for (const line of source ? assignmentsOf(source, dialect) : []) {
      const last = values.assignments.find(line.key);
      // The example may itself be the file that is checked.
      if (!last?.value || last.source.path === path) continue;
      if (values.overruled.has(last)) continue;
      if (last.value === clearTextOf(line, dialect)) unchanged.set(last, path);
    }
  }
  return unchanged;
}
