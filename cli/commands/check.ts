import { runAsync } from "../../host/task.ts";
import { byPlace } from "../../loader/report.ts";
import { prefix } from "../../syntax/diagnostics.ts";
import type { Finding } from "../check/finding.ts";
import { inspect } from "../check/inspect.ts";
import {
  type Command,
  hide,
  SCHEMA_FLAG,
  SHOW_FLAGS,
} from "../call/command.ts";
import { Loader } from "../loading/loading.ts";
import { count, paint, printLines } from "../call/output.ts";
import { readSchema } from "../loading/schema.ts";

export const command: Command = {
  usage: "check [--schema FILE] [--no-decrypt] [--format text|json] [FLAGS]",
  summary: "Report every fault; the exit status is 1 if there is any",
  example: "dotenv check --mode production --schema config/schema.ts",
  operands: [0, 0],
  variables: "all",
  flags: {
    schema: SCHEMA_FLAG,
    "no-decrypt": {
      help: "need no private key; an encrypted value counts as set",
    },
    format: {
      value: "text|json",
      choices: ["text", "json"],
      help: "how to write the report",
    },
    ...hide(SHOW_FLAGS, "strict"),
  },
  async run(call) {
    const { flags, options } = call;
    const schema = flags.schema
      ? await readSchema(String(flags.schema), options)
      : undefined;
    const { faults, notes } = await runAsync(
      inspect(options, await Loader.of(call), schema, {
        decrypts: !flags["no-decrypt"],
      }),
    );
    if (flags.format === "json") {
      const report = {
        faults: faults.sort(byPlace),
        notes: notes.sort(byPlace),
      };
      await printLines([JSON.stringify(report, null, 2)]);
    } else await printLines(reportLines(faults, notes));
    return faults.length > 0 ? 1 : 0;
  },
};

function reportLines(faults: Finding[], notes: Finding[]): string[] {
  const mild = new Set(notes);
  const [faultLabel, noteLabel] = [paint("red", "fault"), paint("dim", "note")];
  const lines = [...faults, ...notes].sort(byPlace).flatMap(
    (finding, index, all) => {
      const label = mild.has(finding) ? noteLabel : faultLabel;
      const line = `${
        prefix(finding)
      }${label}: ${finding.message} [${finding.code}]`;
      return all[index + 1] && all[index + 1]!.path === finding.path
        ? [line]
        : [line, ""];
    },
  );
  const total = `${count(faults.length, "fault")}, ${
    count(notes.length, "note")
  }`;
  return [...lines, paint(faults.length > 0 ? "red" : "green", total)];
}
