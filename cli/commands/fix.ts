import { rewriteText } from "../../edit/update.ts";
import { paths } from "../../host/paths.ts";
import { runAsync, type Task } from "../../host/task.ts";
import { configureAll } from "../../loader/opt_in.ts";
import type { LoadOptions } from "../../loader/options.ts";
import { prefix } from "../../syntax/diagnostics.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import { lookupIn } from "../check/inspect.ts";
import { type Command, FILE_FLAGS } from "../command.ts";
import { fix, type Fixed, type Outside } from "../fix/fix.ts";
import { readTarget, targetsOf } from "../inputs.ts";
import { paint, printLines } from "../output.ts";

export const command: Command = {
  usage: "fix [--check] [FLAGS]",
  summary: "Mend the quoting in place, and change no value",
  example: "dotenv fix --dialect dotenv",
  operands: [0, 0],
  flags: {
    check: { help: "change nothing, and list the lines" },
    ...FILE_FLAGS,
    dialect: {
      ...FILE_FLAGS.dialect!,
      help: "read the file so, and write it for the default",
    },
  },
  async run({ flags: { check }, options }) {
    const dialect = dialectOf(options);
    let status = 0;
    for (const path of targetsOf(options)) {
      const source = await readTarget(path, options);
      const outside = await runAsync(outsideOf(path, options));
      let fixed: Fixed = fix(source, dialect, outside);
      if (!check && fixed.text !== source.text) {
        await runAsync(rewriteText(path, options, (now) => {
          if (now.text !== source.text) fixed = fix(now, dialect, outside);
          return fixed.text;
        }));
      }
      await printLines(fixed.findings.map(({ code, message, ...place }) => {
        const done = code === "fixed" && !check;
        if (!done) status = 1;
        const label = done
          ? paint("green", "fixed")
          : paint("red", code === "fixed" ? "to fix" : "yours to decide");
        return `${prefix(place)}${label}: ${message}${
          code === "fixed" ? "" : ` [${code}]`
        }`;
      }));
    }
    return status;
  },
};

function* outsideOf(
  path: string,
  { dialect, encoding }: LoadOptions,
): Task<Outside> {
  const [dir, name] = paths.split(path);
  const load = (path: string) =>
    configureAll({ dir, path, dialect, encoding, onWarning() {} }, {
      onFault() {},
    });
  const { assignments } = (yield* load(".env*")).values;
  return {
    lookup: lookupIn(yield* load(`./${name}`)),
    isElsewhere: (name) => assignments.find(name) !== undefined,
  };
}
