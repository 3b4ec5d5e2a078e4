// The secrets that a load comes upon.

import type { Task } from "../host/task.ts";
import { allVariables } from "../host/terminal.ts";
import type { Configuration } from "../loader/pipeline.ts";
import { splitList } from "../loader/rules.ts";
import { keysOf, valueOf } from "../loader/values.ts";
import { isPrivateKey, Keyring, PRIVATE_KEY } from "../sources/keyring.ts";
import { SourceText } from "../syntax/diagnostics.ts";
import { ENCRYPTED } from "../syntax/dialect.ts";
import { Marks, withExamples } from "../vault/marks.ts";
import { secretsIn } from "../vault/secrecy.ts";
import type { SchemaFile } from "./schema.ts";

export type Secret = [key: string, text: string];

export function marksWith(
  sources: SourceText[],
  { dialect }: Configuration,
  schemaFile: SchemaFile | undefined,
): Marks {
  return schemaFile?.source
    ? new Marks([...sources, schemaFile.source], dialect)
    : new Marks(sources, dialect, schemaFile?.schema);
}

/** The marks of a load's files, of their examples and of the schema. */
export function* marksOf(
  config: Configuration,
  schemaFile: SchemaFile | undefined,
): Task<Marks> {
  const { layers, examples, options } = config;
  // A file that does not exist has an example too.
  const sources = [...layers, ...examples].map(({ path, source }) =>
    source ?? new SourceText("", path)
  );
  return marksWith(
    yield* withExamples(sources, options.encoding),
    config,
    schemaFile,
  );
}

/** With `inherited`, also what is decrypted, and the rest of the environment. */
export function* secretsOf(
  config: Configuration,
  schemaFile: SchemaFile | undefined,
  inherited: boolean,
): Task<Secret[]> {
  const { values, demanded, options } = config;
  const marks = yield* marksOf(config, schemaFile);
  const outside = allVariables().filter((name) =>
    inherited || isPrivateKey(name)
  );
  const names = [
    ...keysOf(values, demanded),
    ...marks.keys(),
    ...Object.keys(schemaFile?.schema ?? {}),
    ...outside,
  ];
  const secrets = [...new Set(names)].flatMap((key): Secret[] => {
    const last = values.assignments.find(key);
    const decrypted = inherited && last?.raw.startsWith(ENCRYPTED) &&
      !values.overruled.has(last);
    const value = valueOf(values, key) ?? "";
    const texts = isPrivateKey(key)
      ? value.split(",")
      : secretsIn(key, value, decrypted || marks.get(key));
    return texts.map((text) => [key, text]);
  });

  const keyring = new Keyring(values.environment, {
    keysFile: config.origin.plan.keysFile,
  });
  for (const { source } of config.layers) {
    if (!source || source.fetched) continue;
    for (
      const [name, keys] of yield* keyring.saved(
        keyring.namesOf(source).keysPath,
      )
    ) {
      for (const key of splitList(keys)) secrets.push([name, key]);
    }
  }
  if (options.privateKey) secrets.push([PRIVATE_KEY, options.privateKey]);
  return secrets;
}
