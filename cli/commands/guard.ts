import { builtin } from "../../host/runtime.ts";
import { runAsync } from "../../host/task.ts";
import {
  fromTop,
  type Repository,
  repository,
  stagedPaths,
} from "../../leaks/git.ts";
import { install } from "../../leaks/hooks/install.ts";
import { secretsOf } from "../../leaks/local.ts";
import { scan } from "../../leaks/scan.ts";
import { configureAll } from "../../loader/opt_in.ts";
import {
  type Call,
  type Command,
  hide,
  LOAD_FLAGS,
  SCHEMA_FLAG,
  UsageError,
} from "../command.ts";
import { hooksFor } from "../loading.ts";
import { complain, printLines } from "../output.ts";
import { readSchema } from "../schema.ts";

export const command: Command = {
  usage: "guard [--all | --install] [--except PATTERN] [FLAGS]",
  summary: "Refuse a commit that adds a secret",
  example: "dotenv guard --install",
  // lint-staged and pre-commit append the names of the staged files.
  operands: [0, Infinity],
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
  async run({ flags, options, operands }) {
    const git = await repository();
    if (operands.length > 0) await checkStaged(operands, git);
    if (flags.install) {
      const { runs, message, lines = [] } = await install(
        git,
        wordsOf(flags, git),
      );
      await complain(message);
      await printLines(lines);
      return runs ? 0 : 1;
    }
    const declared = flags.schema
      ? await readSchema(String(flags.schema), options)
      : undefined;
    // What cannot be loaded here is no local secret, and no reason to stop a commit.
    const config = await runAsync(
      configureAll({ ...options, strict: false, onWarning() {} }, {
        stdin: (await hooksFor(options)).stdin,
        onFault() {},
        readsExample: true,
        lowest: declared?.lowest,
      }),
    );
    const messages = await scan({
      all: flags.all === true,
      except: (flags.except as string[] ?? [])
        .map((pattern) => pattern.replace(/^\.\/|\/$/g, "")),
      dialect: config.dialect,
      declared,
      secrets: await runAsync(secretsOf(config, declared, "commits")),
      keysPath: config.keysFile && fromTop(config.keysFile, git),
      examples: [...config.examples, declared?.source]
        .flatMap((file) => file?.path ? fromTop(file.path, git) : [])
        .filter((path) => !path.startsWith("../")),
    }, git);
    for (const message of messages) await complain(message);
    return messages.length > 0 ? 1 : 0;
  },
};

/** Every staged file is checked anyway. Any other would only seem to be. */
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

/** The flags given here, for a hook that runs at the top of the repository. */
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
