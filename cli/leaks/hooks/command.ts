// The words with which a hook starts `dotenv`. They use only what is installed,
// and otherwise fail: a hook has no terminal, so npx would download and run
// whichever package has our name, without asking.

import { builtin, onDeno } from "../../../host/runtime.ts";
import { runtimeAndScript } from "../../../host/terminal.ts";
import { shellWord } from "../../../syntax/quote.ts";
import type { Repository } from "../git.ts";
import { exists, foldersDownTo, readJson } from "./setup.ts";

export const FROM_JSR = "deno run -A --cached-only jsr:@x/dotenv/cli";

const BIN = "node_modules/.bin/x-dotenv";

/**
 * The words that start Yarn with Corepack's network off. Corepack stands in for
 * Yarn, and would download a Yarn that is missing.
 */
export const YARN = "env COREPACK_ENABLE_NETWORK=0 yarn";

/**
 * A pattern for the folders where packages are stored, such as
 * `node_modules/.pnpm`, pnpm's global `.pnpm`, and Yarn's unpacked archives.
 */
const STORE_FOLDER = String
  .raw`node_modules[\\/]\.\w+|\.pnpm|\.yarn[\\/]unplugged`;

/** A pattern for our package's folder in a store. Yarn's pnpm linker calls it `package`. */
const OUR_FOLDER = String.raw`node_modules[\\/]@x[\\/]dotenv|package`;

/** The path from a store down to our folder. A name between the two holds the version. */
const STORE = new RegExp(
  String.raw`(?:${STORE_FOLDER})[\\/].*[\\/](?:${OUR_FOLDER})(?=[\\/])`,
);

/**
 * The links that lead to our folder in a store. pnpm makes the second for a package
 * of a workspace.
 */
const LINKS = [
  "node_modules/@x/dotenv",
  "node_modules/.pnpm/node_modules/@x/dotenv",
];

/** Returns a command that holds no path of this machine, if one is known to run. */
export function portableProgram(git: Repository): string | undefined {
  const bin = projectBin(git);
  if (bin) return shellWord(`./${bin}`);
  if (onDeno && !runtimeAndScript().script.startsWith("file:")) return FROM_JSR;
  return throughYarn(git);
}

function projectBin(git: Repository): string | undefined {
  return ["", ...foldersDownTo(git).reverse()].map((folder) => folder + BIN)
    .find((path) => exists(`${git.top}/${path}`));
}

/**
 * Returns the command that starts `dotenv` through Yarn's PnP, if the project has
 * it that way. PnP has no node_modules, and gives a command only to the folder that
 * asks for it.
 */
function throughYarn(git: Repository): string | undefined {
  let isPnp = false;
  for (const folder of foldersDownTo(git)) {
    isPnp ||= exists(`${git.top}/${folder}.pnp.cjs`);
    const { dependencies, devDependencies } =
      readJson(`${git.top}/${folder}package.json`) ?? {};
    const asks = [dependencies, devDependencies]
      .some((each) => "@x/dotenv" in Object(each));
    if (!isPnp || !asks) continue;
    if (!folder) return `${YARN} run x-dotenv`;
    // The guard's flags hold paths from the top.
    const top = folder.replace(/[^/]+/g, "..");
    return `${YARN} --cwd ${
      shellWord(`./${folder}`)
    } exec 'cd ${top} && x-dotenv'`;
  }
}

/**
 * Returns a command that starts this copy by a full path that outlives an upgrade,
 * if it has such a path. Another `dotenv`, or none, may be on the hook's PATH.
 */
export function localProgram(git: Repository): string | undefined {
  const { runtime, name, script } = runtimeAndScript();
  // A version manager may remove this runtime. Then the one on the PATH will do.
  const found = `"$(command -v ${shellWord(runtime)} || echo ${name})"`;
  const flags = onDeno ? " run -A --quiet --no-lock --cached-only" : "";
  const run = (path: string) => `${found}${flags} ${shellWord(path)}`;
  // Only Yarn can open a path that leads into one of its archives.
  if (/\.zip[\\/]node_modules[\\/]/.test(script)) return;
  if (!STORE.test(script)) return run(script);

  const bin = projectBin(git);
  if (bin && name === "node") {
    // The project's command looks for Node on the PATH, where a desktop program may have none.
    const folder = shellWord(builtin("node:path").dirname(runtime));
    return `PATH="$PATH":${folder} ${shellWord(`${git.top}/${bin}`)}`;
  }
  const path = onDeno ? builtin("node:url").fileURLToPath(script) : script;
  const link = LINKS.map((each) => path.replace(STORE, each)).find(exists);
  return link && run(link);
}

/** The commands that earlier releases advised, which may download a program. */
const DOWNLOADS =
  /\bnpx (?:--prefix \S+ )?x-dotenv guard\b|\bdeno run -A jsr:@x\/dotenv\/cli guard\b/;

/** Returns the number of the first line with a command that may download a program, if any. */
export function lineThatDownloads(text: string): number | undefined {
  const index = text.split("\n").findIndex((line) =>
    !line.trimStart().startsWith("#") && DOWNLOADS.test(line)
  );
  return index < 0 ? undefined : index + 1;
}
