// Everything that `dotenv check` finds, from one load that goes on past faults.

import { inFolderOf } from "../../host/paths.ts";
import type { Task } from "../../host/task.ts";
import { prepare } from "../../loader/call.ts";
import { setTooLate } from "../../loader/too_late.ts";
import type { Configuration } from "../../loader/stages.ts";
import { hiddenByEmpty, loadedValue } from "../../loader/values.ts";
import { type LoadOptions, MissingEnvVarsError } from "../../mod.ts";
import { fieldsOf } from "../../schema/fields.ts";
import { InvalidEnvError, type Schema } from "../../schema/mod.ts";
import { describeOtherKey, valuesOfOtherKeys } from "../secrets/other_keys.ts";
import { RetiredKeys } from "../secrets/retired.ts";
import { type Assignment, historyOf } from "../../syntax/assignments.ts";
import { type DotenvError, prefix } from "../../syntax/diagnostics.ts";
import { ENCRYPTED, isEncrypted } from "../../syntax/dialect.ts";
import { PUBLIC_KEY } from "../../syntax/names.ts";
import { outlineOf } from "../../syntax/outline.ts";
import { shellWord } from "../../syntax/quote.ts";
import { tryExpand } from "../../syntax/references.ts";
import { assignmentsOf } from "../../syntax/scanner.ts";
import { clearTextOf, knownKeys, PLAIN_VALUE } from "../leaks/clear.ts";
import { FALSE_KEY, FalseKeys } from "../example/false_keys.ts";
import { meet, type SchemaFile } from "../loading/schema.ts";
import { marksOf } from "../leaks/local.ts";
import type { Loader } from "../loading/loading.ts";
import {
  encryptedIn,
  leaveEncrypted,
  waryShellFor,
} from "../loading/undecrypted.ts";
import type { Finding } from "./finding.ts";
import {
  cutCiphertext,
  nameTheFlag,
  notDecrypted,
  unknownKeys,
} from "./no_decrypt.ts";
import { differences } from "./other_loaders.ts";
import { type Lookup, standIn } from "../dialects/readings.ts";
import { suspectValues } from "./suspects.ts";
import { unchangedSecrets } from "./unchanged.ts";
import { brokenUrls } from "./urls.ts";

