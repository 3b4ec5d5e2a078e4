// What a load needs permission for. The loader is run, and tells what it asks
// for. To that is added what it would ask for with other variables set.

import { Environment } from "../../host/environment.ts";
import { paths } from "../../host/paths.ts";
import { infoIfKnown, type OnRead } from "../../host/read.ts";
import { NOTE } from "../../host/rerun.ts";
import { host } from "../../host/runtime.ts";
import { done, runSync, type Task } from "../../host/task.ts";
import { prepare } from "../../loader/call.ts";
import { directiveOf } from "../../loader/layers.ts";
import type { LoadOptions } from "../../loader/options.ts";
import type { External } from "../../loader/external.ts";
import { WarningPrinter } from "../../loader/report.ts";
import type { Configuration, Survey } from "../../loader/stages.ts";
import { keysOf } from "../../loader/values.ts";
import { VARIABLES } from "../../loader/variables.ts";
import { InvalidEnvError } from "../../schema/error.ts";
import { fieldsOf } from "../../schema/fields.ts";
import type { Schema } from "../../schema/types.ts";
import { historyOf } from "../../syntax/assignments.ts";
import {
  type Diagnostic,
  type DotenvError,
  prefix,
  SourceText,
} from "../../syntax/diagnostics.ts";
import { asDecrypted, dialectOf, isEncrypted } from "../../syntax/dialect.ts";
import { PRIVATE_KEY } from "../../syntax/names.ts";
import type { Template } from "../../syntax/references.ts";
import { linesOf } from "../../syntax/scanner.ts";
import { COMMAND_SYNTAX } from "../../syntax/substitution.ts";
import { FalseKeys } from "../example/false_keys.ts";
import { LABEL, type Loader } from "../loading/loading.ts";
import { meet, type SchemaFile } from "../loading/schema.ts";
import {
  decryptedText,
  encryptedIn,
  leaveEncrypted,
} from "../loading/undecrypted.ts";
import { hasProfiles } from "../call/variables.ts";
import { referencesIn } from "./references.ts";

export interface Needs {
  read: Set<string>;
  env: Set<string>;
  /** What the lists leave out. */
  notices: Set<string>;
}

/**
 * The codes of the faults after which some keys of a file are unknown. Any
 * other fault is for `check` to report.
 */
const HIDES_KEYS = ["encoding", "unreadable", "limit"];

const LEFT_OUT =
  ' has a "$" before a name that is not set and may be part of a password, so it is not listed; ' +
  "for a reference, put the name in braces";

export function* needsOf(
  given: LoadOptions,
  loader: Loader,
  schemaFile: SchemaFile | undefined,
): Task<Needs> {
  const needs: Needs = { read: new Set(), env: new Set(), notices: new Set() };
  const onRead: OnRead = (path, contents) => {
    if (Array.isArray(contents)) {
      addFolder(path, "to find the matches of a pattern", needs);
    } else if (!given.path && paths.split(path)[1] === ".env") {
      // Python's tools make such a folder, and without it no load would start.
      addFolder(path, "since a load looks for a file of that name", needs);
    } else addFile(path, needs);
  };
  const warnings: Diagnostic[] = [];
  const onWarning = (warning: Diagnostic) => void warnings.push(warning);
  const { options } = yield* prepare(
    { ...given, strict: false, onWarning },
    onRead,
  );
  const { shell, remote } = idleExternal(options, needs);
  const survey = yield* loader.survey(options, {
    remote,
    lowest: schemaFile?.lowest,
    onRead,
    onLook: (path) => addFolder(path, "to end the search upward", needs),
    onVariable: (_, name) => needs.env.add(name),
    // The files are listed whether or not they exist.
    onMissing: undefined,
    fail(error: DotenvError): void {
      if (HIDES_KEYS.includes(error.code)) throw error;
    },
  });
  leaveEncrypted(encryptedIn(survey));
  const config = loader.check(survey, yield* loader.resolve(survey, shell));

  addReferences(
    config,
    [...plainLines(survey), ...addKeys(survey, needs)],
    needs,
  );
  if (schemaFile) yield* addSchema(schemaFile.schema, config, needs);
  // The export writes each key, even one that the load may not read.
  for (const key of [...keysOf(config.values, config.demanded), NOTE]) {
    needs.env.add(key);
  }
  const falseKeys = new FalseKeys(config, [
    ...config.examples,
    schemaFile ?? {},
  ]);
  for (const key of falseKeys.names) needs.env.delete(key);
  for (const message of falseKeys.messages()) {
    needs.notices.add(`${message}. Until then, Deno refuses to export it`);
  }
  const printer = new WarningPrinter();
  for (const warning of warnings) {
    if (!falseKeys.isAt(warning)) printer.add(warning);
  }
  printer.print(LABEL);
  // One that is not granted would be ignored in silence, where it is set later.
  for (const name of Object.keys(VARIABLES)) needs.env.add(name);
  if (hasProfiles(options)) needs.env.add("LOAD_CONFIG");
  if (options.mode === true) addListed(["DENO_ENV", "NODE_ENV"], survey, needs);
  if (startsFromHome(config)) {
    needs.env.add(host.windows ? "USERPROFILE" : "HOME");
  }
  return needs;
}

