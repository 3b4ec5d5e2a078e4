// dotenv's `config()`, from the stages of our loader. It leaves out the stages
// that dotenv lacks: patterns, modes, defaults and `# extends:`.

import { Environment, isOn } from "../host/environment.ts";
import { isBlockedRead } from "../host/file_system.ts";
import { inFolderOf, paths } from "../host/paths.ts";
import { infoIfKnown, readFile } from "../host/read.ts";
import { undoEarlierRun } from "../host/rerun.ts";
import { codeOf, cwd, host, onDeno } from "../host/runtime.ts";
import { runSync, type Task } from "../host/task.ts";
import { ExportHistory } from "../loader/export_history.ts";
import { assignmentsIn } from "../loader/layers.ts";
import { WarningPrinter, warnOfCiphertext } from "../loader/report.ts";
import { resultOf } from "../loader/result.ts";
import { mayContainCiphertext, resolveAssignments } from "../loader/values.ts";
import { advisingDecrypterOf } from "../secrets/ecies.ts";
import { Keyring } from "../sources/keyring.ts";
import { decode, encodingOf } from "../syntax/decode.ts";
import {
  type Diagnostic,
  DotenvError,
  type Listener,
  type SourceText,
} from "../syntax/diagnostics.ts";
import { dialectOf } from "../syntax/dialect.ts";
import { isPrivateKey } from "../syntax/names.ts";
import { labelOfNodeEncoding, PARSE_RULES } from "../syntax/options.ts";
import type { DotenvConfigOptions, DotenvConfigOutput } from "./types.ts";

type FileError = NonNullable<DotenvConfigOutput["error"]>;

/** What one file gives. */
interface FileValues {
  /** The value of each key. One that could not be decrypted is its ciphertext here. */
  values: Record<string, string>;
  /**
   * The error of each value that could not be decrypted. It is thrown only if the value
   * is needed.
   */
  faults: Map<string, DotenvError>;
  /** Whether a variable holds only the ciphertext of this key's line. */
  isRawCopy(key: string, text: string): boolean;
}

interface Settings {
  /** The files to read. It is unset for the default, `.env`. */
  paths: string[] | undefined;
  encoding: string;
  override: boolean;
  debug: boolean;
}

export function loadAsDotenv(
  options: DotenvConfigOptions | undefined,
): DotenvConfigOutput {
  if (onDeno) undoEarlierRun();
  const settings = settingsOf(options ?? {});
  const parsed: Record<string, string> = Object.create(null);
  const files: FileValues[] = [];
  const faults = new Map<string, DotenvError | undefined>();
  let error: FileError | undefined;
  for (const path of settings.paths ?? [".env"]) {
    const location = settings.paths ? path : defaultLocation();
    const file = runSync(readValues(location, path, settings.encoding));
    if (settings.debug) {
      const state = "values" in file ? "read" : `not read (${file.code})`;
      console.error(`dotenv: ${path}: ${state}${inFolderOf(path)}`);
    }
    if (!("values" in file)) {
      error = file;
      continue;
    }
    files.push(file);
    for (const [key, value] of Object.entries(file.values)) {
      if (key in parsed && !settings.override) continue;
      parsed[key] = value;
      faults.set(key, file.faults.get(key));
    }
  }
  // It had no prototype while it was filled, so that "__proto__" is ordinary.
  Object.setPrototypeOf(parsed, Object.prototype);
  if (
    error && isSwitchedOn(new Environment().get("DOTENV_CONFIG_MUST_EXIST"))
  ) {
    throw error;
  }
  const processEnv = options?.processEnv ?? undefined;
  const variables = variablesToSet(parsed, files, processEnv, settings);
  for (const key of variables.keys()) {
    if (faults.get(key)) throw faults.get(key);
  }
  for (const [key, fault] of faults) {
    if (fault) putOverriding(parsed, key, processEnv);
  }
  if (variables.size > 0) {
    ExportHistory.of(processEnv ?? host.env).set(variables);
  }
  return error ? { parsed, error } : { parsed };
}

/**
 * Puts into `parsed` the variable that overrides a value which could not be decrypted,
 * or warns if that variable holds a `$`. dotenv-expand would export the ciphertext in
 * place of an empty variable. But it also expands a variable that equals its entry, and
 * would cut `pa$sword`.
 */
function putOverriding(
  parsed: Record<string, string>,
  key: string,
  env: DotenvConfigOptions["processEnv"],
): void {
  const value = new Environment({ env }).get(key) ?? "";
  if (!value.includes("$")) parsed[key] = value;
  else {
    console.warn(
      `dotenv: parsed.${key} is ciphertext, since there is no private key; read the variable ${key} instead`,
    );
  }
}

/** Tells whether a switch is on. dotenv takes any value for a switch. */
export function isSwitchedOn(value: unknown): boolean {
  return typeof value === "string" ? isOn(value) : Boolean(value);
}

/**
 * Works out the settings from the options and the environment. An option wins over
 * `DOTENV_PATH` and the like, and those over `DOTENV_CONFIG_PATH`.
 */
function settingsOf(options: DotenvConfigOptions): Settings {
  const environment = new Environment();
  const setting = <K extends keyof DotenvConfigOptions>(name: K) =>
    options[name] !== undefined
      ? options[name]
      : environment.get(`DOTENV_${name.toUpperCase()}`) ??
        environment.get(`DOTENV_CONFIG_${name.toUpperCase()}`);
  const path = setting("path");
  return {
    paths: path ? [path].flat().map((each) => paths.from(each)) : undefined,
    encoding: labelOfNodeEncoding(String(setting("encoding") || "utf8")),
    override: isSwitchedOn(setting("override")),
    debug: isSwitchedOn(setting("debug")),
  };
}

