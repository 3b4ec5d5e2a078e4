import { Environment } from "../../host/environment.ts";
import { runAsync } from "../../host/task.ts";
import { explainTask } from "../../loader/explain.ts";
import type { Source } from "../../loader/source.ts";
import { type Command, LOAD_FLAGS } from "../command.ts";
import { hooksFor } from "../loading.ts";
import { complain, paint, printLines, table } from "../output.ts";

export const command: Command = {
  usage: "explain [KEY] [--reveal] [FLAGS]",
  summary: "Show where each key came from, and what it hid",
  example: "dotenv explain PORT --mode production --reveal",
  operands: [0, 1],
  flags: { reveal: { help: "show the values" }, ...LOAD_FLAGS },
  async run({ operands: [only], flags: { reveal }, options }) {
    const { files, keys, diagnostics } = await runAsync(
      explainTask(options, await hooksFor(options)),
    );
    for (const { message } of diagnostics) await complain(message);
    const entries = Object.entries(keys).filter(([key]) =>
      only === undefined || key === only
    );
    if (only && entries.length === 0) {
      const value = new Environment(options).demand(only);
      if (value !== undefined) {
        entries.push([only, { value, source: "environment", shadowed: [] }]);
      }
    }
    const [head, ...rows] = table([
      ["KEY", "VALUE", "FROM", "HIDES"],
      ...entries.map(([key, { value, source, shadowed }]) => [
        key,
        reveal ? visible(value) : value === "" ? "(empty)" : "********",
        label(source),
        shadowed.map(label).join(", "),
      ]),
    ]);
    const tried = files.map(({ path, found }) =>
      found ? path : `${path} (not found)`
    );
    const footer = paint(
      "dim",
      `Files, lowest first: ${tried.join(", ") || "none"}`,
    );
    await printLines(
      rows.length > 0 ? [paint("bold", head!), ...rows, "", footer] : [footer],
    );
    if (only === undefined || rows.length > 0) return 0;
    await complain(`${only} is not set`);
    return 1;
  },
};

function label(source: Source): string {
  return source === "environment" ? source : `${source.path}:${source.line}`;
}

/** In quotes, and with nothing that a terminal would obey. */
function visible(value: string): string {
  return JSON.stringify(value)
    .replace(
      /\p{Cc}/gu,
      (control) => `\\u00${control.charCodeAt(0).toString(16)}`,
    );
}
