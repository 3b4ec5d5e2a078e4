import type { readFile } from "../../host/read.ts";
import { builtin } from "../../host/runtime.ts";
import { runAsync } from "../../host/task.ts";
import {
  fromTop,
  type Repository,
  repository,
  stagedPaths,
} from "../leaks/git.ts";
import { install } from "../leaks/hooks/install.ts";
import { secretsOf } from "../leaks/local.ts";
import { readerOfServed } from "../leaks/pipes.ts";
import type { Secret } from "../leaks/rule.ts";
import { scan } from "../leaks/scan.ts";
import { externalOf } from "../../loader/external.ts";
import type { Configuration } from "../../loader/stages.ts";
import { Replay } from "../../loader/replay.ts";
import { RetiredKeys } from "../secrets/retired.ts";
import { prefix, type SourceText } from "../../syntax/diagnostics.ts";
import type { LoadOptions } from "../../loader/options.ts";
import {
  type Call,
  type Command,
  hide,
  LOAD_FLAGS,
  SCHEMA_FLAG,
  UsageError,
} from "../call/command.ts";
import { Loader } from "../loading/loading.ts";
import { finishQuietly, surveyQuietly } from "../loading/quiet.ts";
import { noticesOf } from "../loading/notices.ts";
import {
  complain,
  complainNow,
  notifierFor,
  notify,
  printLines,
} from "../call/output.ts";
import { readSchema, type SchemaFile } from "../loading/schema.ts";
import { withDefaultFlags } from "../call/variables.ts";

export const command: Command = {
  usage: "guard [--all | --install] [--except PATTERN] [FLAGS]",
  summary: "Refuse a commit that adds a secret",
  example: "dotenv guard --install",
  // lint-staged and pre-commit append the names of the staged files.
  operands: [0, Infinity],
  variables: "none",
  flags: {
    all: { help: "look at every tracked file, for CI" },
    install: { help: "write the pre-commit hook, with the other flags given" },
    except: {
      value: "PATTERN",
      many: true,
      help: 'paths to pass over, from the top; "*" is any text',
    },
    schema: SCHEMA_FLAG,
    ...hide(
      LOAD_FLAGS,
      "must-exist",
      "safe",
      "required",
      "allow-empty-values",
      "strict",
    ),
  },
  async run(call) {
    const { flags, options, operands } = call;
    const git = await repository();
    if (operands.length > 0) await checkStaged(operands, git);
    if (flags.install) {
      const { runs, message, lines = [], notice } = await install(
        git,
        wordsOf(flags, git),
      );
      await complain(message);
      await printLines(lines);
      if (notice) notify(call, notice);
      return runs ? 0 : 1;
    }
    const declared = flags.schema
      ? await readSchema(String(flags.schema), options)
      : undefined;
    // Said even under --quiet, since the guard then sees less.
    const readKeysFile = readerOfServed(complainNow);
    const loads = await loadsOf(call, declared, readKeysFile);
    const { config } = loads[0]!;
    const envFiles = loads.flatMap(({ config }) => config.layers)
      .flatMap(({ source }) => source ?? []);
    const messages = await scan({
      all: flags.all === true,
      except: (flags.except as string[] ?? [])
        .map((pattern) => pattern.replace(/^\.\/|\/$/g, "")),
      dialect: config.dialect,
      declared,
      secrets: loads.flatMap(({ secrets }) => secrets),
      readKeysFile,
      onEnvFile: (source) => envFiles.push(source),
      keysPaths: loads.flatMap(({ config: { plan: { keysFile } } }) =>
        keysFile ? fromTop(keysFile, git) : []
      ),
      examples: [...config.examples, declared?.source]
        .flatMap((file) => file?.path ? fromTop(file.path, git) : [])
        .filter((path) => !path.startsWith("../")),
    }, git);
    const notifyOnce = notifierFor(call);
    const keysFiles = loads.map(({ config }) => config.plan.keysFile);
    for (const keysFile of new Set(keysFiles)) {
      const { privateKey } = options;
      const keys = new RetiredKeys({ privateKey, keysFile, readKeysFile });
      await tellOfRetired(keys, envFiles, config.options, notifyOnce);
    }
    for (const message of messages) await complain(message);
    return messages.length > 0 ? 1 : 0;
  },
};