/** Loads the files, and returns all that `check` finds. Faults fail the check; notes do not. */
export function* inspect(
  options: LoadOptions,
  loader: Loader,
  schemaFile: SchemaFile | undefined,
  { decrypts }: { decrypts: boolean },
): Task<{ faults: Finding[]; notes: Finding[] }> {
  const schema = schemaFile?.schema;
  const faults: Finding[] = [];
  const onWarning = ({ code, message, path, line, key }: Finding): void => {
    line ||= undefined;
    faults.push({
      code,
      message: message.slice(prefix({ path, line }).length),
      path,
      line,
      key,
    });
  };
  let missing: string[] = [];
  const fail = (error: DotenvError): void => {
    if (error instanceof MissingEnvVarsError) missing = error.missing;
    else onWarning(error);
  };
  const prepared = yield* prepare({ ...options, onWarning, strict: false });
  const survey = yield* loader.survey(prepared.options, {
    fail,
    readsExample: true,
    lowest: schemaFile?.lowest,
  });
  const undecrypted = decrypts ? [] : encryptedIn(survey);
  cutCiphertext(undecrypted).forEach(onWarning);
  leaveEncrypted(undecrypted);
  const tooLate = setTooLate(survey).map(({ place, what }) => (
    { code: "no-effect", message: what, ...place }
  ));
  const values = yield* loader.resolve(survey, waryShellFor(options));
  const config = loader.check(survey, values);
  warnOfHiddenValues(config);
  nameTheFlag(faults);

  const layers = config.layers.filter(({ source, path }) =>
    source && path !== schemaFile?.source?.path
  );
  if (
    layers.length === 0 &&
    (options.path || !(schema || config.examples.some((file) => file.source)))
  ) {
    const path = config.layers.at(-1)?.path;
    const folder = path === undefined ? "" : inFolderOf(path);
    const message = `there is no file to check${folder}; name one with --file`;
    faults.push({ code: "missing-file", message, path });
  }
  // A key whose value could not be worked out has its fault already.
  const broken = new Set(config.values.broken);
  // A key that decorators describe may be optional, and the schema will say.
  const isUndecided = (key: string) =>
    !schemaFile?.source || !Object.hasOwn(schema!, key) || options.safe ||
    options.required?.includes(key);
  const required = missing.filter((key) =>
    isUndecided(key) && !broken.has(key)
  );
  const ofExample = [...exampleFaults(config, required)];
  const ofSchema = schema ? yield* schemaFaults(config, schema) : [];
  const unknown = unknownKeys(config);
  const inUnknownFile = fieldsOf(schema ?? {})
    .filter(({ name, file }) => file && unknown.includes(`${name}_FILE`))
    .map(({ name }) => name);
  // The schema has nothing to add to a key that has a fault, or no known value.
  const settled = new Set([
    ...broken,
    ...required,
    ...unknown,
    ...inUnknownFile,
  ]);
  const ofOtherKeys = yield* otherKeys(config);
  const allFaults = faults.concat(
    ofOtherKeys.filter(({ code }) => code === "decrypt"),
    ofExample,
    ofSchema.filter(({ key }) => !settled.has(key!)),
  );
  const notes = [
    ...tooLate,
    ...notDecrypted(config, unknown),
    ...suspectValues(config),
    ...brokenUrls(config),
    ...yield* unchangedSecrets(config, schemaFile),
    ...duplicates(config),
    ...schema ? [] : unusedTypes(config),
    ...yield* plainValues(config, schemaFile),
    ...yield* retiredKeys(config),
    ...ofOtherKeys.filter(({ code }) => code === "retired-key"),
    ...layers.flatMap((
      { source },
    ) => [...differences(source!, config.dialect, lookupIn(config))]),
  ];
  const falseKeys = new FalseKeys(config, config.examples);
  const withoutFalseKey = (finding: Finding): Finding => {
    if (!falseKeys.isAt(finding)) return finding;
    const { code, path, line } = finding;
    return { code, message: FALSE_KEY, path, line };
  };
  const reported = new Set([...allFaults, ...notes].map(prefix));
  for (const place of falseKeys.places()) {
    if (reported.has(prefix(place))) continue;
    notes.push({ code: "suspect-value", message: FALSE_KEY, ...place });
  }
  return {
    faults: allFaults.map(withoutFalseKey),
    notes: notes.map(withoutFalseKey),
  };
}

export function lookupIn({ values }: Configuration): Lookup {
  return (name) =>
    /^[\w.]+$/.test(name)
      ? loadedValue(values, name) && standIn(name)
      : undefined;
}

function* assignments(config: Configuration): Generator<Assignment> {
  for (const last of config.values.assignments.winners()) {
    yield* historyOf(last);
  }
}

/**
 * Expands each value that the load skipped, so that it gives its warnings. A
 * load skips a value that loses, but on another machine it may win.
 */
function warnOfHiddenValues(config: Configuration): void {
  const lookup = lookupIn(config);
  for (const assignment of assignments(config)) {
    if (assignment.value === undefined) {
      tryExpand(assignment, config.dialect, lookup);
    }
  }
}

