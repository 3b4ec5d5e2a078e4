// The guard as a job of lefthook. lefthook itself tells us its settings, with
// the local and the extended files merged in.

import { Environment } from "../../host/environment.ts";
import { spawn } from "../../host/spawn.ts";
import {
  advise,
  foldersDownTo,
  inYaml,
  isCommand,
  isExecutable,
  type Outcome,
  readJson,
  readText,
  runsIn,
  type Setup,
} from "./setup.ts";

/** With any of these, a hook or a job is left out of some commits. */
const CONDITIONS =
  "glob exclude exclude_tags files file_types root skip interactive".split(" ");

const BIN = "node_modules/.bin/lefthook";
const DUMP = ["dump", "--format", "json"];
const TOML_COMMAND = "[pre-commit.commands.dotenv-guard]";
const INSTALL = "npx --no -- lefthook install";
const NO_ANSWER =
  'the guard cannot be confirmed, since "lefthook dump" fails or may not be run, so this job may be there already';
const CONDITIONAL_HOOK =
  'the pre-commit hook has a condition, such as "skip", so the guard may not run; find it with "lefthook dump", and remove it';

export async function underLefthook(
  file: string,
  setup: Setup,
): Promise<Outcome> {
  const { git, hook, command } = setup;
  const settings = await askLefthook(setup);
  const preCommit = Object(Object(settings)["pre-commit"]);
  const hasGuard = [preCommit.jobs, preCommit.commands]
    .flatMap((jobs) => Object.values(jobs ?? {}).map(Object))
    .some((job) => isCommand(String(job.run), command) && !hasCondition(job));
  if (!hasGuard) {
    const [where, ...lines] = newJob(`${git.top}/${file}`, command);
    const message = `${settings ? "lefthook manages the hooks" : NO_ANSWER}; ` +
      `in ${file}, add this ${where}, with no "glob" or other condition, and run "${INSTALL}":`;
    return advise(message, ...lines);
  }
  if (hasCondition(preCommit)) return advise(CONDITIONAL_HOOK);
  return isExecutable(hook) && readText(hook).includes("lefthook")
    ? runsIn("lefthook")
    : advise(`lefthook is not set up here; run "${INSTALL}"`);
}

function hasCondition(settings: Record<string, unknown>): boolean {
  // `only: false` means never.
  return "only" in settings || CONDITIONS.some((name) => settings[name]);
}

/** The settings, from the first installed lefthook that answers. */
async function askLefthook({ git, hook }: Setup): Promise<object | undefined> {
  const wroteHook = /^ *elif '?((?:\/|\w:).*?)'? -h/m.exec(readText(hook))?.[1];
  const own = foldersDownTo(git).map((folder) => `${git.top}/${folder}${BIN}`);
  const named = new Environment().get("LEFTHOOK_BIN");
  for (const path of named ? [named] : ["lefthook", wroteHook ?? "", ...own]) {
    try {
      const child = spawn(path, DUMP, { stdio: ["null", "piped", "null"] });
      const output = new Response(child.output("stdout")).text();
      const [text, status] = await Promise.all([output, child.status]);
      if (status === 0) return JSON.parse(text);
    } catch {
      // It is not there, or may not be run.
    }
  }
}

/** Where the job goes, and then its lines. Only the file's layout is looked at. */
function newJob(path: string, command: string): string[] {
  const quoted = JSON.stringify(command);
  if (path.endsWith(".toml")) {
    // A list of jobs that is written on one line cannot be added to.
    const isInline = /^\s*jobs\s*=/m.test(readText(path));
    const head = isInline ? TOML_COMMAND : "[[pre-commit.jobs]]";
    return ["at the end", head, `run = ${quoted}`];
  }
  if (!/\.jsonc?$/.test(path)) return inLayout(readText(path), inYaml(command));
  const [job, settings] = [`{ "run": ${quoted} }`, readJson(path)];
  const hook = settings?.["pre-commit"];
  if (!settings || Object(hook).jobs) {
    return ['to the "jobs" of "pre-commit"', job];
  }
  if (hook) return ['to "pre-commit"', `"jobs": [${job}]`];
  return ["member", `"pre-commit": { "jobs": [${job}] }`];
}

/** The same for YAML, where the job needs the indent of its neighbours. */
function inLayout(yaml: string, run: string): string[] {
  const text = `${yaml}\n`.replaceAll("\r", "").replace(/^ *(?:#.*)?\n/gm, "");
  const hook = /^["']?pre-commit["']?:.*\n((?: .*\n)*)/m.exec(text);
  if (!hook) {
    return ["at the end", "pre-commit:", "  jobs:", `    - run: ${run}`];
  }
  const indent = /^ +/.exec(hook[1]!)?.[0] ?? "  ";
  const jobs = new RegExp(`^${indent}["']?jobs["']?:.*\n(?:( *)- )?`, "m");
  const [hasJobs, ofItem = `${indent}  `] = jobs.exec(hook[0]) ?? [];
  const job = `${ofItem}- run: ${run}`;
  if (hasJobs) return ['directly below the "jobs:" of "pre-commit:"', job];
  return ['directly below "pre-commit:"', `${indent}jobs:`, job];
}
