import { didYouMean } from "../syntax/spelling.ts";
import { flagsOf, FOREIGN, readCall } from "./call/arguments.ts";
import { type Command, UsageError } from "./call/command.ts";
import { complain, paint, printLines, table } from "./call/output.ts";
import { FILE_OPTIONS, withDefaultFlags } from "./call/variables.ts";

const VERSION = "0.1.0";

/**
 * Imports each subcommand, by its name. Each is loaded only when it is needed,
 * to keep `run` quick to start.
 */
const COMMANDS: Record<string, () => Promise<{ command: Command }>> = {
  run: () => import("./commands/run.ts"),
  get: () => import("./commands/get.ts"),
  print: () => import("./commands/print.ts"),
  set: () => import("./commands/set.ts"),
  unset: () => import("./commands/unset.ts"),
  check: () => import("./commands/check.ts"),
  fix: () => import("./commands/fix.ts"),
  explain: () => import("./commands/explain.ts"),
  permissions: () => import("./commands/permissions.ts"),
  example: () => import("./commands/example.ts"),
  types: () => import("./commands/types.ts"),
  encrypt: () => import("./commands/encrypt.ts"),
  decrypt: () => import("./commands/decrypt.ts"),
  edit: () => import("./commands/edit.ts"),
  rotate: () => import("./commands/rotate.ts"),
  guard: () => import("./commands/guard.ts"),
};

/**
 * Runs the `dotenv` command.
 *
 * @example
 * ```ts
 * import { main } from "@x/dotenv/cli";
 * import assert from "node:assert/strict";
 *
 * assert.equal(await main(["--version"]), 0);
 * ```
 *
 * @param args The arguments after `dotenv`.
 * @returns The exit status: 0 for success, 1 for a fault, 2 for wrong usage.
 */
export async function main(args: string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    const { message } = error as Error;
    if (error instanceof UsageError) {
      const topic = Object.hasOwn(COMMANDS, args[0] ?? "") ? ` ${args[0]}` : "";
      await complain(`${message}\nSee "dotenv${topic} --help".`);
    } else await complain(message);
    return error instanceof UsageError || error instanceof TypeError ? 2 : 1;
  }
}

async function dispatch([name = "", ...args]: string[]): Promise<number> {
  if (name === "--version") return await show([VERSION]);
  if (["help", "--help", "-h"].includes(name)) {
    return args[0]
      ? await dispatch([args[0], "--help"])
      : await show(await overview());
  }
  // Alone, "-v" more likely asks for the version than sets a variable.
  if (name.startsWith("-") && (name !== "-v" || args.includes("--"))) {
    return await runWithNoCommand([name, ...args]);
  }
  if (!Object.hasOwn(COMMANDS, name)) throw unknownCommand([name, ...args]);
  const { command } = await COMMANDS[name]!();
  const call = readCall(command, args);
  if (call.flags.help) return await show(helpOf(command));
  const [fewest, most] = command.operands;
  if (call.operands.length < fewest || call.operands.length > most) {
    throw new UsageError(`usage: dotenv ${command.usage}`);
  }
  if (command.variables === "none") return await command.run(call);
  const only = command.variables === "all" ? undefined : FILE_OPTIONS;
  return await command.run(withDefaultFlags(call, only));
}

/**
 * Handles a call that starts with a flag. `dotenv FLAGS -- PROGRAM` is taken
 * for `run`, as dotenv-cli is called so, and other such calls get a usage
 * error.
 */
async function runWithNoCommand(args: string[]): Promise<number> {
  const [flag = ""] = args[0]!.split("=");
  if (args.includes("--") || flag === "-e" || Object.hasOwn(FOREIGN, flag)) {
    return await dispatch(["run", ...args]);
  }
  const { operands } = readCall((await COMMANDS.run!()).command, args);
  const [first = ""] = operands;
  if (Object.hasOwn(COMMANDS, first)) {
    throw new UsageError(`put the command first: dotenv ${first} [FLAGS]`);
  }
  const program = shownProgram(operands);
  if (!program) throw unknownCommand([]);
  const flags = args.slice(0, -operands.length);
  const isShown = (word: string) =>
    /^-[a-z-]+$/.test(word) || /^[\w./-]*\.env[\w.-]*$/.test(word);
  throw new UsageError(
    `put -- before the program: dotenv run ${
      flags.every(isShown) ? flags.join(" ") : "FLAGS"
    } -- ${program}`,
  );
}

function unknownCommand(words: string[]): UsageError {
  const names = Object.keys(COMMANDS);
  if (!shownProgram(words)) {
    return new UsageError(`start with a command: ${names.join(", ")}`);
  }
  const guess = didYouMean(words[0]!, names);
  // After a misspelled command, the next word may be a value.
  const program = shownProgram(words, guess ? 1 : words.length);
  return new UsageError(
    `unknown command "${
      words[0]
    }"${guess}\nTo run a program: dotenv run -- ${program}`,
  );
}

/**
 * Matches a word that looks like a program or a file, such as "node", "python3"
 * or "src/app.js".
 */
const PROGRAM_OR_FILE = /^(?:[a-z][a-z-]*\d?|[\w./\\-]*[./][a-z]{1,8})$/;

/**
 * Joins the words for a message, as far as they look like a program and its
 * file. The rest may be a value.
 */
function shownProgram(words: string[], most = words.length): string {
  const shown: string[] = [];
  for (const word of words.slice(0, most)) {
    if (!PROGRAM_OR_FILE.test(word)) break;
    shown.push(word);
  }
  if (shown.length > 0 && shown.length < words.length) shown.push("...");
  return shown.join(" ");
}

async function show(lines: string[]): Promise<number> {
  await printLines(lines);
  return 0;
}

async function overview(): Promise<string[]> {
  const rows = [];
  for (const [name, load] of Object.entries(COMMANDS)) {
    rows.push([name, (await load()).command.summary]);
  }
  return [
    "Reads, checks and writes .env files.",
    ...section("Usage", [
      "dotenv COMMAND [FLAGS]",
      "dotenv COMMAND --help",
      "dotenv --version",
    ]),
    ...section("Commands", table(rows)),
    ...section("Example", ["dotenv run --mode production -- node server.js"]),
  ];
}

function helpOf(command: Command): string[] {
  const rows = Object.entries(flagsOf(command)).filter(([, flag]) =>
    !flag.hidden
  ).map((
    [name, { short, value = "", help }],
  ) => [
    `${short ? `-${short},` : "   "} --${name} ${value}`,
    help,
  ]);
  return [
    `${command.summary}.`,
    ...section("Usage", [`dotenv ${command.usage}`]),
    ...section("Example", [command.example]),
    ...section("Flags", table(rows)),
  ];
}

function section(title: string, lines: string[]): string[] {
  return ["", paint("bold", `${title}:`), ...lines.map((line) => `  ${line}`)];
}