function isFolder(path: string): boolean {
  return runSync(infoIfKnown(path))?.isDirectory === true;
}

/**
 * Adds a file to the paths to read, or a notice if it is a folder. Deno's grant
 * of a folder covers all that is inside, so one is never granted as a file.
 */
function addFile(path: string, { read, notices }: Needs): void {
  if (!isFolder(path)) read.add(path);
  else {
    notices.add(
      `${path} is a folder, so it is not listed, and Deno may refuse a load that looks for a file there; ` +
        "correct the path, or rename the folder",
    );
  }
}

function addFolder(path: string, why: string, { read, notices }: Needs): void {
  read.add(path);
  if (!isFolder(path)) return;
  notices.add(
    `the folder ${path} is listed, ${why}, and Deno's grant covers all that is inside it; ` +
      "to grant less, name each file",
  );
}

function addListed(
  names: string[],
  { environment }: { environment: Environment },
  needs: Needs,
): void {
  for (const name of names) {
    if (environment.isListed(name)) needs.env.add(name);
  }
}

/**
 * Makes stand-ins for commands and URLs: nothing is run or fetched, and each
 * gives no text. It adds a notice of what the real ones need.
 */
function idleExternal(options: LoadOptions, { notices }: Needs): External {
  const external: External = { shell: undefined, remote: undefined };
  if (options.commands) {
    notices.add(
      "commands need --allow-run too, and in loadSync all of --allow-env",
    );
    external.shell = { ...COMMAND_SYNTAX, run: () => done("") };
  }
  if (options.remote) {
    notices.add(
      "remote files need --allow-net too, and --allow-env for their keys, which were not fetched",
    );
    external.remote = {
      fetchBytes: () => done(new Uint8Array()),
      layerOf: (_, __, path) => new SourceText("", path),
    };
  }
  return external;
}

/**
 * Lists the assignments that are not encrypted. That includes those that lose,
 * since on another machine they may win.
 */
function plainLines({ assignments }: Survey): Template[] {
  return assignments.winners().flatMap(historyOf)
    .filter((line) => !isEncrypted(line));
}

/** Adds every place where a private key may be. Gives the lines that one opens. */
function addKeys(survey: Survey, needs: Needs): Template[] {
  const { keyring } = survey;
  const lines = encryptedIn(survey);
  for (const source of new Set(lines.map(({ source }) => source))) {
    const { suffix, keysPath } = keyring.namesOf(source);
    addListed([PRIVATE_KEY + suffix, PRIVATE_KEY], survey, needs);
    addFile(keysPath, needs);
  }
  return lines.flatMap((line): Template[] => {
    const raw = decryptedText(line, keyring);
    if (raw === undefined) {
      needs.notices.add(
        `${line.source.path}: references inside encrypted values were not seen, for want of the private key`,
      );
      return [];
    }
    return [asDecrypted(line, raw, dialectOf(survey.options))];
  });
}

/**
 * Adds the variables that the lines refer to, and those that the load demands.
 * A name that may be part of a password is taken out again, unless the load
 * demands it.
 */
function addReferences(
  { dialect, options, values, listed }: Configuration,
  lines: Template[],
  needs: Needs,
): void {
  const real = new Environment();
  const isSet = (name: string) =>
    values.assignments.find(name) || real.get(name) !== undefined;
  const asked = new Set(needs.env);
  const names: string[] = [];
  for (const line of lines) {
    const commands = options.commands && !line.concealed
      ? COMMAND_SYNTAX
      : undefined;
    // In the std dialect, a reference to a quoted value expands its text.
    const reread = dialect.literalDoubleQuotes && line.quote !== ""
      ? referencesIn({ ...line, quote: "" }, dialect, commands)
        .filter(({ name }) => asked.has(name))
      : [];
    const references = [...reread, ...referencesIn(line, dialect, commands)];
    for (const { name, braced } of references) {
      if (braced || isSet(name)) names.push(name);
      else {
        needs.env.delete(name);
        needs.notices.add(
          prefix(line.source.placeAt(line.offset)) + line.key + LEFT_OUT,
        );
      }
    }
  }
  addListed(
    [
      ...names,
      ...options.required ?? [],
      ...listed.map(({ key }) => key),
    ],
    values,
    needs,
  );
}

function* addSchema(
  schema: Schema,
  config: Configuration,
  needs: Needs,
): Task<void> {
  try {
    // It asks for each field's variable, and for those that a condition reads.
    yield* meet(schema, config);
  } catch (error) {
    if (!(error instanceof InvalidEnvError)) throw error;
  }
  for (const { name } of fieldsOf(schema).filter(({ file }) => file)) {
    // Its path is a value, and so is not printed.
    needs.notices.add(`a file that ${name}_FILE names needs --allow-read too`);
  }
}

/** Whether an option, or a line that extends a file, has a path such as `~/x`. */
function startsFromHome({ options, layers, dialect }: Configuration): boolean {
  const { path, dir, defaults, example, keysFile } = options;
  const extended = layers.flatMap(({ source }) =>
    source?.text.includes("~")
      ? [...linesOf(source, dialect)]
        .flatMap((line) => directiveOf(source, line)?.names ?? [])
      : []
  );
  return [path, dir, defaults, example, keysFile, extended].flat()
    .some((each) => typeof each === "string" && paths.fromHome(each) !== each);
}
