// The lines that add the guard to lefthook's settings. Only the file's layout is
// looked at. They make it one of the "commands", which every version knows,
// unless the hook has "jobs" already.

import { inYaml, readJson, readText } from "./setup.ts";

interface Job {
  command: string;
  mayUseJobs: boolean;
  /** The names of the hook's other commands. */
  taken: string[];
}

/** Where the lines go, and then the lines. */
type Advice = [where: string, ...lines: string[]];

export function newJob(path: string, job: Job): Advice {
  let name = "dotenv-guard";
  // A monorepo has one for each folder.
  for (let n = 2; job.taken.includes(name); n++) name = `dotenv-guard-${n}`;
  if (path.endsWith(".toml")) return forToml(readText(path), name, job);
  if (/\.jsonc?$/.test(path)) return forJson(path, name, job);
  return forYaml(readText(path), name, job);
}

function forToml(text: string, name: string, job: Job): Advice {
  const run = `run = ${JSON.stringify(job.command)}`;
  if (job.mayUseJobs && text.includes("[[pre-commit.jobs]]")) {
    return ["at the end", "[[pre-commit.jobs]]", run];
  }
  // A table that is written on one line cannot be added to from below.
  const hook = text.split(/^\[/m).find((each) =>
    each.startsWith("pre-commit]")
  );
  return /^[ \t]*commands[ \t]*=/m.test(hook ?? "")
    ? ['to the "commands" of "pre-commit"', `${name} = { ${run} }`]
    : ["at the end", `[pre-commit.commands.${name}]`, run];
}

function forJson(path: string, name: string, job: Job): Advice {
  const run = `{ "run": ${JSON.stringify(job.command)} }`;
  const entry = `"${name}": ${run}`;
  const settings = readJson(path);
  const hook = settings?.["pre-commit"];
  // We cannot read a file with comments, so there the name of a member must do.
  const hasJobs = settings
    ? Object(hook).jobs
    : readText(path).includes('"jobs"');
  if (job.mayUseJobs && hasJobs) return ['to the "jobs" of "pre-commit"', run];
  if (!settings || Object(hook).commands) {
    return ['to the "commands" of "pre-commit"', entry];
  }
  if (hook) return ['to "pre-commit"', `"commands": { ${entry} }`];
  return ["member", `"pre-commit": { "commands": { ${entry} } }`];
}

/** Returns the advice for a YAML file. Its lines need the indent of their neighbours. */
function forYaml(yaml: string, name: string, job: Job): Advice {
  const run = `run: ${inYaml(job.command)}`;
  const entry = (indent: string) => [`${indent}${name}:`, `${indent}  ${run}`];
  const text = `${yaml}\n`.replaceAll("\r", "").replace(/^ *(?:#.*)?\n/gm, "");
  const hook = /^["']?pre-commit["']?:.*\n((?: .*\n)*)/m.exec(text)?.[1];
  if (hook === undefined) {
    return ["at the end", "pre-commit:", "  commands:", ...entry("    ")];
  }
  const indent = /^ +/.exec(hook)?.[0] ?? "  ";
  const deeper = `${indent}  `;
  const member = (key: string, firstItem: string) =>
    new RegExp(`^${indent}["']?${key}["']?:.*\n(?:${firstItem})?`, "m")
      .exec(hook) ?? [];

  const [hasJobs, ofJob = deeper] = member("jobs", "( *)- ");
  if (job.mayUseJobs && hasJobs) {
    return ['directly below the "jobs:" of "pre-commit:"', `${ofJob}- ${run}`];
  }
  const [hasCommands, ofCommand = deeper] = member("commands", `(${indent} +)`);
  return hasCommands
    ? ['directly below the "commands:" of "pre-commit:"', ...entry(ofCommand)]
    : ['directly below "pre-commit:"', `${indent}commands:`, ...entry(deeper)];
}
