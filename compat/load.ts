// dotenv's `config()`, from the stages of our loader. It leaves out the stages
// that dotenv lacks: patterns, modes, defaults and `# extends:`.

import { Environment, isOn } from "../host/environment.ts";
import { isBlockedRead } from "../host/file_system.ts";
import { inFolderOf, paths } from "../host/paths.ts";
import { infoAt, readFile } from "../host/read.ts";
import { undoEarlierRun } from "../host/rerun.ts";
import { codeOf, cwd, onDeno } from "../host/runtime.ts";
import { runSync, type Task } from "../host/task.ts";
import { ExportHistory } from "../loader/export_history.ts";
import { assignmentsIn } from "../loader/layers.ts";
import { WarningPrinter, warnOfCiphertext } from "../loader/report.ts";
import {
  mayHoldCiphertext,
  resolveValues,
  resultOf,
} from "../loader/values.ts";
import { decode, encodingOf } from "../syntax/decode.ts";
import {
  type Diagnostic,
  DotenvError,
  type Listener,
  raise,
  type SourceText,
} from "../syntax/diagnostics.ts";
import { dialectOf } from "../syntax/dialect.ts";
import { isPrivateKey } from "../syntax/names.ts";
import { PARSE_RULES } from "../syntax/options.ts";
import type { DotenvConfigOptions, DotenvConfigOutput } from "./types.ts";

type FileError = NonNullable<DotenvConfigOutput["error"]>;

/** What one file gives. */
interface FileValues {
  values: Record<string, string>;
  /** Whether a variable holds only the ciphertext of this key's line. */
  isRawCopy(key: string, text: string): boolean;
}

interface Settings {
  paths: string[];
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
  let error: FileError | undefined;
  for (const path of settings.paths) {
    const file = runSync(readValues(path, settings.encoding));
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
      if (settings.override || !(key in parsed)) parsed[key] = value;
    }
  }
  // It had no prototype while it was filled, so that "__proto__" is ordinary.
  Object.setPrototypeOf(parsed, Object.prototype);
  if (
    error && isSwitchedOn(new Environment().get("DOTENV_CONFIG_MUST_EXIST"))
  ) {
    throw error;
  }
  exportParsed(parsed, files, options?.processEnv ?? undefined, settings);
  return error ? { parsed, error } : { parsed };
}

/** dotenv takes any value for a switch. */
export function isSwitchedOn(value: unknown): boolean {
  return typeof value === "string" ? isOn(value) : Boolean(value);
}

/** An option wins over `DOTENV_PATH` and the like, and those over `DOTENV_CONFIG_PATH`. */
function settingsOf(options: DotenvConfigOptions): Settings {
  const environment = new Environment();
  const setting = <K extends keyof DotenvConfigOptions>(name: K) =>
    options[name] !== undefined
      ? options[name]
      : environment.get(`DOTENV_${name.toUpperCase()}`) ??
        environment.get(`DOTENV_CONFIG_${name.toUpperCase()}`);
  return {
    paths: [setting("path") || ".env"].flat().map((path) => paths.from(path)),
    encoding: String(setting("encoding") || "utf8").toLowerCase(),
    override: isSwitchedOn(setting("override")),
    debug: isSwitchedOn(setting("debug")),
  };
}

/** A file that cannot be opened gives an error. A fault inside one throws. */
function* readValues(
  path: string,
  encoding: string,
): Task<FileValues | FileError> {
  const bytes = yield* bytesAt(path);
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
    const values = yield* resolveValues(
      assignmentsIn(layers, dialect, false),
      new Environment(),
      { dialect, filesWin: true, keys: {}, fail: raise },
    );
    if (mayHoldCiphertext(values)) warnOfCiphertext(values, [], listener);
    return { values: resultOf(values, []), isRawCopy: values.isRawCopy };
  } finally {
    printer?.print();
  }
}

function* bytesAt(path: string): Task<Uint8Array | FileError> {
  try {
    const bytes = yield* readFile(path);
    if (bytes) return bytes;
    return (yield* infoAt(path))?.isDirectory
      ? fileError("EISDIR", "illegal operation on a directory", path)
      : fileError("ENOENT", "no such file or directory", path);
  } catch (error) {
    if (!(error instanceof DotenvError)) throw error;
    if (isBlockedRead(error)) return error;
    if (error.code !== "unreadable") throw error;
    return fileError(codeOf(error.cause) ?? "EIO", "cannot be read", path);
  }
}

/** In the form of Node's own, since programs test its `code` and its message. */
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
  const isByteForByte = ["latin1", "binary", "ascii"].includes(name);
  if (isByteForByte && encodingOf(bytes) === "utf-8") {
    const mask = name === "ascii" ? 0x7f : 0xff;
    const characters = Array.from(bytes, (b) => String.fromCharCode(b & mask));
    return decode(characters.join(""), options, path);
  }
  if (isByteForByte) return decode(bytes, options, path);
  const encoding = /^(?:utf16le|ucs-?2)$/.test(name) ? "utf-16le" : name;
  const [, isKnown] = PARSE_RULES.encoding;
  if (isKnown(encoding)) return decode(bytes, { ...options, encoding }, path);
  throw new TypeError(
    'Cannot load: the option "encoding" must name one of text, such as "latin1"',
  );
}

/** Each call counts as a load of other files, since dotenv never updates what it has set. */
let calls = 0;

function exportParsed(
  parsed: Record<string, string>,
  files: FileValues[],
  processEnv: DotenvConfigOptions["processEnv"],
  { override, debug }: Settings,
): void {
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
  if (variables.size === 0) return;
  const origin = { asked: `config() ${calls++}`, found: "" };
  ExportHistory.of(environment.env).replace(origin, variables);
}

export function reportSetKey(key: string, override: boolean): void {
  const outcome = override ? "was replaced" : "keeps its value";
  console.error(`dotenv: ${key} is set already, and ${outcome}`);
}
