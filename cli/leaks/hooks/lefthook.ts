// The guard as a job of lefthook. lefthook itself tells us its settings, with
// the local and the extended files merged in.

import { Environment } from "../../../host/environment.ts";
import { spawn } from "../../../host/spawn.ts";
import { newJob } from "./lefthook_job.ts";
import {
  advise,
  foldersDownTo,
  isCommand,
  isExecutable,
  type Outcome,
  readText,
  runsIn,
  type Setup,
} from "./setup.ts";

/** The settings that leave a hook or a job out of some commits. */
const CONDITIONS =
  "glob exclude exclude_tags files file_types root skip interactive".split(" ");

const BIN = "node_modules/.bin/lefthook";
/**
 * The two ways to ask for the settings. lefthook 1.6 knows only the second, and 2
 * only the first.
 */
const DUMPS = [["dump", "--format", "json"], ["dump", "--json"]];
/** The setting without which the hook lets a commit pass where lefthook is not installed. */
const ASSERT = "assert_lefthook_installed";
const INSTALL = "npx --no -- lefthook install";
const NO_ANSWER =
  'the guard cannot be confirmed, since "lefthook dump" fails or may not be run, so this job may be there already';
const CONDITIONAL_HOOK =
  'the pre-commit hook has a condition, such as "skip", so the guard may not run; find it with "lefthook dump", and remove it';

export async function underLefthook(
  file: string,
  setup: Setup,
): Promise<Outcome> {
  const settings = await askLefthook(setup);
  const text = readText(`${setup.git.top}/${file}`);
  const outcome = outcomeOf(settings, file, setup);
  const isAsserted = settings ? settings[ASSERT] : text.includes(ASSERT);
  if (isAsserted) return outcome;
  const setting = file.endsWith(".toml")
    ? `${ASSERT} = true`
    : /\.jsonc?$/.test(file)
    ? `"${ASSERT}": true`
    : `${ASSERT}: true`;
  // Lines that start a hook of their own in YAML stand at the top level too.
  if (outcome.lines?.[0] === "pre-commit:" && !text.includes(ASSERT)) {
    return { ...outcome, lines: [setting, ...outcome.lines] };
  }
  const notice =
    "a checkout that lacks lefthook, as one with no node_modules does, commits unguarded; " +
    `to stop that, put this at the top of ${file}, and run "${INSTALL}":\n${setting}`;
  return { ...outcome, notice };
}

type Settings = Record<string, unknown>;

function outcomeOf(
  settings: Settings | undefined,
  file: string,
  { git, hook, command }: Setup,
): Outcome {
  const preCommit = Object(settings?.["pre-commit"]);
  const hasGuard = [preCommit.jobs, preCommit.commands]
    .flatMap((jobs) => Object.values(jobs ?? {}).map(Object))
    .some((job) => isCommand(String(job.run), command) && !hasCondition(job));
  if (!hasGuard) {
    const [where, ...lines] = newJob(`${git.top}/${file}`, {
      command,
      // Before 1.10, lefthook drops "jobs" in silence, from its dump too.
      mayUseJobs: !settings || preCommit.jobs !== undefined,
      taken: Object.keys(preCommit.commands ?? {}),
    });
    const message = `${settings ? "lefthook manages the hooks" : NO_ANSWER}; ` +
      `in ${file}, add this ${where}, with no "glob" or other condition, and run "${INSTALL}":`;
    return advise(message, ...lines);
  }
  if (hasCondition(preCommit)) return advise(CONDITIONAL_HOOK);
  return isExecutable(hook) && readText(hook).includes("lefthook")
    ? runsIn("lefthook")
    : advise(`lefthook is not set up here; run "${INSTALL}"`);
}

function hasCondition(settings: Settings): boolean {
  // `only: false` means never.
  return "only" in settings || CONDITIONS.some((name) => settings[name]);
}

/** Returns the settings, from the first installed lefthook that answers. */
async function askLefthook(
  { git, hook }: Setup,
): Promise<Settings | undefined> {
  const wroteHook = /^ *elif '?((?:\/|\w:).*?)'? -h/m.exec(readText(hook))?.[1];
  const own = foldersDownTo(git).map((folder) => `${git.top}/${folder}${BIN}`);
  const named = new Environment().get("LEFTHOOK_BIN");
  for (const path of named ? [named] : ["lefthook", wroteHook ?? "", ...own]) {
    for (const args of DUMPS) {
      try {
        const child = spawn(path, args, { stdio: ["null", "piped", "null"] });
        const output = new Response(child.output("stdout")).text();
        const [text, status] = await Promise.all([output, child.status]);
        if (status === 0) return Object(JSON.parse(text));
      } catch {
        // It is not there, or may not be run.
      }
    }
  }
}
