import { stringify } from "../../mod.ts";
import { NAME } from "../../syntax/dialect.ts";
import { shellQuote } from "../../syntax/quote.ts";
import { type Command, LOAD_FLAGS, SCHEMA_FLAG } from "../command.ts";
import { valuesFor } from "../loading.ts";
import { complain, printLines } from "../output.ts";

/**
 * Names that bash or dash keep for themselves. Some are read-only, and what is
 * assigned to others is evaluated as arithmetic, which can run a command.
 */
const RESERVED = new RegExp(
  "^(?:_|BASH(?:OPTS|PID|_(?:ALIASES|ARG[CV]|CMDS|COMMAND|LINENO|SOURCE|SUBSHELL|VERSINFO))|" +
    "DIRSTACK|EPOCH(?:REALTIME|SECONDS)|E?UID|FUNCNAME|GROUPS|HISTCMD|LINENO|MAILCHECK|" +
    "OPTIND|PIPESTATUS|PPID|S?RANDOM|SECONDS|SHELLOPTS)$",
);

export const command: Command = {
  usage: "print [--format dotenv|json|shell] [FLAGS]",
  summary: "Print every value",
  example: 'eval "$(dotenv print --format shell)"',
  operands: [0, 0],
  flags: {
    format: {
      value: "dotenv|json|shell",
      choices: ["dotenv", "json", "shell"],
      help: "how to write them (default: dotenv)",
    },
    schema: SCHEMA_FLAG,
    ...LOAD_FLAGS,
  },
  async run(call) {
    const { flags: { format }, options } = call;
    const values = await valuesFor(call);
    if (format === "json") await printLines([JSON.stringify(values, null, 2)]);
    else if (format === "shell") await printForShell(values);
    else {
      const text = stringify(values, { dialect: options.dialect });
      await printLines(text ? [text] : []);
    }
    return 0;
  },
};

async function printForShell(values: Record<string, string>): Promise<void> {
  const lines: string[] = [];
  const skipped: string[] = [];
  for (const [key, value] of Object.entries(values)) {
    if (!NAME.test(key) || RESERVED.test(key)) skipped.push(key);
    else lines.push(`export ${key}=${shellQuote(value)}`);
  }
  await printLines(lines);
  if (skipped.length === 0) return;
  await complain(
    `left out what a shell cannot hold: ${
      skipped.join(", ")
    }; "dotenv run" passes every key`,
  );
}
