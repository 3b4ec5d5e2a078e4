// The secrets that a load comes upon.

import { allVariables, Environment } from "../../host/environment.ts";
import type { Task } from "../../host/task.ts";
import type { Configuration } from "../../loader/stages.ts";
import { knownProgramValue } from "../../loader/result.ts";
import { splitList } from "../../loader/rules.ts";
import { keysOf, loadedValue } from "../../loader/values.ts";
import { type KeyOptions, Keyring } from "../../sources/keyring.ts";
import { SourceText } from "../../syntax/diagnostics.ts";
import { ENCRYPTED } from "../../syntax/dialect.ts";
import { isPrivateKey, PRIVATE_KEY } from "../../syntax/names.ts";
import { type Declared, Marks, withExamples } from "./marks.ts";
import { SHORTEST } from "./redactor.ts";
import { type Secret, secretsIn } from "./rule.ts";

/** Returns the marks of a load's files, of their examples and of the schema. */
export function* marksOf(
  { layers, examples, dialect }: Configuration,
  declared: Declared | undefined,
): Task<Marks> {
  // A file that does not exist has an example too.
  const sources = [...layers, ...examples].map(({ path, source }) =>
    source ?? new SourceText("", path)
  );
  return new Marks(yield* withExamples(sources), dialect, declared);
}

interface Search extends Pick<KeyOptions, "readKeysFile"> {
  /** The keys that have had their warning. */
  warned?: Set<string>;
}

/**
 * Returns the secrets to keep out of commits, or out of a program's output. For
 * output they include whatever was decrypted, and the rest of the environment; and
 * there is a warning if a secret is too short to be hidden, unless its key is in
 * `warned`.
 */
export function* secretsOf(
  config: Configuration,
  declared: Declared | undefined,
  purpose: "commits" | "output",
  { warned = new Set(), readKeysFile }: Search = {},
): Task<Secret[]> {
  const output = purpose === "output";
  const { values, demanded, options, layers, plan: { keysFile } } = config;
  const marks = yield* marksOf(config, declared);
  const names = [
    ...keysOf(values, demanded),
    ...marks.keys(),
    ...Object.keys(declared?.schema ?? {}),
    ...allVariables().filter((name) => output || isPrivateKey(name)),
  ];
  const short = new Set<string>();
  const environment = new Environment();
  const secrets: Secret[] = [];
  for (const key of new Set(names)) {
    const last = values.assignments.find(key);
    const decrypted = output && last?.raw.startsWith(ENCRYPTED);
    // These may differ. One that the program does not get can still show, through a reference.
    const loaded = loadedValue(values, key);
    const seen = knownProgramValue(config, key, environment);
    const inFile = config.dialect.filesWin ? last?.value : undefined;
    for (const value of new Set([loaded, seen, inFile])) {
      if (!value) continue;
      // Encryption alone does not make PORT=80 worth a warning.
      const isShort = value.length < SHORTEST &&
        secretsIn(key, value, marks.get(key)).length > 0;
      if (isShort && !warned.has(key)) short.add(key);
      const mark = (decrypted && value === last?.value) || marks.get(key);
      const path = value === last?.value && !last.source.fetched
        ? last.source.path
        : undefined;
      for (const text of secretsIn(key, value, mark)) {
        secrets.push([key, text, path]);
      }
    }
  }
  if (output && short.size > 0) {
    for (const key of short) warned.add(key);
    console.warn(
      `dotenv: ${[...short].join(", ")}: secret, but too short to hide; ` +
        `use ${SHORTEST} characters or more, or mark it "# @public"`,
    );
  }

  const keyring = new Keyring(values.environment, { keysFile, readKeysFile });
  const keysPaths = keysFile
    ? [keysFile]
    : layers.flatMap(({ source }) =>
      source && !source.fetched ? keyring.namesOf(source).keysPath : []
    );
  for (const path of keysPaths) {
    for (const { name, text } of yield* keyring.saved(path)) {
      for (const key of splitList(text)) secrets.push([name, key]);
    }
  }
  if (options.privateKey) secrets.push([PRIVATE_KEY, options.privateKey]);
  return secrets;
}
