// The guard as a job of lefthook. We have no parser of YAML or TOML, so only the
// usual layout is understood. With any other, the answer is advice, not success.

import { isRecord } from "../../syntax/options.ts";
import {
  advise,
  inYaml,
  isCommand,
  isExecutable,
  type Outcome,
  readJson,
  readText,
  runsIn,
  type Setup,
} from "./setup.ts";

/** The settings of the pre-commit hook. */
interface PreCommit {
  /** The names of the settings that apply to all of its jobs. */
  settings: string[];
  jobs: Record<string, unknown>[];
  /** Where the lines of a new job go, and those lines. */
  addition: { where: string; lines: string[] };
}

/** With any of these, a hook or a job is left out of some commits. */
const CONDITION =
  /^(?:glob|exclude|exclude_tags|files|file_types|root|skip|only|interactive)$/;

const INSTALL = "npx --no -- lefthook install";

export function underLefthook(file: string, setup: Setup): Outcome {
  const { git, hook, command } = setup;
  const path = `${git.top}/${file}`;
  const { settings, jobs, addition } = readPreCommit(path, command);
  const job = jobs.find((each) => isGuard(each, command));
  if (!job) {
    const message =
      `lefthook manages the hooks; in ${file}, ${addition.where}, ` +
      `with no "glob" or other condition, and run "${INSTALL}":`;
    return advise(message, ...addition.lines);
  }
  if (settings.some(isCondition)) {
    return advise(
      `the pre-commit hook of ${file} has a condition, such as "skip", so the guard may not run; remove it`,
    );
  }
  const local = localFiles(file).find((each) =>
    mayOverride(`${git.top}/${each}`, job.name, command)
  );
  if (local) {
    return advise(
      `cannot tell whether ${local} keeps the guard from running; take out its "skip", "glob" or other condition, or see for yourself that every commit runs:`,
      command,
    );
  }
  return isExecutable(hook) && readText(hook).includes("lefthook")
    ? runsIn("lefthook")
    : advise(`lefthook is not set up here; run "${INSTALL}"`);
}

/** A user's own files, which override the shared one. */
function localFiles(file: string): string[] {
  const folder = file.replace(/(?:\.config\/)?[^/]+$/, "");
  return ["", ".", ".config/"].flatMap((start) =>
    ["yml", "yaml", "toml", "json", "jsonc"]
      .map((ending) => `${folder}${start}lefthook-local.${ending}`)
  );
}

/** The value of a `name` setting, in YAML, TOML or JSON. */
const JOB_NAME = String.raw`\bname["']?\s*[:=]\s*["']?([^"',}\r\n]+)`;

/** A word that stands as a key in one of those, unlike `guard` in `run: echo guard:lint`. */
const ANY_KEY = String.raw`([\w-]+)(?=["']?\s*(?::\W|[=.\]]))`;

