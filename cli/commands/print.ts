import { Environment } from "../../host/environment.ts";
import { runAsync } from "../../host/task.ts";
import { write } from "../../host/terminal.ts";
import { resultOf } from "../../loader/result.ts";
import { type Command, SCHEMA_FLAG, SHOW_FLAGS } from "../call/command.ts";
import { Loader, loadFor } from "../loading/loading.ts";
import { complain, notify, printLines } from "../call/output.ts";
import { FORMATS, masksFor } from "../print/formats.ts";

const choices = Object.keys(FORMATS);
const RUNNER = "GITHUB_ACTIONS";

export const command: Command = {
  usage: `print [--format ${choices.join("|")}] [FLAGS]`,
  summary: "Print every value",
  example: 'eval "$(dotenv print --format shell)"',
  operands: [0, 0],
  variables: "all",
  flags: {
    format: {
      value: choices.join("|"),
      choices,
      help: "how to write them (default: dotenv)",
    },
    schema: SCHEMA_FLAG,
    ...SHOW_FLAGS,
  },
  async run(call) {
    const { flags: { format = "dotenv" }, options } = call;
    const { config, schemaFile } = await loadFor(call, await Loader.of(call));
    const environment = new Environment();
    const onRunner = format === "github" && environment.get(RUNNER) === "true";
    if (format === "github" && environment.isHidden(RUNNER)) {
      await complain(`no secret is masked without --allow-env=${RUNNER}`);
    }
    const leaks = onRunner ? await import("../leaks/local.ts") : undefined;
    const secrets = leaks &&
      await runAsync(leaks.secretsOf(config, schemaFile, "output"));
    const values = resultOf(config.values, config.demanded);
    const { lines, note } = FORMATS[String(format)]!(values, options.dialect);
    if (secrets) await write("stderr", masksFor(secrets, values));
    await printLines(lines);
    if (note) await complain(note);
    if (format === "github" && lines.length === 0) {
      const tried = config.layers.map(({ path }) => path).join(" or ");
      notify(
        call,
        `nothing to print, since no key was found in ${
          tried || "any file"
        }; name the file with -f`,
      );
    }
    return 0;
  },
};