async function tellOfRetired(
  keys: RetiredKeys,
  envFiles: SourceText[],
  { dialect, encoding }: LoadOptions,
  tell: (message: string) => void,
): Promise<void> {
  // A file comes from each load and from the index, and is slow to decrypt.
  const seen = new Set<string>();
  for (const source of envFiles) {
    const path = builtin("node:path").relative(".", source.path!);
    const id = `${path}\0${source.text}`;
    if (seen.has(id)) continue;
    seen.add(id);
    const notices = [
      await runAsync(keys.ofPublicKey(source, path)) ?? [],
      await runAsync(keys.ofValues(source, { dialect, encoding }, path)),
    ].flat();
    for (const notice of notices) tell(prefix(notice) + notice.message);
  }
}

/**
 * Returns the load by the flags alone, and if variables are set, a second load
 * that obeys them, each with its secrets. So a variable may add secrets, but
 * never takes one away. A command runs for both, unless it would get just the
 * same variables.
 */
async function loadsOf(
  typed: Call,
  declared: SchemaFile | undefined,
  readKeysFile: typeof readFile,
): Promise<{ config: Configuration; secrets: Secret[] }[]> {
  /** The notices of the load that reads what the program does. */
  let notices: string[] | undefined;
  const settings = {
    stdin: (await Loader.of(typed)).stdin,
    readsExample: true,
    keys: { readKeysFile },
    lowest: declared?.lowest,
  };
  const replay = new Replay(new Map(), { byValues: true });
  const load = async (call: Call) => {
    const { shell, remote } = replay.wrap(externalOf(call.options));
    // What cannot be loaded here is no local secret, and no reason to stop a commit.
    const survey = await runAsync(
      surveyQuietly(call.options, { ...settings, remote }),
    );
    notices ??= noticesOf(survey, call);
    const config = await runAsync(finishQuietly(survey, shell));
    const secrets = await runAsync(
      secretsOf(config, declared, "commits", { readKeysFile }),
    );
    return { config, secrets };
  };
  const loads = [];
  try {
    const call = withDefaultFlags(typed);
    if (Object.keys(call.variables).length > 0) loads.push(await load(call));
  } catch (error) {
    notices = undefined;
    await complain(
      `${(error as Error).message}\nThe guard goes by its flags alone.`,
    );
  }
  loads.unshift(await load(typed));
  for (const message of notices ?? []) notify(typed, message);
  return loads;
}

/**
 * Throws unless each named file is staged. Every staged file is checked anyway,
 * and any other would only seem to be.
 */
async function checkStaged(names: string[], git: Repository): Promise<void> {
  const { basename, dirname, posix } = builtin("node:path");
  const staged = new Set(await stagedPaths());
  // The name itself may be a link, which is not to be followed.
  const pathOf = (name: string) =>
    posix.join(fromTop(dirname(name), git), basename(name));
  if (names.every((name) => staged.has(pathOf(name)))) return;
  throw new UsageError(
    "guard checks what is staged, and a file named here is not; stage it, or name none",
  );
}

/** Returns the flags given here, for a hook that runs at the top of the repository. */
function wordsOf(
  { install: _, ...flags }: Call["flags"],
  git: Repository,
): string[] {
  if (flags["private-key"]) {
    throw new UsageError(
      "a hook must not hold the private key; leave out --private-key",
    );
  }
  const { isAbsolute } = builtin("node:path");
  const all = { ...git.prefix && { dir: ["."] }, ...flags };
  return Object.entries(all).flatMap(([name, values]) =>
    [values].flat().map((value) => {
      if (typeof value !== "string") return `--${name}`;
      const moves = (name === "dir" || name === "schema") &&
        !value.startsWith("~");
      const path = moves ? fromTop(value, git) || "." : value;
      return `--${name}=${
        path.startsWith("../") && isAbsolute(value) ? value : path
      }`;
    })
  );
}