/** Whether a local file may keep our job from running. lefthook merges jobs by name. */
function mayOverride(path: string, name: unknown, command: string): boolean {
  const text = readText(path).replace(/^\s*#.*/gm, "");
  if (/pre-commit[^]*\b(?:skip|only|exclude_tags)\b/.test(text)) return true;
  const { settings, jobs } = readPreCommit(path, command);
  if (settings.some(isCondition)) return true;
  if (name === undefined || !text.includes("pre-commit")) return false;
  const isOurs = (other: unknown) => plainName(other) === plainName(name);
  const same = jobs.filter((job) => isOurs(job.name));
  if (same.length > 0) {
    // A job that shows us nothing but its name is in a layout that we do not read.
    return same.some((job) =>
      Object.keys(job).length === 1 || "<<" in job ||
      !isGuard({ run: command, ...job }, command)
    );
  }
  const found = text.matchAll(new RegExp(`${JOB_NAME}|${ANY_KEY}`, "g"));
  return [...found].some(([, jobName, key]) => isOurs(jobName ?? key));
}

function plainName(name: unknown): string {
  return String(name).replace(/ #.*|["']/g, "").trim();
}

function isGuard(job: Record<string, unknown>, command: string): boolean {
  return isCommand(String(job.run), command) &&
    !Object.keys(job).some(isCondition);
}

function isCondition(name: string): boolean {
  return CONDITION.test(name);
}

function readPreCommit(path: string, command: string): PreCommit {
  if (/\.jsonc?$/.test(path)) return fromJson(readJson(path), command);
  const lines = readText(path).split(/\r?\n/)
    .filter((line) => !/^\s*(?:#|$)/.test(line));
  return path.endsWith(".toml")
    ? fromToml(lines, command)
    : fromYaml(lines, command);
}

function fromJson(
  config: Record<string, unknown> | undefined,
  command: string,
): PreCommit {
  const hook = Object(config?.["pre-commit"]);
  const job = `{ "run": ${JSON.stringify(command)} }`;
  const jobs = [hook.jobs, hook.commands]
    .flatMap((each) =>
      Object.entries(Object(each)).map(([name, job]) =>
        Array.isArray(each) ? job : { ...Object(job), name }
      )
    ).filter(isRecord);
  let addition = {
    where: 'add this to the "jobs" of "pre-commit"',
    lines: [job],
  };
  if (config && !config["pre-commit"]) {
    addition = {
      where: "add this member",
      lines: [`"pre-commit": { "jobs": [${job}] }`],
    };
  } else if (config && !hook.jobs) {
    addition = {
      where: 'add this to "pre-commit"',
      lines: [`"jobs": [${job}]`],
    };
  }
  return { settings: Object.keys(hook), jobs, addition };
}

function fromToml(lines: string[], command: string): PreCommit {
  const hook: Record<string, unknown> = {};
  const jobs: Record<string, unknown>[] = [];
  let table: Record<string, unknown> = {};
  for (const line of lines.map((each) => each.trim())) {
    if (line === "[pre-commit]") table = hook;
    else if (
      /^(?:\[\[pre-commit\.jobs\]\]|\[pre-commit\.commands\.[^.]+\])$/.test(
        line,
      )
    ) {
      table = { name: /commands\.["']?(.*?)["']?\]/.exec(line)?.[1] };
      jobs.push(table);
    } else if (line.startsWith("[")) table = {};
    else setFrom(/^([\w-]+)\s*=\s*(.*)/, line, table);
  }
  const run = `run = ${JSON.stringify(command)}`;
  // A list of jobs that is written on one line cannot be added to.
  const head = "jobs" in hook
    ? "[pre-commit.commands.dotenv-guard]"
    : "[[pre-commit.jobs]]";
  const addition = { where: "add this at the end", lines: [head, run] };
  return { settings: Object.keys(hook), jobs, addition };
}

function fromYaml(all: string[], command: string): PreCommit {
  const job = `- run: ${inYaml(command)}`;
  const start = all.findIndex((line) => /^["']?pre-commit["']?:/.test(line));
  if (start < 0) {
    const lines = ["pre-commit:", "  jobs:", `    ${job}`];
    return {
      settings: [],
      jobs: [],
      addition: { where: "add this at the end", lines },
    };
  }
  const body = linesBelow(all, start);
  const indent = indentOf(body[0] ?? "  ");
  // Settings on the hook's own line are not read, so any word there may be one.
  const settings: string[] = all[start]!.replace(/ #.*/, "").split(/\W+/);
  const jobs: Record<string, unknown>[] = [];
  let addition = {
    where: 'add this directly below "pre-commit:"',
    lines: [`${indent}jobs:`, `${indent}  ${job}`],
  };
  for (const [index, line] of body.entries()) {
    const name = indentOf(line) === indent &&
      /^\s*["']?([\w-]+)["']?:/.exec(line)?.[1];
    if (!name) continue;
    settings.push(name);
    const items = linesBelow(body, index);
    if (name === "jobs" || name === "commands") jobs.push(...yamlJobs(items));
    if (name !== "jobs") continue;
    addition = {
      where: 'add this directly below the "jobs:" of "pre-commit:"',
      lines: [indentOf(items[0] ?? `${indent}  `) + job],
    };
  }
  return { settings, jobs, addition };
}

/** Each job with its own settings. What is nested deeper, as a group's jobs are, is left out. */
function yamlJobs(lines: string[]): Record<string, unknown>[] {
  const indent = indentOf(lines[0] ?? "");
  const jobs: Record<string, unknown>[] = [];
  for (const [index, line] of lines.entries()) {
    if (indentOf(line) !== indent) continue;
    // A job starts with "- " and its first setting, or with its name alone.
    const first = /^\s*- /.test(line) ? [line.replace("-", " ")] : [];
    const body = [...first, ...linesBelow(lines, index)];
    const job = {
      name: /^\s*(?!\s|- )["']?(.*?)["']?:(?:\s|$)/.exec(line)?.[1],
    };
    for (const each of body) {
      if (indentOf(each) !== indentOf(body[0]!)) continue;
      setFrom(/^\s*["']?([\w<-]+)["']?:\s*(.*)/, each, job);
    }
    jobs.push(job);
  }
  return jobs;
}

/** The lines that belong to the one at `index`. The items of a list need no indent. */
function linesBelow(lines: string[], index: number): string[] {
  const own = lines[index]!;
  const rest = lines.slice(index + 1);
  const isItem = (line: string) => /^\s*- /.test(line);
  const end = rest.findIndex((line) => {
    const deeper = indentOf(line).length - indentOf(own).length;
    return deeper < 0 || (deeper === 0 && (isItem(own) || !isItem(line)));
  });
  return end < 0 ? rest : rest.slice(0, end);
}

function indentOf(line: string): string {
  return /^ */.exec(line)![0];
}

/** Sets the name and the value that a pattern finds in a line. */
function setFrom(
  pattern: RegExp,
  line: string,
  target: Record<string, unknown>,
): void {
  const [, name, typed = ""] = pattern.exec(line.trimEnd()) ?? [];
  if (!name) return;
  try {
    target[name] = JSON.parse(typed);
  } catch {
    target[name] = typed.replace(/^'(.*)'$/, "$1");
  }
}
