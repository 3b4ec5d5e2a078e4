// `guard --install`. Success is reported only if git will run the guard.

import { builtin, onDeno } from "../../../host/runtime.ts";
import { shellWord } from "../../../syntax/quote.ts";
import { fromTop, hooksScope, type Repository, trackedFiles } from "../git.ts";
import {
  FROM_JSR,
  lineThatDownloads,
  localProgram,
  portableProgram,
  YARN,
} from "./command.ts";
import { underLefthook } from "./lefthook.ts";
import { findManager, isHuskySetUp, type Manager } from "./managers.ts";
import { underPreCommit, underSimpleGitHooks, underUnknown } from "./others.ts";
import { hookLine, inScript, renewOwnLines } from "./script.ts";
import {
  advise,
  isExecutable,
  type Outcome,
  readText,
  type Setup,
} from "./setup.ts";

/** The managers that have a file of settings, which is the user's to edit. */
const UNDER = {
  "lefthook": underLefthook,
  "simple-git-hooks": underSimpleGitHooks,
  "pre-commit": underPreCommit,
  "unknown": underUnknown,
};

/**
 * Installs the guard in the pre-commit hook, or tells the user what to do. `flags`
 * are those of the guard, with paths from the top of the repository.
 */
export async function install(
  git: Repository,
  flags: string[],
): Promise<Outcome> {
  const manager = await findManager(git);
  const portable = portableProgram(git);
  const isCommitted = manager !== undefined ||
    await isHookCommitted(git, portable !== undefined);
  if (isCommitted && !portable && !onDeno) {
    return advise(
      "this hook is committed, so it cannot name this copy; first install the package in the project",
    );
  }
  if (isCommitted && flags.some((flag) => /^[\w-]+=(?:[\\/]|\w:)/.test(flag))) {
    return advise(
      "this hook is committed, so give it paths inside the repository",
    );
  }

  const local = isCommitted ? undefined : localProgram(git);
  const program = local ?? portable ?? (isCommitted ? FROM_JSR : undefined);
  if (!program) {
    return advise(
      "this copy has no lasting path for a hook to name; first install the package in the project",
    );
  }
  if (!isCommitted && !local && await servesEveryRepository(git)) {
    return advise(
      "core.hooksPath serves every repository, and only this one can start this copy; " +
        'run "git config core.hooksPath .git/hooks" first',
    );
  }
  const words = flags.map((flag) => ` ${shellWord(flag)}`).join("");
  const outcome = await installWith(manager, git, program, words);
  if (!outcome.runs) return outcome;
  if (program === FROM_JSR) {
    outcome.message += ", wherever Deno has jsr:@x/dotenv installed or linked";
  } else if (program.startsWith(YARN)) {
    outcome.message += ", wherever yarn is on the PATH";
  } else if (local && isInWorkTree(git)) {
    outcome.message += "; it names paths of this machine, so do not commit it";
  }
  return outcome;
}

async function installWith(
  manager: Manager | undefined,
  git: Repository,
  program: string,
  flags: string,
): Promise<Outcome> {
  const hook = `${git.hooks}/pre-commit`;
  const setup = { git, hook, command: `${program} guard${flags}` };
  if (manager && manager.name !== "husky") {
    // An earlier release may have written the hook itself, beside the manager.
    renewOwnLines(hook, program, flags);
    return refuseDownload(`${git.top}/${manager.file}`, setup) ??
      await UNDER[manager.name](manager.file, setup);
  }
  if (manager && !(isHuskySetUp(git) && isExecutable(hook))) {
    return awaitHusky(manager, setup);
  }
  if (!manager && await servesEveryRepository(git)) return shareHook(setup);

  const script = manager
    ? `${builtin("node:path").dirname(git.hooks)}/pre-commit`
    : hook;
  const command = `${program} guard${renewOwnLines(script, program, flags)}`;
  return refuseDownload(script, setup) ??
    inScript(script, { ...setup, command });
}

/**
 * Advises a new command if a line of the file may download a program, or else
 * returns `undefined`. A line that is the user's own is theirs to change.
 */
function refuseDownload(path: string, { command }: Setup): Outcome | undefined {
  const line = lineThatDownloads(readText(path));
  if (line === undefined) return;
  return advise(
    `${path}:${line}: this command downloads a program where ours is not installed; change it to:`,
    command,
  );
}

function awaitHusky({ file }: Manager, { command }: Setup): Outcome {
  return advise(
    `husky is not set up here, though ${file} asks for it; run "npm install" and then this again, ` +
      "or add this line to husky's pre-commit script:",
    hookLine(command),
  );
}

/**
 * Checks for the guard in a hook that serves every repository, and advises if it is
 * missing. We never write there, but the user may have.
 */
function shareHook(setup: Setup): Outcome {
  const line = hookLine(setup.command);
  if (readText(setup.hook).includes(line)) return inScript(setup.hook, setup);
  return advise(
    "core.hooksPath serves every repository, so nothing was written; " +
      'run "git config core.hooksPath .git/hooks" first, or add this line there:',
    line,
  );
}

function isInWorkTree(git: Repository): boolean {
  return !/^(?:\.\.|\.git)(?:\/|$)/.test(fromTop(git.hooks, git));
}

async function servesEveryRepository(git: Repository): Promise<boolean> {
  return !isInWorkTree(git) && /^(?:global|system)/.test(await hooksScope());
}

/**
 * Whether the hook is taken to be committed. One in the work tree is, if it could
 * be committed or if its neighbours are.
 */
async function isHookCommitted(
  git: Repository,
  isPortable: boolean,
): Promise<boolean> {
  if (!isInWorkTree(git)) return false;
  const folder = `:(top,literal)${fromTop(git.hooks, git)}`;
  return isPortable || (await trackedFiles(folder)).length > 0;
}
