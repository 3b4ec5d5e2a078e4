// Every leak among some files of the index.

import { builtin } from "../../host/runtime.ts";
import { runAsync } from "../../host/task.ts";
import { prefix, SourceText } from "../../syntax/diagnostics.ts";
import { assignmentsOf } from "../../syntax/scanner.ts";
import { examplePathsOf } from "../../vault/marks.ts";
import { clearTextOf, secretsIn } from "../../vault/secrecy.ts";
import type { Loaded } from "../loading.ts";
import { marksWith, secretsOf } from "../secrets.ts";
import {
  blobsOf,
  type Entry,
  readBlobs,
  type Repository,
  stagedFiles,
  stagedWhere,
  trackedFiles,
} from "./git.ts";
import {
  addedIn,
  clearSecrets,
  Finder,
  kindOf,
  type Leak,
  textOf,
} from "./rules.ts";

const KEYS_FILE =
  "this file holds private keys; take it out with git rm --cached, " +
  'add it to .gitignore, and if it was ever pushed, run "dotenv rotate"';

/** One message for each line that must not be committed: of `all` files, or of those staged. */
export async function scan(
  all: boolean,
  repository: Repository,
  loaded: Loaded,
): Promise<string[]> {
  const { config, schemaFile } = loaded;
  const { keysFile } = config.origin.plan;
  const keysPath = keysFile && fromTop(keysFile, repository);
  const kind = (path: string) => path === keysPath ? "keys" : kindOf(path);
  const finder = await finderOf(loaded, repository);

  const [files, touched] = await Promise.all([
    all ? trackedFiles() : stagedFiles(),
    all ? undefined : stagedWhere((text) => finder.isIn(text)),
  ]);
  const entries = files.filter(({ path, id }) =>
    !touched || touched.has(id) || kind(path) !== "other"
  );
  const suspects: [Entry, SourceText][] = [];
  await readBlobs(entries.map(({ id }) => id), (index, bytes) => {
    const entry = entries[index]!;
    const text = textOf(bytes);
    if (kind(entry.path) !== "other" || finder.isIn(text)) {
      suspects.push([entry, new SourceText(text)]);
    }
  });
  const examplesOf = (path: string) =>
    kind(path) === "env"
      ? examplePathsOf(path).map((each) => `:0:${each}`)
      : [];
  const blobs = await blobsOf(
    suspects.flatMap((
      [{ path, old }],
    ) => [...examplesOf(path), ...old ? [old.id] : []]),
  );

  return suspects.flatMap(([{ path, old }, source]) => {
    // What a rename turns into an env file has never been looked at as one.
    const before = old && kind(old.path) === kind(path)
      ? textOf(blobs.get(old.id))
      : "";
    const isAdded = addedIn(source, before);
    const leaks: Leak[] = [];
    if (kind(path) === "keys") leaks.push({ line: 1, message: KEYS_FILE });
    else {
      if (kind(path) === "env") {
        const examples = examplesOf(path).map((name) =>
          new SourceText(textOf(blobs.get(name)))
        );
        const marks = marksWith([source, ...examples], config, schemaFile);
        for (
          const leak of clearSecrets(source, config.dialect, marks, isAdded)
        ) leaks.push(leak);
      }
      const reported = new Set(leaks.map(({ line }) => line));
      for (const leak of finder.leaks(source, isAdded)) {
        if (!reported.has(leak.line)) leaks.push(leak);
      }
    }
    const shown = /\p{Cc}/u.test(path) ? JSON.stringify(path) : path;
    const messages = leaks.sort((a, b) => a.line - b.line)
      .map(({ line, message }) => prefix({ path: shown, line }) + message);
    return [...new Set(messages)];
  });
}

/** For the local secrets, less those that the committed examples hold. */
async function finderOf(
  { config, schemaFile }: Loaded,
  repository: Repository,
): Promise<Finder> {
  const secrets = await runAsync(secretsOf(config, schemaFile, false));
  const examples = [
    ...config.layers.flatMap(({ path }) => examplePathsOf(path)),
    ...config.examples.map(({ path }) => path),
    ...schemaFile?.source ? [schemaFile.source.path!] : [],
  ].map((path) => fromTop(path, repository)).filter((path) =>
    !path.startsWith("../")
  );
  const committed = await blobsOf(
    secrets.length > 0 ? examples.map((path) => `HEAD:${path}`) : [],
  );
  const placeholders = new Set(
    [...committed.values()]
      .flatMap((bytes) =>
        assignmentsOf(new SourceText(textOf(bytes)), config.dialect)
      )
      .flatMap((line) =>
        secretsIn(line.key, clearTextOf(line, config.dialect), true)
      ),
  );
  return new Finder(secrets.filter(([, text]) => !placeholders.has(text)));
}

function fromTop(path: string, { top }: Repository): string {
  const { relative, sep } = builtin("node:path");
  return relative(top, path).replaceAll(sep, "/");
}
