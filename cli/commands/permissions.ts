import { builtin, granted } from "../../host/runtime.ts";
import { runAsync } from "../../host/task.ts";
import {
  type Command,
  hide,
  LOAD_FLAGS,
  SCHEMA_FLAG,
} from "../call/command.ts";
import { Loader } from "../loading/loading.ts";
import { notify, printLines } from "../call/output.ts";
import { needsOf } from "../permissions/needs.ts";
import { readSchema } from "../loading/schema.ts";

/** Matches a text that neither a shell nor Deno's flag splits, expands or takes for a pattern. */
const STANDS_UNQUOTED = /^[\p{L}\p{M}\p{N}_./:=@+-]+$/u;

export const command: Command = {
  usage: "permissions [--schema FILE] [--format text|json] [FLAGS]",
  summary: "Print the Deno permissions that the load needs",
  example: "deno run $(dotenv permissions) main.ts",
  operands: [0, 0],
  variables: "all",
  flags: {
    schema: SCHEMA_FLAG,
    format: {
      value: "text|json",
      choices: ["text", "json"],
      help: "flags, or a permission set for deno.json",
    },
    ...hide(LOAD_FLAGS, "strict"),
  },
  async run(call) {
    const { flags, options, variables } = call;
    if (!granted({ name: "read" }) || !granted({ name: "env" })) {
      throw new Error(
        "without all of --allow-read and --allow-env, the lists would have gaps; grant both to this command",
      );
    }
    const schema = flags.schema
      ? await readSchema(String(flags.schema), options)
      : undefined;
    const needs = await runAsync(
      needsOf(options, await Loader.of(call), schema),
    );
    const grant = {
      read: sorted([...needs.read].map(fromHere)),
      env: sorted([...needs.env, ...Object.values(variables)]),
    };
    await printLines([
      flags.format === "json" ? JSON.stringify(grant, null, 2) : flagsOf(grant),
    ]);
    for (const notice of needs.notices) notify(call, notice);
    return 0;
  },
};

function sorted(items: string[]): string[] {
  return [...new Set(items)].sort();
}

function fromHere(path: string): string {
  const { relative, sep } = builtin("node:path");
  return relative(".", path).replaceAll(sep, "/") || ".";
}

function flagsOf(grant: Record<string, string[]>): string {
  const odd = Object.values(grant).flat()
    .find((item) => !STANDS_UNQUOTED.test(item));
  if (odd !== undefined) {
    throw new Error(
      `${
        JSON.stringify(odd)
      } cannot stand unquoted in a flag; use --format json, and put that in deno.json`,
    );
  }
  return Object.entries(grant).filter(([, items]) => items.length > 0)
    .map(([name, items]) => `--allow-${name}=${items.join(",")}`).join(" ");
}