function* exampleFaults(
  config: Configuration,
  missing: string[],
): Generator<Finding> {
  const listed = new Map(config.listed.map((each) => [each.key, each]));
  const isEmpty = (key: string) => loadedValue(config.values, key) === "";
  const lastEmpty = missing.findLast(isEmpty);
  for (const key of missing) {
    const entry = listed.get(key);
    const state = isEmpty(key) ? "empty" : "not set";
    const hint = key === lastEmpty
      ? "; to let empty values pass, add --allow-empty-values"
      : "";
    yield {
      code: "missing-key",
      message: `${key} is required but ${state}; ${
        hiddenByEmpty(config.values, key) ?? config.values.cureOfUnset?.(key) ??
          `set it${entry ? ', or mark it "# optional"' : ""}`
      }${hint}`,
      ...entry ? entry.source.placeAt(entry.offset, key) : { key },
    };
  }
  const example = config.examples.find(({ source }) => source);
  if (!example) return;
  for (const { key, source, offset } of config.values.assignments.winners()) {
    if (key.startsWith(PUBLIC_KEY)) continue;
    // A key with only a default needs nothing from whoever reads the example.
    if (
      listed.has(key) || config.defaults.some((file) => file.source === source)
    ) continue;
    const message =
      `${key} is not in ${example.path}; add it there, or remove it here`;
    yield { code: "unlisted-key", message, ...source.placeAt(offset, key) };
  }
}

function* schemaFaults(config: Configuration, schema: Schema): Task<Finding[]> {
  try {
    yield* meet(schema, config);
    return [];
  } catch (error) {
    if (!(error instanceof InvalidEnvError)) throw error;
    return error.issues.map((issue) => ({ code: error.code, ...issue }));
  }
}

function* plainValues(
  config: Configuration,
  schemaFile: SchemaFile | undefined,
): Task<Finding[]> {
  const { layers, dialect } = config;
  const encrypted = layers.flatMap(({ source }) =>
    source?.text.includes(ENCRYPTED) ? source : []
  );
  if (encrypted.length === 0) return [];
  const marks = yield* marksOf(config, schemaFile);
  return encrypted.flatMap((source) => {
    const lines = assignmentsOf(source, dialect);
    const known = knownKeys(lines);
    return (lines.some(isEncrypted) ? lines : [])
      .filter((line) =>
        marks.get(line.key) !== false &&
        clearTextOf(line, dialect, known) !== ""
      )
      .map(({ key, start }) => ({
        code: "plain-value",
        message: `${key} ${PLAIN_VALUE}`,
        ...source.placeAt(start, key),
      }));
  });
}

function* retiredKeys(
  { layers, plan: { keysFile }, options: { privateKey } }: Configuration,
): Task<Finding[]> {
  const keys = new RetiredKeys({ privateKey, keysFile });
  const notes: Finding[] = [];
  for (const { source } of layers) {
    const retired = source && (yield* keys.ofPublicKey(source));
    if (retired) notes.push({ code: "retired-key", ...retired });
  }
  return notes;
}

/** Reports each value that the load has opened with a key other than its file's own. */
function* otherKeys(
  { keyring, plan: { keysFile }, options: { dialect, encoding } }:
    Configuration,
): Task<Finding[]> {
  return (yield* valuesOfOtherKeys(keyring)).map((value) => ({
    code: value.standing === "retired" ? "retired-key" : "decrypt",
    ...describeOtherKey(value, { keysFile, dialect, encoding }),
  }));
}

/**
 * Notes each file that has a `@type`, for a check without `--schema`. There,
 * "0 faults" says nothing of the types that a file states.
 */
function* unusedTypes(config: Configuration): Generator<Finding> {
  for (const { source } of new Set([...config.examples, ...config.layers])) {
    if (!source?.text.includes("@type") || source.fetched) continue;
    const type = outlineOf(source, config.dialect)
      .flatMap(({ decorators }) => decorators)
      .find(({ name }) => name === "type");
    if (!type) continue;
    const message = "the types in this file were not checked; " +
      `to use them, add --schema ${shellWord(source.path!)}`;
    yield { code: "unused-types", message, ...source.placeAt(type.start) };
  }
}

function* duplicates(config: Configuration): Generator<Finding> {
  for (const { key, source, offset, previous } of assignments(config)) {
    if (previous?.source !== source) continue;
    const message = `${key} is also set on line ${
      source.lineAt(previous.offset)
    }; the later one wins, but deno --env-file takes the first`;
    yield { code: "duplicate-key", message, ...source.placeAt(offset, key) };
  }
}
