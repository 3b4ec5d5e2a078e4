import { isRemote, paths } from "../../host/paths.ts";
import { runAsync } from "../../host/task.ts";
import { prepare } from "../../loader/call.ts";
import { explanationOf, optionsToExplain } from "../../loader/explain.ts";
import { STDIN } from "../../loader/files.ts";
import type { Survey } from "../../loader/stages.ts";
import { envFilesIn, isUnread } from "../../loader/unread.ts";
import type { Source } from "../../loader/source.ts";
import { INVISIBLE } from "../check/suspects.ts";
import { type Command, SHOW_FLAGS } from "../call/command.ts";
import { FalseKeys } from "../example/false_keys.ts";
import { Loader } from "../loading/loading.ts";
import { complain, notify, paint, printLines, table } from "../call/output.ts";
import {
  isUnknown,
  leaveEncrypted,
  linesWithNoKey,
  waryShellFor,
} from "../loading/undecrypted.ts";

export const command: Command = {
  usage: "explain [KEY] [--reveal] [FLAGS]",
  summary: "Show where each key came from, and what it hid",
  example: "dotenv explain PORT --mode production --reveal",
  operands: [0, 1],
  variables: "all",
  flags: { reveal: { help: "show the values" }, ...SHOW_FLAGS },
  async run(call) {
    const { operands: [only], flags: { reveal }, variables } = call;
    const loader = await Loader.of(call);
    const asked = optionsToExplain(call.options);
    const { options } = await runAsync(prepare(asked.options));
    const survey = await runAsync(loader.survey(options));
    if (!reveal) leaveEncrypted(linesWithNoKey(survey));
    let hasSkipped = false;
    const shell = waryShellFor(options, () => hasSkipped = true);
    const values = await runAsync(loader.resolve(survey, shell));
    const config = loader.check(survey, values);
    const { files, keys, diagnostics } = explanationOf(
      config,
      asked.diagnostics,
    );
    const falseKeys = new FalseKeys(survey);
    for (const warning of diagnostics) {
      if (!falseKeys.isAt(warning)) await complain(warning.message);
    }
    for (const message of falseKeys.messages()) await complain(message);
    if (hasSkipped) {
      notify(
        call,
        "a command was not run, since it would get a value that is left encrypted",
      );
    }
    const entries = Object.entries(keys).filter(([key]) =>
      only === undefined ? !falseKeys.names.has(key) : key === only
    );
    if (only && entries.length === 0) {
      const value = survey.environment.demand(only);
      if (value !== undefined) {
        entries.push([only, { value, source: "environment", shadowed: [] }]);
      }
    }
    const [head, ...rows] = table([
      ["KEY", "VALUE", "FROM", "HIDES"],
      ...entries.map(([key, { value, source, shadowed }]) => [
        key,
        reveal ? visible(value) : masked(value),
        label(source),
        shadowed.map(label).join(", "),
      ]),
    ]);
    const tried = files.map(({ path, found }) =>
      found ? path : `${path} (not found)`
    );
    const unread = unreadFiles(survey);
    const taken = Object.entries(variables)
      .map(([option, name]) => `${option} from ${name}`);
    const footer = [
      `Files, lowest first: ${tried.join(", ") || "none"}`,
      unread.length > 0 ? `Not read: ${unread.join(", ")}` : [],
      taken.length > 0 ? `Options: ${taken.join(", ")}` : [],
    ].flat().map((line) => paint("dim", line));
    await printLines(
      rows.length > 0 ? [paint("bold", head!), ...rows, "", ...footer] : footer,
    );
    if (only === undefined || rows.length > 0) return 0;
    await complain(`${only} is not set`);
    return 1;
  },
};

/** Returns the `.env.*` files beside those that the load looked for. */
function unreadFiles(survey: Survey): string[] {
  const folders = survey.layers
    .filter(({ identity, path }) => identity !== STDIN && !isRemote(path))
    .map(({ path }) => paths.split(path)[0]);
  return [...new Set(folders)]
    .flatMap((folder) => envFilesIn(folder)?.map((name) => folder + name) ?? [])
    .filter((path) => isUnread(path, survey));
}

function label(source: Source): string {
  return source === "environment" ? source : `${source.path}:${source.line}`;
}

function masked(value: string): string {
  if (isUnknown(value)) return "(encrypted)";
  return value === "" ? "(empty)" : "********";
}

const UNSEEN = new RegExp(`\\p{Cc}|${INVISIBLE}`, "gu");

/** Puts a value in quotes, and escapes whatever a terminal would obey or leave out. */
function visible(value: string): string {
  const escape = (unit: string) =>
    `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value)
    .replace(UNSEEN, (unseen) => unseen.split("").map(escape).join(""));
}
