// The secrets that a load comes upon.

import type { Task } from "../host/task.ts";
import { allVariables } from "../host/terminal.ts";
import type { Configuration } from "../loader/pipeline.ts";
import { splitList } from "../loader/rules.ts";
import { keysOf, valueOf } from "../loader/values.ts";
import { isPrivateKey, Keyring, PRIVATE_KEY } from "../sources/keyring.ts";
import { SourceText } from "../syntax/diagnostics.ts";
import { ENCRYPTED } from "../syntax/dialect.ts";
import { type Declared, Marks, withExamples } from "./marks.ts";
import { SHORTEST } from "./redactor.ts";
import { secretsIn } from "./rule.ts";

export type Secret = [key: string, text: string];

/** The marks of a load's files, of their examples and of the schema. */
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

/**
 * For `output`, also what is decrypted, and the rest of the environment; and a
 * warning if a marked value cannot be hidden there.
 */
export function* secretsOf(
  config: Configuration,
  declared: Declared | undefined,
  output: boolean,
): Task<Secret[]> {
  const { values, demanded, options, layers, keysFile } = config;
  const marks = yield* marksOf(config, declared);
  const names = [
    ...keysOf(values, demanded),
    ...marks.keys(),
    ...Object.keys(declared?.schema ?? {}),
    ...allVariables().filter((name) => output || isPrivateKey(name)),
  ];
  const short: string[] = [];
  const secrets = [...new Set(names)].flatMap((key): Secret[] => {
    const last = values.assignments.find(key);
    const decrypted = output && last?.raw.startsWith(ENCRYPTED) &&
      !values.overruled.has(last);
    const value = valueOf(values, key) ?? "";
    if (marks.get(key) && value && value.length < SHORTEST) short.push(key);
    return secretsIn(key, value, decrypted || marks.get(key))
      .map((text) => [key, text]);
  });
  if (output && short.length > 0) {
    console.warn(
      `dotenv: ${short.join(", ")}: marked as secret, but too short to hide; ` +
        `use ${SHORTEST} characters or more, or mark it "# @public"`,
    );
  }

  const keyring = new Keyring(values.environment, { keysFile });
  for (const { source } of layers) {
    if (!source || source.fetched) continue;
    const saved = yield* keyring.saved(keyring.namesOf(source).keysPath);
    for (const [name, keys] of saved) {
      for (const key of splitList(keys)) secrets.push([name, key]);
    }
  }
  if (options.privateKey) secrets.push([PRIVATE_KEY, options.privateKey]);
  return secrets;
}