/**
 * Returns where `.env` is. Vercel's tracer ships the file because it can work out
 * this constant, as it does dotenv's own. tools/hosts_test.ts keeps it so.
 */
function defaultLocation(): string {
  if (onDeno || !cwd()) return ".env";
  // Not `process.cwd()`, of which a build for Next's edge runtime would warn.
  // deno-lint-ignore no-process-global
  const { cwd: currentFolder } = process;
  const location = `${currentFolder()}/.env`;
  return paths.join(cwd(), location);
}

/**
 * Reads the values of one file, or returns an error if it cannot be opened. A fault
 * inside the file throws, and calls the file `path`.
 */
function* readValues(
  location: string,
  path: string,
  encoding: string,
): Task<FileValues | FileError> {
  const bytes = yield* bytesAt(location);
  if ("code" in bytes) return bytes;
  let printer: WarningPrinter | undefined;
  const listener = {
    onWarning(warning: Diagnostic): void {
      printer ??= new WarningPrinter();
      printer.add(warning);
    },
  };
  try {
    const source = decodeAsNode(bytes, encoding, listener, path);
    const dialect = dialectOf({ dialect: "dotenv" });
    const layers = [{ path, identity: path, source }];
    const errors: DotenvError[] = [];
    const values = yield* resolveAssignments(
      assignmentsIn(layers, dialect, false),
      new Environment(),
      {
        dialect,
        filesWin: true,
        keyring: new Keyring(new Environment(), {
          decrypterOf: advisingDecrypterOf,
          onKeyMiss: (message) => console.warn(`dotenv: ${message}`),
        }),
        fail: (error) => errors.push(error),
      },
    );
    if (mayContainCiphertext(values)) warnOfCiphertext(values, [], listener);
    const result = resultOf(values, []);
    // With no references in this dialect, each error is about one key.
    const faults = new Map(values.broken.map((key, i) => [key, errors[i]!]));
    for (const key of faults.keys()) {
      result[key] = values.assignments.find(key)!.raw;
    }
    return { values: result, faults, isRawCopy: values.isRawCopy };
  } finally {
    printer?.print();
  }
}

function* bytesAt(path: string): Task<Uint8Array | FileError> {
  try {
    const bytes = yield* readFile(path);
    if (bytes) return bytes;
    return (yield* infoIfKnown(path))?.isDirectory
      ? fileError("EISDIR", "illegal operation on a directory", path)
      : fileError("ENOENT", "no such file or directory", path);
  } catch (error) {
    // Node's permission model. Deno's refusal says what to grant, and is thrown.
    if (codeOf(error) === "ERR_ACCESS_DENIED") return error as FileError;
    if (!(error instanceof DotenvError)) throw error;
    if (isBlockedRead(error)) return error;
    if (error.code !== "unreadable") throw error;
    return fileError(codeOf(error.cause) ?? "EIO", "cannot be read", path);
  }
}

/** Makes a file error in the form of Node's own, since programs test its `code` and its message. */
function fileError(code: string, what: string, given: string): FileError {
  const path = paths.join(cwd(), given);
  const error = new Error(`${code}: ${what}, open '${path}'`);
  return Object.assign(error, { code, syscall: "open", path });
}

function decodeAsNode(
  bytes: Uint8Array,
  name: string,
  listener: Listener,
  path: string,
): SourceText {
  const options = { ...listener, dialect: "dotenv" as const };
  if (name === "utf8" || name === "utf-8") return decode(bytes, options, path);
  // To a TextDecoder these mean windows-1252, but to Node each byte is its own character.
  const isByteForByte = name === "latin1" || name === "ascii";
  if (isByteForByte && encodingOf(bytes) === "utf-8") {
    const mask = name === "ascii" ? 0x7f : 0xff;
    const characters = Array.from(bytes, (b) => String.fromCharCode(b & mask));
    return decode(characters.join(""), options, path);
  }
  if (isByteForByte) return decode(bytes, options, path);
  const [, isKnown] = PARSE_RULES.encoding;
  if (isKnown(name)) return decode(bytes, { ...options, encoding: name }, path);
  throw new TypeError(
    'Cannot load: the option "encoding" must name one of text, such as "latin1"',
  );
}

function variablesToSet(
  parsed: Record<string, string>,
  files: FileValues[],
  processEnv: DotenvConfigOptions["processEnv"],
  { override, debug }: Settings,
): Map<string, string> {
  const environment = new Environment({ env: processEnv });
  const isSet = (key: string): boolean => {
    const now = environment.demand(key);
    if (now) return !files.some((file) => file.isRawCopy(key, now));
    return processEnv ? Object.hasOwn(processEnv, key) : now !== undefined;
  };
  const variables = new Map<string, string>();
  for (const [key, value] of Object.entries(parsed)) {
    if (isPrivateKey(key)) continue;
    const wasSet = isSet(key);
    if (debug && wasSet) reportSetKey(key, override);
    if (override || !wasSet) variables.set(key, value);
  }
  return variables;
}

export function reportSetKey(key: string, override: boolean): void {
  const outcome = override ? "was replaced" : "keeps its value";
  console.error(`dotenv: ${key} is set already, and ${outcome}`);
}
